"""Measure the overlay on the packaged slapd, as ratios to a baseline within one run."""

import argparse
import os
import random
import sys
from collections.abc import Callable, Iterator
from pathlib import Path

import ldap
from cryptography import x509

import pki
from driver import Client, WrongAnswer
from harness import SUFFIX, SUFFIX_ENTRY, Slapd, component_filter, ldif
from measuring import (ALIAS_SCHEMA, Cases, Report, Trial, add_with_ldapadd, anonymous_megabytes,
                       confine, connected, disk_megabytes, milliseconds_of, reread_from_disk,
                       searches)
from people import Person
from scenarios import by_email, by_serial, by_serial_and_issuer, by_subject

NATIVE = [f"maxsize {32 << 30}", "index objectClass,uid,userCertificate eq"]
OVERLAY = ["index gserKey eq", "overlay gser"]
INDEXES = [f"gser-index userCertificate tbsCertificate.{rest}" for rest in (
    "serialNumber integerMatch", "validity.notAfter generalizedTimeMatch range",
    "extensions.*.extnValue.content.(subjectAltName).*.rfc822Name caseIgnoreIA5Match")]
ALIASES = [f"gser-alias {alias} userCertificate tbsCertificate.{path}" for alias, path in (
    ("certSerial", "serialNumber"), ("certNotAfter", "validity.notAfter"))]
REVOKED = "tbsCertList.revokedCertificates.*.userCertificate"
SEVERAL_CLIENTS = 4
# Lookups differ by a percent or so. Only many short turns can show that on a shared machine.
LOOKUPS_PER_TURN, LOOKUP_ROUNDS_PER_ROUND = 50, 40
ADD_ROUNDS, ADDS_PER_TURN = 6, 1000
ADDS = 2 * ADD_ROUNDS * ADDS_PER_TURN


def written_kilobytes(server: Slapd) -> float:
    assert server.process
    counts = Path(f"/proc/{server.process.pid}/io").read_text()
    return int(counts.split("wchar:")[1].split()[0]) / 1024


def people(first: int, count: int) -> Iterator[str]:
    return (Person(number).ldif() for number in range(first, first + count))


def measure_loading(report: Report, ours: Slapd, stock: Slapd, entries: int) -> None:
    data = ours.folder / "people.ldif"
    with open(data, "w") as file:
        file.write(ldif(SUFFIX, SUFFIX_ENTRY))
        file.writelines(people(0, entries))

    def load(server: Slapd) -> Trial:
        def trial(number: int) -> float:
            (server.folder / "data/data.mdb").unlink(missing_ok=True)
            return milliseconds_of(lambda: server.tool("slapadd", "-q", "-l", data))
        return trial

    report.compare("slapadd -q, three indexes", load(ours), load(stock), 1.5,
                   rounds=max(1, 300_000 // max(entries, 100_000)))
    sizes = disk_megabytes(ours), disk_megabytes(stock)
    report.line("disk, MB", *sizes, [sizes[0] / sizes[1]], 1.3)


def measure_searches(report: Report, ours: list[Client], twin: list[Client], stock: list[Client],
                     entries: int) -> None:
    def one(filter_for: Callable[[Person], str]) -> Cases:
        def case(chance: random.Random) -> tuple[str, list[str]]:
            person = Person(chance.randrange(entries))
            return filter_for(person), [person.dn]
        return case

    def window(by_alias: bool) -> Cases:
        def case(chance: random.Random) -> tuple[str, list[str]]:
            size = entries // 1000
            first = chance.randrange(entries - size)
            low, high, after = (f"{Person(first + step).not_after:%Y%m%d%H%M%SZ}"
                                for step in (0, size - 1, size))
            before = ('item:{{ component "tbsCertificate.validity.notAfter", '
                      'rule generalizedTimeOrderingMatch, value "{}" }}').format
            text = (f"(&(certNotAfter>={low})(certNotAfter<={high}))" if by_alias else
                    component_filter("userCertificate",
                                     f"and:{{ {before(after)}, not:{before(low)} }}"))
            return text, [Person(number).dn for number in range(first, first + size)]
        return case

    def compare(label: str, trial: Trial, base: Trial, limit: float | None, times: int = 1) -> None:
        report.compare(f"{label}, {len(ours)} client{'s' * (len(ours) > 1)}", trial, base, limit,
                       report.rounds * times)

    def compare_lookups(label: str, filter_for: Callable[[Person], str], base: list[Client],
                        base_filter_for: Callable[[Person], str], limit: float | None) -> None:
        compare(label, searches(ours, one(filter_for), LOOKUPS_PER_TURN),
                searches(base, one(base_filter_for), LOOKUPS_PER_TURN), limit,
                LOOKUP_ROUNDS_PER_ROUND)

    def nobody(chance: random.Random) -> tuple[str, list[str]]:
        return "(sn=x)", []

    def by_uid(person: Person) -> str:
        return f"(uid={person.uid})"

    scan = searches(ours, nobody, 1)
    compare_lookups("indexed serial", by_serial, ours, by_serial_and_issuer, 1.0)
    compare_lookups("indexed serial by alias", lambda person: f"(certSerial={person.serial})",
                    ours, by_serial_and_issuer, None)
    compare_lookups("indexed e-mail", by_email, ours, by_serial_and_issuer, None)
    compare("expiry window", searches(ours, window(False), 5), scan, 0.05)
    compare("expiry window by alias", searches(ours, window(True), 5), scan, 0.05)
    compare("unindexed subject", searches(ours, one(by_subject), 1), scan, 1.5)
    for whose, base in ("same file", twin), ("file without keys", stock):
        compare(f"plain scan, {whose}", scan, searches(base, nobody, 1), 1.02, times=2)
        compare_lookups(f"plain lookup, {whose}", by_uid, base, by_uid, 1.02)


def twin_of(server: Slapd) -> Slapd:
    """A slapd without the module that reads the same file, so that only the code differs."""
    twin = Slapd(module=None, database=NATIVE)
    (twin.folder / "data").rmdir()
    (twin.folder / "data").symlink_to(server.folder / "data")
    return twin


def measure_all_searches(report: Report, ours: Slapd, stock: Slapd, entries: int) -> None:
    with twin_of(ours) as twin:
        twin.start().dns("(sn=x)")
        # With one client, the scheduler's placement alone sets two equal servers up to 10% apart.
        everywhere = os.sched_getaffinity(0)
        for count, processors in (1, {max(everywhere)}), (SEVERAL_CLIENTS, everywhere):
            confine([ours, twin, stock], processors)
            with connected(ours, count) as our_clients, connected(twin, count) as twin_clients, \
                    connected(stock, count) as stock_clients:
                measure_searches(report, our_clients, twin_clients, stock_clients, entries)


def measure_adds(report: Report, ours: Slapd, stock: Slapd, first: int, label: str,
                 limit: float | None = 1.5) -> None:
    def add(server: Slapd) -> Trial:
        def trial(number: int) -> float:
            return add_with_ldapadd(
                server, "".join(people(first + ADDS_PER_TURN * number, ADDS_PER_TURN)))
        return trial

    before = written_kilobytes(ours), written_kilobytes(stock)
    report.compare(f"{ADDS_PER_TURN:,} adds, {label}", add(ours), add(stock), limit, ADD_ROUNDS)
    sizes = [(written_kilobytes(server) - earlier) / ADDS
             for server, earlier in zip((ours, stock), before)]
    report.line("  written for each, kB", sizes[0], sizes[1], [sizes[0] / sizes[1]], None)


def measure_native_adds(report: Report, data: Path, entries: int) -> None:
    """What three more of slapd's own indexes cost, to set beside ours."""
    with Slapd(module=None, database=[*NATIVE, "index cn,sn,entryUUID eq"]) as native, \
            Slapd(module=None, database=NATIVE) as stock:
        for server in native, stock:
            server.tool("slapadd", "-q", "-l", data)
        os.sync()
        measure_adds(report, native.start(), stock.start(), entries,
                     "native indexes, after slapadd", None)


def measure_crl(report: Report) -> None:
    serials = [Person(number).serial for number in range(100_000)]
    source = f"certificateRevocationList {REVOKED}"
    with Slapd(schema=ALIAS_SCHEMA, database=[
            *NATIVE, *OVERLAY, f"gser-index {source} integerMatch",
            f"gser-alias crlRevokedSerial {source}"]) as server:
        server.start().add(SUFFIX, SUFFIX_ENTRY)
        dn = pki.store(server, "ca", {pki.CRL: pki.crl(map(pki.revoked, serials))})

        def fetch_and_parse(number: int) -> float:
            def work() -> None:
                (_, entry), = server.admin.search_s(dn, ldap.SCOPE_BASE, attrlist=[pki.CRL])
                crl = x509.load_der_x509_crl(entry[pki.CRL][0])
                if not crl.get_revoked_certificate_by_serial_number(
                        random.Random(number).choice(serials)):
                    raise WrongAnswer("the client did not find the serial")
            return milliseconds_of(work)

        item = f'item:{{{{ component "{REVOKED}", rule integerMatch, value {{}} }}}}'.format
        filters: dict[str, Callable[[int], str]] = {
            "": lambda serial: str(component_filter("certificateRevocationList", item(serial))),
            " by alias": "(crlRevokedSerial={})".format}
        for how, filter_for in filters.items():
            with connected(server, 1) as clients:
                trial = searches(clients,
                                 lambda chance: (filter_for(chance.choice(serials)), [dn]), 20)
                report.compare(f"serial in a CRL of 100,000{how}", trial, fetch_and_parse, 0.05)


def main() -> int:
    parser = argparse.ArgumentParser(
        prog="bench/run-overlay", description=__doc__,
        epilog="Exits with 1 if a search gives a wrong answer or a ratio misses its limit.")
    parser.add_argument("--entries", type=int, default=100_000, help="default: %(default)s")
    parser.add_argument("--rounds", type=int, default=15, help="default: %(default)s")
    options = parser.parse_args()
    if options.entries < 2000 or options.rounds < 1:
        parser.error("at least 2000 entries and 1 round are needed")
    report = Report(options.rounds)
    report.head(f"{options.entries:,} entries")
    with Slapd(schema=ALIAS_SCHEMA, database=[*NATIVE, *OVERLAY, *INDEXES, *ALIASES]) as ours, \
            Slapd(module=None, database=NATIVE) as stock:
        measure_loading(report, ours, stock, options.entries)
        os.sync()
        measure_adds(report, ours.start(), stock.start(), options.entries, "after slapadd")
        for server in ours, stock:
            reread_from_disk(server)
        measure_all_searches(report, ours, stock, options.entries)
        measure_adds(report, ours, stock, options.entries + ADDS, "running server")
        memory = anonymous_megabytes(ours), anonymous_megabytes(stock)
        report.line("heap afterwards, MB (ratio: extra over 32)", *memory,
                    [(memory[0] - memory[1]) / 32], 1.0)
        measure_native_adds(report, ours.folder / "people.ldif", options.entries)
    measure_crl(report)
    return 0 if report.all_met else 1


if __name__ == "__main__":
    sys.exit(main())
