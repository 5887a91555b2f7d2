"""Measure everyday work with the shipped configuration, against natively indexed copies."""

import argparse
import hashlib
import os
import random
import sys
import tempfile
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from datetime import timedelta
from pathlib import Path

import ldap

import pki
from driver import Client, WrongAnswer
from harness import SUFFIX, SUFFIX_ENTRY, TOP, Slapd, component_filter, ldif
from measuring import (ALIAS_SCHEMA, Cases, Report, Trial, add_with_ldapadd, confine, connected,
                       disk_megabytes, milliseconds_of, reread_from_disk, searches)
from people import FIRST_EXPIRY
from population import (COPY_INDEXES, COPY_SCHEMA, MARKER_INDEXES, SPREAD, Attributes, Member,
                        members)
from scenarios import certificate_item

NATIVE = [f"maxsize {32 << 30}", "index objectClass,uid eq"]
SHIPPED = [f"include {TOP}/schema/cert-overlay.conf", "gser-same-value userCertificate"]
DNS_NAMES = "extensions.*.extnValue.content.(subjectAltName).*.dNSName"
UNION_TERMS, ADDS_PER_TURN, REVOKED = 2000, 500, 100_000
# What each server's entries have beside their own attributes.
EXTRAS: dict[str, Callable[[Member], Attributes]] = {
    "plain": lambda member: {}, "copies": Member.copies, "markers": Member.markers}
# Each finds nobody.
SCANS = {
    "certNotBefore": ">=20300101000000Z", "certAuthorityKeyId": "=none", "certCommonName": "=x",
    "certKeySize": "<=128", "certKeyUsage": "=keyCertSign", "certExtKeyUsage": "=serverAuth",
    "certKeyFingerprint": f"={64 * '0'}"}
# These have an index, unless it is left out.
UNINDEXED_SCANS = {
    "certSerial": "=1", "certSubject": "=cn=Person 9999999,ou=Unit 1,o=Example,c=US",
    "certEmail": "=user9999999@example.com", "certUpn": "=user9999999@ad.example.com"}


def write_populations(folder: Path, count: int) -> dict[str, Path]:
    """An LDIF file for each of EXTRAS. Those that the same code has made already are kept."""
    code = b"".join((TOP / "bench" / name).read_bytes() for name in ("people.py", "population.py"))
    paths = {name: folder / f"{name}-{count}-{hashlib.sha256(code).hexdigest()[:8]}.ldif"
             for name in EXTRAS}
    if all(path.exists() for path in paths.values()):
        return paths
    with ExitStack() as stack:
        files = {name: stack.enter_context(open(path.with_suffix(".part"), "w"))
                 for name, path in paths.items()}
        for file in files.values():
            file.write(ldif(SUFFIX, SUFFIX_ENTRY))
        for member in members(count):
            own = member.attributes()
            for name, file in files.items():
                file.write(ldif(member.dn, own | EXTRAS[name](member)))
    for path in paths.values():
        path.with_suffix(".part").rename(path)
    return paths


def by_group(people: list[Member], group_of: Callable[[Member], int],
             groups: int) -> Callable[[Callable[[int], str]], Cases]:
    """Makes the cases that ask for one of the first `groups`, from a group's filter."""
    dns = defaultdict(list)
    for member in people:
        dns[group_of(member)].append(member.dn)

    def cases(filter_for: Callable[[int], str]) -> Cases:
        def case(chance: random.Random) -> tuple[str, list[str]]:
            group = chance.randrange(groups)
            return filter_for(group), dns[group]
        return case

    return cases


def measure_windows(report: Report, clients: list[Client], people: list[Member], days: int) -> None:
    cases = by_group(people, lambda member: member.time_left.days // days, SPREAD.days // days)

    def start(window: int, seconds: int = 0) -> str:
        return f"{FIRST_EXPIRY + timedelta(window * days, seconds):%Y%m%d%H%M%SZ}"

    def before(window: int) -> str:
        return ('item:{ component "tbsCertificate.validity.notAfter", '
                f'rule generalizedTimeOrderingMatch, value "{start(window)}" }}')

    marker = searches(clients, cases(lambda n: f"(businessCategory={days} days {n})"), 1)
    for how, case in {
        "alias": cases(lambda n: f"(&(certNotAfter>={start(n)})"
                                 f"(certNotAfter<={start(n + 1, -1)}))"),
        "component filter": cases(lambda n: str(component_filter(
            "userCertificate", f"and:{{ {before(n + 1)}, not:{before(n)} }}"))),
    }.items():
        report.compare(f"expires in {days} days, by {how}", searches(clients, case, 1), marker, 1.5)


def measure_groups(report: Report, clients: list[Client], people: list[Member]) -> None:
    def compare(label: str, ours: Cases, peer: Cases) -> None:
        report.compare(label, searches(clients, ours, 10), searches(clients, peer, 10), 2.0,
                       3 * report.rounds)

    domain = by_group(people, lambda member: member.domain, people[0].groups)
    mail = domain("(mail=*.d{}.example.com)".format)
    compare("DNS suffix, by alias", domain("(certDnsName=*.d{}.example.com)".format), mail)
    compare("DNS suffix, by component filter", domain(lambda n: certificate_item(
        DNS_NAMES, "caseIgnoreIA5SubstringsMatch", f'{{ final:".d{n}.example.com" }}')), mail)
    authority = by_group(people, lambda member: member.authority, people[0].groups)
    compare("issuer, by alias", authority("(certIssuer=cn=Issuing CA {},o=Example,c=US)".format),
            authority("(o=Issuing CA {})".format))


def measure_unions(report: Report, clients: list[Client], people: list[Member]) -> None:
    def union(term_for: Callable[[Member], str], count: int) -> Trial:
        def case(chance: random.Random) -> tuple[str, list[str]]:
            chosen = chance.sample(people, min(count, len(people)))
            return f"(|{''.join(map(term_for, chosen))})", sorted(member.dn for member in chosen)
        return searches(clients, case, 1)

    def by_serial(member: Member) -> str:
        return f"(certSerial={member.serial})"

    serials = union(by_serial, UNION_TERMS)
    report.compare(f"OR of {UNION_TERMS:,} serials", serials,
                   union(lambda member: f"(uid={member.uid})", UNION_TERMS), 1.0)
    report.compare(f"OR of {4 * UNION_TERMS:,} serials, over {UNION_TERMS:,}",
                   union(by_serial, 4 * UNION_TERMS), serials, None)


def measure_scan(report: Report, clients: list[Client], alias: str, rest: str,
                 limit: float | None) -> None:
    def nobody(text: str) -> Trial:
        return searches(clients, lambda chance: (text, []), 1)

    report.compare(f"scan by {alias}", nobody(f"({alias}{rest})"), nobody("(sn=x)"), limit)


@contextmanager
def searching(data: Path, database: list[str]) -> Iterator[list[Client]]:
    with Slapd(schema=ALIAS_SCHEMA, globals=f"sockbuf_max_incoming {1 << 22}",
               database=[*NATIVE, *database]) as server:
        server.tool("slapadd", "-q", "-l", data)
        os.sync()
        server.start().dns("(sn=x)")
        everywhere = os.sched_getaffinity(0)
        confine([server], {max(everywhere)})
        with connected(server, 1) as clients:
            yield clients
        os.sched_setaffinity(0, everywhere)


def measure_searches(report: Report, data: dict[str, Path], count: int) -> None:
    people = list(members(count))
    with searching(data["markers"], [*MARKER_INDEXES, *SHIPPED]) as clients:
        for days in 30, 180:
            measure_windows(report, clients, people, days)
        measure_groups(report, clients, people)
        measure_unions(report, clients, people)
        for alias, rest in SCANS.items():
            is_derived = alias.startswith("certKey")
            measure_scan(report, clients, alias, rest, None if is_derived else 1.5)
    aliases = (TOP / "schema/cert-overlay.conf").read_text().partition("\ngser-index")[0]
    with searching(data["plain"], [aliases]) as clients:
        for alias, rest in UNINDEXED_SCANS.items():
            measure_scan(report, clients, alias, rest, 1.5)


def measure_writes(report: Report, data: dict[str, Path], count: int) -> None:
    def load(server: Slapd, name: str) -> Trial:
        def trial(number: int) -> float:
            (server.folder / "data/data.mdb").unlink(missing_ok=True)
            return milliseconds_of(lambda: server.tool("slapadd", "-q", "-l", data[name]))
        return trial

    def add(server: Slapd, name: str, term: str, turns_before: int) -> Trial:
        def trial(number: int) -> float:
            first = count + (turns_before + number) * ADDS_PER_TURN
            added = list(members(count, range(first, first + ADDS_PER_TURN)))
            milliseconds = add_with_ldapadd(server, "".join(
                ldif(member.dn, member.attributes() | EXTRAS[name](member)) for member in added))
            for member in added[0], next(members(count, range(number, count))):
                if server.dns(f"({term}={member.dns_name[:12]}*)") != {member.dn}:
                    raise WrongAnswer(f"{term} does not find {member.dn}")
            return milliseconds
        return trial

    with Slapd(schema=ALIAS_SCHEMA, database=[*NATIVE, *SHIPPED]) as ours, \
            Slapd(module=None, schema=COPY_SCHEMA, database=[*NATIVE, *COPY_INDEXES]) as peer:
        report.compare("slapadd -q", load(ours, "plain"), load(peer, "copies"), 1.0, rounds=1)
        sizes = disk_megabytes(ours), disk_megabytes(peer)
        report.line("database, MB", *sizes, [sizes[0] / sizes[1]], None)
        os.sync()
        ours.start()
        peer.start()
        for label, turns_before in ("after slapadd", 0), ("after a cold start", 2 * report.rounds):
            if turns_before:
                reread_from_disk(ours)
                reread_from_disk(peer)
            report.compare(f"{ADDS_PER_TURN} adds, {label}",
                           add(ours, "plain", "certDnsName", turns_before),
                           add(peer, "copies", "copyDnsName", turns_before), 1.0)


def measure_crl(report: Report) -> None:
    chance = random.Random(0)
    serials = [chance.getrandbits(127) for _ in range(REVOKED + 20 * report.rounds)]
    in_order = sorted((serial, place, pki.revoked(serial)) for place, serial in enumerate(serials))

    def crl(length: int) -> bytes:
        return bytes(pki.crl(entry for _, place, entry in in_order if place < length))

    def replace(server: Slapd, has_aliases: bool) -> Trial:
        server.start().add(SUFFIX, SUFFIX_ENTRY)
        dn = pki.store(server, "ca", {pki.CRL: crl(REVOKED)})

        def trial(number: int) -> float:
            length = REVOKED + 10 * (number + 1)
            change = ldap.MOD_REPLACE, pki.CRL, crl(length)
            milliseconds = milliseconds_of(lambda: server.modify(dn, change))
            for serial in serials[0], serials[length - 1]:
                if has_aliases and server.dns(f"(crlRevokedSerial={serial})") != {dn}:
                    raise WrongAnswer(f"serial {serial} is not found")
            return milliseconds
        return trial

    with Slapd(schema=ALIAS_SCHEMA, database=[*NATIVE, *SHIPPED]) as ours, \
            Slapd(module=None, database=NATIVE) as stock:
        report.compare(f"replace a CRL of {REVOKED:,}", replace(ours, True), replace(stock, False),
                       3.0)


def main() -> int:
    parser = argparse.ArgumentParser(
        prog="bench/run-everyday", description=__doc__,
        epilog="Exits with 1 if a search gives a wrong answer or a ratio misses its limit.")
    parser.add_argument("--entries", type=int, default=200_000, help="default: %(default)s")
    parser.add_argument("--rounds", type=int, default=9, help="default: %(default)s")
    parser.add_argument("--keep", type=Path, metavar="FOLDER",
                        help="keep the generated LDIF there, for the next run")
    parser.add_argument("--only", choices=["searches", "writes", "crl"], action="append")
    options = parser.parse_args()
    if options.entries < 200 or not 1 <= options.rounds <= 100:
        parser.error("at least 200 entries and 1 to 100 rounds are needed")
    parts = options.only or ["searches", "writes", "crl"]
    report = Report(options.rounds)
    report.head(f"{options.entries:,} entries")
    with tempfile.TemporaryDirectory() as folder:
        for name, measure in ("searches", measure_searches), ("writes", measure_writes):
            if name in parts:
                measure(report, write_populations(options.keep or Path(folder), options.entries),
                        options.entries)
    if "crl" in parts:
        measure_crl(report)
    return 0 if report.all_met else 1


if __name__ == "__main__":
    sys.exit(main())
