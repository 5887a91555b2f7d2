"""Filters in the style of OpenLDAP's contrib comp_match, with its names for components."""

import pytest

import pki
from filters import FALSE, TRUE, UNDEFINED, item, truth
from pki import CERTIFICATE, CRL, store

NORWAY = pki.name(("c", "NO"))
ISSUER = "toBeSigned.issuer.rdnSequence"
EXTENSIONS = "toBeSigned.extensions"


@pytest.fixture(scope="module")
def server(make_module_slapd, config_form):
    server = make_module_slapd(config_form)
    key_identifier = pki.sequence(pki.implicit(2, pki.integer(77)))
    store(server, "old", {
        CERTIFICATE: pki.certificate(
            41, issuer=NORWAY, subject=pki.name(("c", "NO"), ("cn", "Kari")), issuer_uid="1",
            subject_uid="0", not_after="20510101000000Z", extensions=[
                pki.basic_constraints(critical=None),
                pki.extension("authorityKeyIdentifier", key_identifier)]),
        CRL: pki.crl([pki.revoked(5), pki.revoked(3000000000)])})
    return server


@pytest.mark.parametrize("reference, rule, true, false", [
    ("toBeSigned.serialNumber", "allComponentsMatch", 41, 42),
    ("toBeSigned.version", "allComponentsMatch", 2, 1),
    (f"{ISSUER}.1.1.value", "caseExactMatch", '"NO"', '"no"'),
    (f"{ISSUER}.1.1.value", "allComponentsMatch", '"NO"', '"SE"'),
    (ISSUER, "allComponentsMatch", '{ { { type 2.5.4.6 , value "NO" } } }',
     '{ { { type 2.5.4.7 , value "NO" } } }'),
    (ISSUER, "distinguishedNameMatch", '"c=NO"', '"c=SE"'),
    (f"{ISSUER}.1", "rdnMatch", '"c=NO"', '"c=SE"'),
    (f"{EXTENSIONS}.0", "integerMatch", 2, 3),
    (f"{EXTENSIONS}.*.extnID", "allComponentsMatch", "2.5.29.35", "2.5.29.14"),
    (f"{EXTENSIONS}.*.extnId", "allComponentsMatch", "2.5.29.35", "2.5.29.14"),
    (f"{EXTENSIONS}.*", "allComponentsMatch", "{ extnID 2.5.29.19 , extnValue '30030101FF'H }",
     "{ extnId 2.5.29.19 , extnValue '3000'H }"),
    (f"{EXTENSIONS}.*.extnValue.content.(2.5.29.35).authorityCertSerialNumber", "integerMatch",
     77, 0),
    ("toBeSigned.subject.rdnSequence.*", "rdnMatch", '"cn=kari"', '"cn=ola"'),
    ("toBeSigned.subject.rdnSequence.*.*.value.(2.5.4.6)", "caseExactMatch", '"NO"', '"Kari"'),
    ("toBeSigned.issuerUniqueIdentifier", "bitStringMatch", "'1'B", "'0'B"),
    ("toBeSigned.subjectUniqueIdentifier", "bitStringMatch", "'0'B", "'1'B"),
    ("toBeSigned.validity.notAfter.generalizedTime", "generalizedTimeMatch", '"20510101000000Z"',
     '"20520101000000Z"'),
    ("algorithmIdentifier.algorithm", "objectIdentifierMatch", "1.2.840.113549.1.1.11", "1.2.3"),
])
def test_certificate(server, reference, rule, true, false):
    assert truth(server, "old", "userCertificate", item(reference, rule, true)) == TRUE
    assert truth(server, "old", "userCertificate", item(reference, rule, false)) == FALSE


@pytest.mark.parametrize("reference", ["tbsCertList.revokedCertificates.*.userCertificate",
                                       "toBeSigned.revokedCertificates.*.serialNumber"])
def test_revoked_serial(server, reference):
    for serial, expected in (3000000000, TRUE), (6, FALSE):
        assertion = item(reference, "integerMatch", serial)
        assert truth(server, "old", "certificateRevocationList", assertion) == expected


def test_a_missing_brace_is_not_forgiven(server):
    whole = item(f"{EXTENSIONS}.*", "allComponentsMatch", "{ extnID 2.5.29.19 , extnValue '00'H }")
    assert truth(server, "old", "userCertificate", f"not:{whole}") == TRUE
    assert truth(server, "old", "userCertificate", f"not:{whole[:-2]}") == UNDEFINED
