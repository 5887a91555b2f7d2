"""Measure how a range's time and memory grow with its hits, in a very large directory."""

import argparse
import statistics
import sys
from array import array
from datetime import datetime, timedelta
from pathlib import Path

from driver import Client, WrongAnswer
from harness import SUFFIX, SUFFIX_ENTRY, Slapd, ldif
from measuring import anonymous_megabytes, connected

SECONDS = 730 * 86400
WIDTHS = [0.1, 1, 7, 30, 45, 60, 180]  # in days
TIME = ("EQUALITY generalizedTimeMatch ORDERING generalizedTimeOrderingMatch "
        "SYNTAX 1.3.6.1.4.1.1466.115.121.1.24")
SCHEMA = [f"attributetype ( 1.3.6.1.4.1.32473.2.1 NAME 'moment' {TIME} )",
          f"attributetype ( 1.3.6.1.4.1.32473.2.2 NAME 'when' {TIME} )",
          "objectclass ( 1.3.6.1.4.1.32473.3.1 NAME 'event' SUP device MAY moment )"]
DATABASE = [f"maxsize {32 << 30}", "index objectClass,gserKey eq", "overlay gser",
            'gser-alias when moment ""', 'gser-index moment "" generalizedTimeMatch range']


def time_of(second: int) -> str:
    return f"{datetime(2027, 1, 1) + timedelta(seconds=second):%Y%m%d%H%M%SZ}"


def write_entries(path: Path, seconds: "array[int]") -> None:
    with open(path, "w") as file:
        file.write(ldif(SUFFIX, SUFFIX_ENTRY))
        file.writelines(f"dn: cn={number},{SUFFIX}\nobjectClass: event\nmoment: {time_of(second)}"
                        "\n\n" for number, second in enumerate(seconds))


def milliseconds_for(client: Client, text: str, expected: set[str], rounds: int) -> float:
    times = []
    for _ in range(rounds):
        client.send([text])
        (milliseconds, found), = client.receive(1)
        if len(found) != len(expected) or set(found) != expected:
            raise WrongAnswer(f"{text} found {len(found)} entries, not {len(expected)}")
        times.append(milliseconds)
    return statistics.median(times)


def main() -> int:
    parser = argparse.ArgumentParser(prog="bench/run-ranges", description=__doc__)
    parser.add_argument("--entries", type=int, default=2_000_000, help="default: %(default)s")
    parser.add_argument("--rounds", type=int, default=3, help="default: %(default)s")
    options = parser.parse_args()
    if options.entries < 1 or options.rounds < 1:
        parser.error("at least 1 entry and 1 round are needed")
    seconds = array("l", (number * 2654435761 % SECONDS for number in range(options.entries)))
    # Each thread that has searched keeps memory of its own.
    with Slapd(schema=SCHEMA, globals="threads 2", database=DATABASE) as server:
        write_entries(server.folder / "entries.ldif", seconds)
        server.tool("slapadd", "-q", "-l", server.folder / "entries.ldif")
        with connected(server.start(), 1) as (client,):
            scan = milliseconds_for(client, "(sn=x)", set(), options.rounds + 1)
            heap = anonymous_megabytes(server)
            print(f"{options.entries:,} entries; (sn=x) takes {scan:.0f} ms\n"
                  f"{'days':>6}{'hits':>10}{'ms':>10}{'us a hit':>10}{'more heap, MB':>15}")
            for days in WIDTHS:
                first = 100 * 86400 + 43200
                last = first + int(days * 86400)
                hits = {f"cn={number},{SUFFIX}" for number, second in enumerate(seconds)
                        if first <= second <= last}
                milliseconds = milliseconds_for(
                    client, f"(&(when>={time_of(first)})(when<={time_of(last)}))", hits,
                    options.rounds)
                print(f"{days:>6}{len(hits):>10,}{milliseconds:>10.1f}"
                      f"{1000 * milliseconds / max(len(hits), 1):>10.1f}"
                      f"{anonymous_megabytes(server) - heap:>15.1f}", flush=True)
    return 0


if __name__ == "__main__":
    sys.exit(main())
