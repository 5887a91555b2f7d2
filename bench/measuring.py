"""What the overlay's benchmarks share: timing two sides in turn, and reporting their ratio."""

import os
import random
import statistics
import subprocess
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass
from itertools import chain
from pathlib import Path

from driver import Client, WrongAnswer
from harness import ADMIN, PASSWORD, TOP, Slapd

ALIAS_SCHEMA = f"include {TOP}/schema/cert-aliases.schema"
# One sequence for all trials, so that neither side finds the other's entries in the caches.
CHANCE = random.Random(0)

# Something to time: given the turn's number, it returns milliseconds.
Trial = Callable[[int], float]
# Draws a filter, with the DNs that it must find.
Cases = Callable[[random.Random], tuple[str, list[str]]]


@dataclass
class Report:
    rounds: int
    all_met: bool = True

    def head(self, title: str) -> None:
        print(f"{f'{title}; ms unless said':<46}{'ours':>11}{'baseline':>11}{'ratio':>8}  "
              f"{'quartiles':<16}limit")

    def line(self, label: str, ours: float, base: float, ratios: list[float],
             limit: float | None) -> None:
        ratio = statistics.median(ratios)
        verdict = "" if limit is None else f"{limit} {'met' if ratio <= limit else 'MISSED'}"
        self.all_met &= limit is None or ratio <= limit
        spread = ""
        if len(ratios) > 1:
            spread = "{0:.3f} to {2:.3f}".format(*statistics.quantiles(ratios, method="inclusive"))
        print(f"{label:<46}{ours:>11.3f}{base:>11.3f}{ratio:>8.3f}  {spread:<16}{verdict}".rstrip(),
              flush=True)

    def compare(self, label: str, ours: Trial, base: Trial, limit: float | None,
                rounds: int | None = None) -> None:
        """Each side runs once after itself and once after the other, which can cost it a tenth."""
        pairs = []
        for turn in range(0, 2 * (rounds or self.rounds), 2):
            first, second, third, fourth = ours(turn), base(turn), base(turn + 1), ours(turn + 1)
            pairs.append(((first + fourth) / 2, (second + third) / 2))
        self.line(label, statistics.median(mine for mine, _ in pairs),
                  statistics.median(theirs for _, theirs in pairs),
                  [mine / theirs for mine, theirs in pairs], limit)


def searches(clients: list[Client], cases: Cases, count: int) -> Trial:
    """The mean time of a search, while each client runs `count` of them."""
    def trial(number: int) -> float:
        batches = [[cases(CHANCE) for _ in range(count)] for _ in clients]
        for client, batch in zip(clients, batches):
            client.send([text for text, _ in batch])
        answers = [client.receive(count) for client in clients]
        for (text, expected), (_, found) in zip(chain(*batches), chain(*answers), strict=True):
            if sorted(found) != expected:
                raise WrongAnswer(f"{text} found {len(found)} entries, not {len(expected)}")
        return statistics.mean(milliseconds for milliseconds, _ in chain(*answers))

    return trial


@contextmanager
def connected(server: Slapd, count: int) -> Iterator[list[Client]]:
    with ExitStack() as stack:
        yield [stack.enter_context(closing(Client(server.uri))) for _ in range(count)]


def confine(servers: list[Slapd], processors: set[int]) -> None:
    """Keep the servers, and the clients that start from now on, to these processors."""
    os.sched_setaffinity(0, processors)
    for server in servers:
        assert server.process
        for thread in os.listdir(f"/proc/{server.process.pid}/task"):
            os.sched_setaffinity(int(thread), processors)


def milliseconds_of(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return (time.perf_counter() - start) * 1000


def anonymous_megabytes(server: Slapd) -> float:
    """The heap and stacks, without the database's map."""
    assert server.process
    status = Path(f"/proc/{server.process.pid}/status").read_text()
    return int(status.split("RssAnon:")[1].split()[0]) / 1024


def disk_megabytes(server: Slapd) -> float:
    return float(os.stat(server.folder / "data/data.mdb").st_blocks / 2048)


def reread_from_disk(server: Slapd) -> None:
    """Leave the database in memory as a server that has read it has it, not as slapadd wrote it."""
    server.stop()
    with open(server.folder / "data/data.mdb", "rb") as file:
        os.fsync(file.fileno())
        os.posix_fadvise(file.fileno(), 0, 0, os.POSIX_FADV_DONTNEED)
    server.start().dns("(sn=x)")


def add_with_ldapadd(server: Slapd, entries: str) -> float:
    """The milliseconds that it takes."""
    command = ["ldapadd", "-x", "-H", server.uri, "-D", ADMIN, "-w", PASSWORD]
    return milliseconds_of(lambda: subprocess.run(
        command, input=entries, text=True, check=True, stdout=subprocess.DEVNULL))
