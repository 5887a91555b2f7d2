"""Substrings, wide ranges and long unions use the index, and a search that scans says why."""

import re
from datetime import datetime, timedelta

import ldap
import pytest
from ldap.controls import SimplePagedResultsControl

import pki
from harness import SUFFIX, SUFFIX_ENTRY, component_filter, ldif
from indexing import (ALIAS_SCHEMA, ALT_NAMES, EMAIL, MONITOR, NOT_AFTER, OVERLAY, OVERLAY_DN,
                      SERIAL, SERIAL_INDEX, counted, holder, item, search_with, wait_for_indexes)

DNS_NAME = f"{ALT_NAMES}.*.dNSName"
ALIASES = [f"gser-alias {alias} userCertificate {path}" for alias, path in (
    ("certSerial", SERIAL), ("certDnsName", DNS_NAME), ("certEmail", EMAIL),
    ("certIssuer", "tbsCertificate.issuer"), ("certNotAfter", NOT_AFTER))]


def certificates(*assertion):
    return component_filter("userCertificate", item(*assertion))


def hosts(pieces):
    return certificates(DNS_NAME, "caseIgnoreIA5SubstringsMatch", f"{{ {pieces} }}")


def add_hosts(server):
    """Entry n is hostN in domain n % 10, from CA n % 20. Entry 0 also has a short name."""
    for n in range(60):
        names = [pki.dns(f"Host{n}.d{n % 10}.example.com"), *[pki.dns("q")] * (n == 0)]
        pki.store(server, str(n), {"sn": f"s{n}", **holder(
            n, issuer=pki.name(("cn", f"CA {n % 20}")), not_after=f"{2050 + n}0601000000Z",
            extensions=[pki.subject_alt_name(*names, pki.email(f"u{n}@example.com"))])})
    return server


@pytest.fixture(scope="module")
def limited(make_module_slapd):
    return add_hosts(make_module_slapd(schema=ALIAS_SCHEMA, log_level="stats", database=[
        "limits anonymous size.unchecked=12", "index sn eq", *OVERLAY, *ALIASES,
        f"gser-index userCertificate {DNS_NAME} caseIgnoreIA5Match substr",
        f"gser-index userCertificate {EMAIL} caseIgnoreIA5Match",
        "gser-index userCertificate tbsCertificate.issuer distinguishedNameMatch",
        f"gser-index userCertificate {NOT_AFTER} generalizedTimeMatch range",
        f"gser-index {SERIAL_INDEX}", *MONITOR]))


@pytest.mark.parametrize("filter, expected", [
    ("(certDnsName=*.D7.example.com)", range(7, 60, 10)),
    ("(certDnsName=host4*)", [4, *range(40, 50)]),
    ("(certDnsName=*st17*)", [17]),
    ("(certDnsName=*17*)", [17]),
    ("(certDnsName=*q*)", [0]),
    ("(certDnsName=q*)", [0]),
    ("(certDnsName=*q)", [0]),
    ("(certDnsName=host2*.d3.*com)", [23]),
    ("(certDnsName=*.example.org)", []),
    (hosts('final:".d7.EXAMPLE.com"'), range(7, 60, 10)),
    (hosts('initial:"host2", any:"d3"'), [23]),
    (hosts('any:"Q"'), [0]),
    ("(certIssuer=CN=ca 7)", [7, 27, 47]),
    ("(&(certNotAfter>=20600101000000Z)(!(certNotAfter>=20620601000000Z)))", [10, 11]),
    ("(&(sn=s7)(certNotAfter>=20000101000000Z))", [7]),
    ("(&(objectClass=device)(certSerial=7)(certNotAfter>=20000101000000Z))", [7]),
    (f"(|{''.join(f'(certSerial={n})' for n in range(50, 5050))})", range(50, 60)),
], ids=lambda value: str(value)[-50:])
def test_narrows(limited, filter, expected):
    found = limited.connect(None).search_s(SUFFIX, ldap.SCOPE_SUBTREE, filter, ["cn"])
    assert {int(entry["cn"][0]) for _, entry in found} == set(expected)
    assert counted(limited, filter)[1] == "Indexed"


def test_bounds_on_one_value_make_one_range(make_slapd):
    """Each entry has an old certificate too, so either bound alone is met by most."""
    server = make_slapd(schema=ALIAS_SCHEMA, database=[
        "limits anonymous size.unchecked=2", *OVERLAY, *ALIASES, "gser-same-value userCertificate",
        f"gser-index userCertificate {NOT_AFTER} generalizedTimeMatch range"])
    for n in range(20):
        pki.store(server, str(n), {pki.CERTIFICATE: [
            pki.certificate(1, not_after="200601000000Z"),
            pki.certificate(2, not_after=f"{2050 + n}0601000000Z")]})
    dns, _ = search_with(server.connect(None),
                         "(&(certNotAfter>=20550101000000Z)(certNotAfter<=20570101000000Z))")
    assert numbers(dns) == [5, 6]


def logged_for(server, filter):
    """What the search found, its counter, and what the log says of its scan."""
    start = len(server.log)
    labels, counter = counted(server, filter)
    return labels, counter, re.findall(r"op=\d+ gser: scanning for (.*)", server.log[start:])


@pytest.mark.parametrize("filter, term", [
    ("(certEmail=u7@*)", "(certEmail=u7@*)"),
    ("(&(objectClass=device)(certEmail=u7@*))", "(certEmail=u7@*)"),
    ("(|(&(sn=s7)(certSerial>=7))(certSerial=7)(certEmail=u7@*))", "(certEmail=u7@*)"),
])
def test_having_the_component_is_no_narrowing(limited, filter, term):
    assert logged_for(limited, filter) == ({"7"}, "Scanned", [
        f"{term}: it needs gser-index userCertificate {EMAIL} caseIgnoreIA5Match substr"])


@pytest.mark.parametrize("filter, counter, lines", [
    ("(&(sn=s7)(certEmail=u7@*))", "Scanned", []),
    ("(&(certSerial=7)(certEmail=u7@*))", "Indexed", []),
    ("(|(certSerial=7)(ou=a\\0ab))", "Scanned", ["(ou=a\\0Ab): no gser-index can serve it"]),
])
def test_only_a_scan_is_logged(limited, filter, counter, lines):
    assert logged_for(limited, filter) == ({"7"}, counter, lines)


@pytest.fixture(scope="module")
def unindexed(make_module_slapd):
    return add_hosts(make_module_slapd("cn=config", schema=ALIAS_SCHEMA, log_level="stats",
                                       database=[*OVERLAY, *ALIASES, *MONITOR]))


@pytest.mark.parametrize("filter", [
    "(certSerial=7)", "(certSerial<=7)", "(certDnsName=*.d7.example.com)", "(certEmail=*)",
    "(certIssuer=cn=CA 7)", "(certNotAfter>=21000101000000Z)", hosts('any:"d7"'),
    certificates(SERIAL, "integerOrderingMatch", 7),
    certificates(f"{ALT_NAMES}.*", "componentFilterMatch",
                 item("rfc822Name", "caseExactMatch", '"u7@example.com"')),
    component_filter("userCertificate", "not:" + item(SERIAL, "integerOrderingMatch", 57)),
    component_filter("sn", 'item:{ rule caseIgnoreMatch, value "S7" }'),
])
def test_the_logged_index_serves_the_search(unindexed, filter):
    unindexed.modify(OVERLAY_DN, (ldap.MOD_REPLACE, "olcGserIndex", "seeAlso * rdnMatch"))
    labels, counter, (line,) = logged_for(unindexed, filter)
    assert labels and counter == "Scanned"
    unindexed.modify(OVERLAY_DN, (ldap.MOD_ADD, "olcGserIndex", line.split("gser-index ")[1]))
    wait_for_indexes(unindexed)
    assert logged_for(unindexed, filter) == (labels, "Indexed", [])


def test_an_index_that_is_not_ready_is_logged(make_slapd):
    server = make_slapd(schema=ALIAS_SCHEMA, log_level="stats", database=[
        "overlay gser", *ALIASES, f"gser-index {SERIAL_INDEX}", *MONITOR])
    assert logged_for(server, "(certSerial=7)") == (
        set(), "Scanned", [f"(certSerial=7): this index is not ready: {SERIAL_INDEX}"])


MOMENT_SCHEMA = """
attributetype ( 1.3.6.1.4.1.32473.2.1 NAME 'moment' EQUALITY generalizedTimeMatch
  ORDERING generalizedTimeOrderingMatch SYNTAX 1.3.6.1.4.1.1466.115.121.1.24 )
attributetype ( 1.3.6.1.4.1.32473.2.2 NAME 'when' EQUALITY generalizedTimeMatch
  ORDERING generalizedTimeOrderingMatch SYNTAX 1.3.6.1.4.1.1466.115.121.1.24 )"""
COUNT, CROWDED = 70000, 66000


def moment(n):
    """The first entries share a day, which overflows its list. The others are an hour apart."""
    seconds = n if n < CROWDED else 3600 * (n - CROWDED + 24)
    return f"{datetime(2030, 1, 1) + timedelta(seconds=seconds):%Y%m%d%H%M%SZ}"


@pytest.fixture(scope="module")
def crowd(make_module_slapd):
    """IDs are not in the order of times."""
    server = make_module_slapd(start=False, schema=MOMENT_SCHEMA, database=[
        "limits anonymous size.unchecked=68000", *OVERLAY, 'gser-alias when moment ""',
        'gser-index moment "" generalizedTimeMatch range', *MONITOR])
    server.slapadd(ldif(SUFFIX, SUFFIX_ENTRY) + "".join(
        f"dn: cn={n},{SUFFIX}\nobjectClass: device\nobjectClass: extensibleObject\n"
        f"moment: {moment(n)}\n\n" for n in (step * 7919 % COUNT for step in range(COUNT))), "-q")
    return server.start()


def numbers(dns):
    return sorted(int(dn[3:dn.index(",")]) for dn in dns)


@pytest.mark.parametrize("first, last", [(20000, 66100), (65990, 67000)])
def test_a_range_of_many_values(crowd, first, last):
    filter = f"(&(when>={moment(first)})(when<={moment(last)}))"
    assert numbers(search_with(crowd.connect(None), filter)[0]) == list(range(first, last + 1))


def test_more_candidates_than_mdbs_lists_hold(crowd):
    """Each range counts by itself, so three that overlap are enough."""
    filter = f"(|{f'(&(when>={moment(9000)})(when<={moment(55000)}))' * 3})"
    expected = list(range(9000, 55001))
    assert counted(crowd, filter) == (set(map(str, expected)), "Indexed")
    page, found = SimplePagedResultsControl(size=20000, cookie=b""), []
    while not found or page.cookie:
        dns, answers = search_with(crowd.admin, filter, page)
        found += dns
        page.cookie = answers[page.controlType].cookie
    assert numbers(found) == expected
    with pytest.raises(ldap.SIZELIMIT_EXCEEDED):
        crowd.dns(filter, sizelimit=10000)


def test_a_range_with_more_keys_than_a_search_holds(make_slapd):
    revoked = "certificateRevocationList tbsCertList.revokedCertificates.*.userCertificate"
    server = make_slapd(start=False, schema=ALIAS_SCHEMA, database=[
        *OVERLAY, f"gser-alias crlRevokedSerial {revoked}",
        f"gser-index {revoked} integerMatch range", *MONITOR])
    # Between them lie enough other entries for a sieve to be made, and to be worth it.
    crls = {0: range(70000), 10000: range(-5, 0), 19000: range(70000, 140000), 19999: [2**40]}
    server.slapadd(ldif(SUFFIX, SUFFIX_ENTRY) + "".join(
        ldif(f"cn={n},{SUFFIX}", {
            "objectClass": ["device", "extensibleObject"],
            pki.CRL: pki.crl(map(pki.revoked, crls.get(n, [-9])))}) for n in range(20000)), "-q")
    assert counted(server.start(), "(crlRevokedSerial>=0)") == ({"0", "19000", "19999"}, "Indexed")
