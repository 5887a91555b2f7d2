"""Time gser search, with and without the module, against ldapsearch fetching every certificate."""

import argparse
import os
import subprocess
import sys
from datetime import timedelta
from pathlib import Path

from driver import WrongAnswer
from harness import BUILD, SUFFIX, SUFFIX_ENTRY, TOP, Slapd, ldif
from measuring import ALIAS_SCHEMA, Report, Trial, milliseconds_of
from people import FIRST_EXPIRY
from population import members

INDEXES = ["index objectClass eq", f"include {TOP}/schema/cert-overlay.conf"]


def command_for(server: Slapd, *arguments: str) -> list[str]:
    return [f"{BUILD}/tools/gser", "search", "-x", "-H", server.uri, "-b", SUFFIX, *arguments]


def timed(command: list[str]) -> Trial:
    return lambda _: milliseconds_of(lambda: subprocess.run(
        command, check=True, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL))


def check(command: list[str], expected: set[int]) -> float:
    """Compare the serial numbers found, and return the command's peak memory in megabytes."""
    # Through GNU time, since a child of this process would start out with its memory.
    result = subprocess.run(["time", "--format=%M", *command, "--format=csv", "--columns=serial"],
                            check=True, capture_output=True, text=True)
    found = [int(line.rpartition(",")[2]) for line in result.stdout.splitlines()[1:]]
    if sorted(found) != sorted(expected):
        raise WrongAnswer(f"{command} found {len(found)} certificates, not {len(expected)}")
    return int(result.stderr.split()[-1]) / 1024


def measure(stock: Slapd, indexed: Slapd, entries: int, rounds: int) -> bool:
    held = [(holding.serial, holding.not_after)
            for member in members(entries) for holding in member.holdings()]
    end = FIRST_EXPIRY + timedelta(days=30)
    one = next(members(entries, range(entries // 2, entries)))
    questions: dict[str, tuple[list[str], set[int]]] = {
        "30 days": ([f"expires >= {FIRST_EXPIRY:%F}", f"expires < {end:%F}"],
                    {serial for serial, time in held if FIRST_EXPIRY <= time < end}),
        "one UPN": ([f"upn = {one.principal_name}"], {each.serial for each in one.holdings()}),
        "every certificate": ([], {serial for serial, _ in held}),
    }
    download = timed(["ldapsearch", "-x", "-LLL", "-H", stock.uri, "-b", SUFFIX,
                      "(userCertificate=*)", "userCertificate"])
    report = Report(rounds)
    report.head(f"{entries:,} entries, against ldapsearch")
    for name, (conditions, expected) in questions.items():
        for server in (stock, indexed) if conditions else (stock,):
            command = command_for(server, *conditions)
            megabytes = check(command, expected)
            report.compare(f"{name}, {'without' if server is stock else 'with'} the module, "
                           f"{megabytes:.0f} MB", timed(command), download, 1.0)
    return report.all_met


def main() -> int:
    parser = argparse.ArgumentParser(prog="bench/run-tool", description=__doc__)
    parser.add_argument("--entries", type=int, default=200_000, help="default: %(default)s")
    parser.add_argument("--rounds", type=int, default=3, help="default: %(default)s")
    parser.add_argument("--ldif", type=Path, help="what population.py wrote for so many entries")
    options = parser.parse_args()
    if options.entries < 1 or options.rounds < 1:
        parser.error("at least 1 entry and 1 round are needed")
    os.environ["LDAPNOINIT"] = "1"
    with (Slapd(module=None, database=INDEXES[0]) as stock,
          Slapd(schema=ALIAS_SCHEMA, database=INDEXES) as indexed):
        data = options.ldif or stock.folder / "entries.ldif"
        if not options.ldif:
            with open(data, "w") as file:
                file.write(ldif(SUFFIX, SUFFIX_ENTRY))
                file.writelines(member.ldif() for member in members(options.entries))
        for server in stock, indexed:
            server.tool("slapadd", "-q", "-l", data)
        return 0 if measure(stock.start(), indexed.start(), options.entries, options.rounds) else 1


if __name__ == "__main__":
    sys.exit(main())
