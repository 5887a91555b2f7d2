"""What an alias passes over without reading it in full holds no match."""

import ldap
import pytest

import pki
from indexing import ALIAS_SCHEMA, READY_CONFIG

SUBJECTS = {
    "last": pki.name(("c", "US"), ("o", "Ann Lee"), ("cn", "Ann Lee")),
    "in-a-set": pki.name([("o", "A"), ("cn", "ANN LEE")], ("ou", "B")),
    "after-a-gap": pki.name(("o", "A"), [], ("cn", "Other"), ("cn", "  Ann   Lee ")),
    "wide": pki.name(("cn", pki.bmp("Ann Lee"))),
    "full-width": pki.name(("cn", "Ａnn Lee")),
    "longer": pki.name(("cn", "Ann Leeds")),
    "shorter": pki.name(("cn", "Ann Le")),
    "elsewhere": pki.name(("o", "Ann Lee")),
}


@pytest.fixture(scope="module")
def server(make_module_slapd):
    return make_module_slapd(schema=ALIAS_SCHEMA, database=READY_CONFIG)


def test_a_common_name_in_any_place_and_spelling(server):
    for label, subject in SUBJECTS.items():
        pki.store(server, label, {pki.CERTIFICATE: pki.certificate(subject=subject)})
    assert pki.labels(server, "(certCommonName=ann lee)") == {
        "last", "in-a-set", "after-a-gap", "wide", "full-width"}


def test_a_principal_name_among_other_names(server):
    wanted, mailbox = pki.upn("ann@ad.example"), pki.smtp_utf8_mailbox("ann@ad.example")
    holders = {
        "after-others": pki.subject_alt_name(pki.dns("a.example"), mailbox, wanted),
        "twelfth": pki.subject_alt_name(*(pki.upn(f"{n}@ad.example") for n in range(11)), wanted),
        "indefinite": pki.extension("subjectAltName", pki.indefinite(0x30, mailbox, wanted))}
    others = {
        "mailbox": pki.subject_alt_name(mailbox, pki.email("ann@ad.example")),
        "issuer": pki.extension("2.5.29.18", pki.sequence(wanted))}
    for label, extension in (holders | others).items():
        pki.store(server, label, {pki.CERTIFICATE: pki.certificate(extensions=[extension])})
    assert pki.labels(server, "(certUpn=ann@ad.example)") == set(holders)


def test_a_crl_as_it_grows_and_shrinks(server):
    serials = [-129, -1, 0, 5, 128, 2**600]
    dn = pki.store(server, "ca", {})
    for listed in [5], [0, 5, 5], [-1, 0, 5, 128, 5], [2**600, 5, -129], [5, 128], [128], serials:
        server.modify(dn, (ldap.MOD_REPLACE, pki.CRL, pki.crl(map(pki.revoked, listed))))
        assert {each for each in serials if server.dns(f"(crlRevokedSerial={each})")} == set(listed)


def test_a_serial_number_with_a_needless_zero(server):
    entries = [pki.revoked(1000), pki.revoked(pki.tlv(0x02, b"\0\0\x07"))]
    pki.store(server, "padded", {pki.CRL: pki.crl(entries)})
    assert pki.labels(server, "(crlRevokedSerial=7)") == {"padded"}
