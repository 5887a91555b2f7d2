"""Measure searches on the packaged slapd, as ratios to a baseline within one run."""

import argparse
import random
import statistics
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from itertools import takewhile

from harness import BUILD, SUFFIX, SUFFIX_ENTRY, Slapd, ldif
from people import Person
from scenarios import SCENARIOS, Scenario, Search


class WrongAnswer(Exception):
    """A search found other entries than it should, so its time means nothing."""


class Client:
    """One connection, which runs batches of searches."""

    def __init__(self, uri: str) -> None:
        self.process = subprocess.Popen([BUILD / "bench/search_client", uri, SUFFIX], text=True,
                                        stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        assert self.process.stdin and self.process.stdout
        self.requests, self.answers = self.process.stdin, self.process.stdout

    def send(self, filters: list[str]) -> None:
        self.requests.write("".join(f"{text}\n" for text in filters) + "\n")
        self.requests.flush()

    def receive(self, count: int) -> list[tuple[float, list[str]]]:
        """Each search's milliseconds, and the DNs it found."""
        records = []
        for _ in range(count):
            nanoseconds = self.answers.readline()
            if not nanoseconds:
                raise WrongAnswer("the client ended")
            lines = takewhile(lambda line: line != "\n", self.answers)
            records.append((int(nanoseconds) / 1e6, [line[:-1] for line in lines]))
        return records

    def close(self) -> None:
        self.process.communicate()


def time_filters(uri: str, filters: list[str]) -> list[tuple[float, list[str]]]:
    """Run the filters in order on a new connection."""
    with closing(Client(uri)) as client, ThreadPoolExecutor() as pool:
        pool.submit(client.send, filters)  # both pipes may fill
        return client.receive(len(filters))


def measure(uri: str, searches: list[Search], entries: int, rounds: int) -> dict[str, list[float]]:
    """Each search's milliseconds, round by round, after one round to warm up.

    A round runs every search once, in a new order, so that a busy moment hits them all alike.
    """
    chance = random.Random(0)
    plan = []
    for _ in range(1 + rounds):
        person = Person(chance.randrange(entries))
        plan += [(search, person) for search in chance.sample(searches, len(searches))]

    answers = time_filters(uri, [search.filter(person) for search, person in plan])
    times: dict[str, list[float]] = {search.label: [] for search in searches}
    for (search, person), (milliseconds, found) in zip(plan, answers, strict=True):
        expected = sorted(wanted.dn for wanted in search.finds(person, entries))
        if sorted(found) != expected:
            raise WrongAnswer(f"{search.filter(person)} found {len(found)} entries {found[:3]}, "
                              f"not {len(expected)} {expected[:3]}")
        times[search.label].append(milliseconds)
    return {label: series[1:] for label, series in times.items()}


def report(scenario: Scenario, times: dict[str, list[float]]) -> bool:
    """Print a table; say whether every search kept to its limit."""
    baseline = times[scenario.baseline.label]
    within_limits = True
    print(f"{'search':<28}{'median ms':>10}{'ratio':>8}  {'quartiles':<14}limit")
    for search in (scenario.baseline, *scenario.searches):
        own = times[search.label]
        ratios = [time / base for time, base in zip(own, baseline)]
        low, ratio, high = statistics.quantiles(ratios, method="inclusive")
        verdict = ""
        if search.limit is not None:
            verdict = f"{search.limit} {'met' if ratio <= search.limit else 'MISSED'}"
            within_limits &= ratio <= search.limit
        print(f"{search.label:<28}{statistics.median(own):>10.3f}{ratio:>8.2f}  "
              f"{f'{low:.2f} to {high:.2f}':<14}{verdict}".rstrip())
    return within_limits


def run(scenario: Scenario, data: str, entries: int, rounds: int) -> bool:
    """Load a new server, measure and report; say whether all went well."""
    print(f"\n{scenario.title}: {entries:,} entries, {rounds} rounds", flush=True)
    with Slapd(schema=scenario.schema,
               database=["index objectClass eq", scenario.database]) as server:
        server.slapadd(data, "-q")
        server.start()
        try:
            times = measure(server.uri, [scenario.baseline, *scenario.searches], entries, rounds)
        except WrongAnswer as error:
            print(f"WRONG ANSWER: {error}")
            return False
    return report(scenario, times)


def main() -> int:
    parser = argparse.ArgumentParser(
        prog="bench/run", description=__doc__,
        epilog="Exits with 1 if a search gives a wrong answer or misses its limit.")
    parser.add_argument("--entries", type=int, default=100_000, help="default: %(default)s")
    parser.add_argument("--rounds", type=int, default=31, help="default: %(default)s")
    parser.add_argument("scenario", nargs="*", default=list(SCENARIOS),
                        help=f"any of {', '.join(SCENARIOS)}; default: all")
    options = parser.parse_args()
    if options.entries < 1 or options.rounds < 2:
        parser.error("at least 1 entry and 2 rounds are needed")
    if unknown := [name for name in options.scenario if name not in SCENARIOS]:
        parser.error(f"no such scenario: {', '.join(unknown)}")

    data = ldif(SUFFIX, SUFFIX_ENTRY) + "".join(Person(n).ldif() for n in range(options.entries))
    results = [run(SCENARIOS[name], data, options.entries, options.rounds)
               for name in options.scenario]
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main())
