"""An `or` of many equality items, which becomes one lookup, answers as its items do."""

import pytest

import pki
from filters import FALSE, TRUE, UNDEFINED, any_of, extension, found, item, truth
from indexing import SERIAL

REVOKED = "tbsCertList.revokedCertificates.*.userCertificate"
SUBJECT = "tbsCertificate.subject"
MALFORMED_RDN = pki.set_of(pki.NULL)
VALUES = {
    "low": pki.certificate(-3, subject=pki.name(("o", "A"), ("cn", "n3")),
                           extensions=[pki.subject_alt_name(pki.dns("x"), pki.dns("N3"))]),
    "wide": pki.certificate(5, subject=pki.name(("cn", pki.bmp("N5")))),
    "high": pki.certificate(2**70, extensions=[pki.subject_alt_name(pki.tlv(0x82, b"\xff"))]),
    "odd-late": pki.certificate(90, subject=pki.sequence(pki.rdn(("o", "B")), MALFORMED_RDN)),
    "odd-early": pki.certificate(91, subject=pki.sequence(pki.rdn(("o", "A")), MALFORMED_RDN)),
}
QUESTIONS = {
    "integers": [item(SERIAL, "integerMatch", n) for n in range(8, -8, -1)],
    "names": [item(SUBJECT, "distinguishedNameMatch", f'"cn=n{n},o=a"') for n in range(9)],
    "members": [item(extension("subjectAltName", "*.dNSName"), "caseIgnoreMatch", f'"n{n}"')
                for n in range(9)],
    "open types": [item(f"{SUBJECT}.rdnSequence.*.*.value", "caseIgnoreMatch", f'"n{n}"')
                   for n in range(9)],
    "orderings": [item(SERIAL, "integerOrderingMatch", n) for n in range(9)],
    "two rules": [item(f"{SUBJECT}.rdnSequence.*.*.value.(cn)", rule, f'"n{n}"')
                  for n, rule in enumerate(["caseIgnoreMatch", "caseExactMatch"] * 8, start=-2)],
    "defaults": [item("tbsCertificate.extensions.*.critical", "booleanMatch", "FALSE", False)] * 8,
}
QUESTIONS["mixed"] = [item(SERIAL, "integerMatch", "mistake"), *QUESTIONS["names"],
                      item(SERIAL, "integerMatch", 90), *QUESTIONS["members"]]


@pytest.fixture(scope="module")
def server(make_module_slapd):
    server = make_module_slapd()
    for label, value in VALUES.items():
        pki.store(server, label, {pki.CERTIFICATE: value})
    return server


@pytest.mark.parametrize("name", QUESTIONS)
def test_it_is_the_or_of_its_items(server, name):
    for label in VALUES:
        each = {truth(server, label, "userCertificate", one) for one in QUESTIONS[name]}
        expected = next(answer for answer in (TRUE, UNDEFINED, FALSE) if answer in each)
        assert truth(server, label, "userCertificate", any_of(*QUESTIONS[name])) == expected, label


def test_thousands_of_serials_against_crls(server):
    for label, serials in ("first", [1, 2]), ("last", [1, 3, 10000]), ("none", range(1, 999, 2)):
        pki.store(server, label, {pki.CRL: pki.crl(map(pki.revoked, serials))})
    even = any_of(*(item(REVOKED, "integerMatch", n) for n in range(10000, 0, -2)))
    assert found(server, "certificateRevocationList", even) == {"first", "last"}
