"""Names for what people say, single bits, and values that are derived from a certificate."""

import hashlib

import pytest

import pki
from tool import complaint, gser, run, saved

SID = "S-1-5-21-1-2-3-1105"
SAN = pki.subject_alt_name
EMAIL_ADDRESS = "1.2.840.113549.1.9.1"
NETSCAPE_TYPE = "2.16.840.1.113730.1.1"

VALUES = {
    "card": pki.certificate(1, key=pki.rsa_key(2**2047 + 1), not_after="270101000000Z", extensions=[
        pki.key_usage("101"), SAN(pki.upn("card@corp"), pki.email("card@example.com")),
        pki.extension("1.3.6.1.4.1.311.25.2", pki.sequence(
            pki.other_name("1.3.6.1.4.1.311.25.2.1", pki.octets(SID.encode()))))]),
    "cloud": pki.certificate(2, key=pki.ec_key(), extensions=[
        pki.key_usage("1"), pki.extension(NETSCAPE_TYPE, pki.bits("101")),
        SAN(pki.uri(f"tag:microsoft.com,2022-09-14:sid:{SID}6"), pki.dns("a.example.com"),
            pki.implicit(7, pki.octets(bytes([192, 0, 2, 1]))), pki.directory_name(pki.ISSUER))]),
    "old": pki.certificate(3, subject=pki.name((EMAIL_ADDRESS, pki.ia5("old@example.com"))),
                           issuer=pki.name((EMAIL_ADDRESS, pki.ia5("ca@example.com")))),
    "space": pki.certificate(4, subject=pki.name(("o", "Example "), ("cn", "Space")), extensions=[
        pki.key_usage("001"), SAN(pki.other_name("1.3.6.1.4.1.32473.9", pki.utf8("badge-77")))]),
}
SHA256 = hashlib.sha256(VALUES["card"]).hexdigest()

AS_FILTERS = [
    ("keyUsage has digitalSignature", "card cloud"), ("keyUsage has cRLSign", ""),
    ("keyUsage has keyEncipherment, DIGITALSIGNATURE", "card"),
    ("keyUsage !has digitalSignature", "old space"), ("!keyUsage has keyEncipherment", "cloud old"),
    ("keyUsage = digitalSignature", "cloud"),
    ("email = OLD@example.com", "old"), ("email ~ *@example.com", "card old"),
    ("email = ca@example.com", ""), ("email != old@example.com", "card cloud space"),
    ("!email", "cloud space"), ("issuer.email = ca@example.com", "old"),
    ("san", "card cloud space"), ("san = card@corp", "card"), ("san has 192.0.2.1", "cloud"),
    ("san = C0000201", ""), ("san ~ *example.com", "card cloud"),
    ("san = cn=Example CA,o=Example,c=US", "cloud"), ("san != a.example.com", "card old space"),
    ("upn = card@corp", "card"), ("expires = 2027-01-01", "card"), ("serial > 2", "old space"),
    (f"ntdsObjectSid = {SID}", "card"), (f'ntdsObjectSid = "{SID}"', "card"),
    ("subjectAltName.ntdsObjectSid", ""),
    ("subject = CN=Space,O=Example\\ ", "space"), ('subject = "CN=Space,O=Example"', "space"),
    ("otherName.value = badge-77", "space"), ("otherName.value ~ badge*", "space"),
    ('upn is "card@corp"', "card"), ('upn = "card@corp"', ""),
]

DERIVED = [
    (f"sid = {SID}", "card"), (f"sid = {SID}6", "cloud"), ("sid ~ S-1-5-21-*", "card cloud"),
    ("!sid", "old space"),
    ("keySize = 2048", "card"), ("keySize < 2048", "cloud old space"), ("keySize <= 256", "cloud"),
    (f"fingerprint = {SHA256}", "card"), (f"fingerprint != {SHA256}", "cloud old space"),
    (f"fingerprint = {hashlib.sha1(VALUES['old']).digest().hex(':').upper()}", "old"),
    ("nsCertType has smime", "cloud"), ("nsCertType has smime, sslServer", ""),
    ("nsCertType !has sslClient", "card old space"),
]


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    folder = tmp_path_factory.mktemp("nicknames")
    return [saved(folder, label, der) for label, der in VALUES.items()]


@pytest.fixture(scope="module")
def server(make_module_slapd):
    server = make_module_slapd()
    for label, der in VALUES.items():
        pki.store(server, label, {pki.CERTIFICATE: der})
    return server


@pytest.mark.parametrize("condition, expected", AS_FILTERS + DERIVED)
def test_on_files(files, condition, expected):
    found = gser("match", condition, *files, status=0 if expected else 1).split()
    assert [path.rpartition("/")[2] for path in found] == expected.split()


@pytest.mark.parametrize("condition, expected", AS_FILTERS)
def test_on_a_server(server, condition, expected):
    assert pki.labels(server, gser("filter", "userCertificate", condition)) == set(expected.split())


def test_with_other_conditions_on_a_server(server):
    for conditions, expected in [
        (["keyUsage has digitalSignature", "extnID = keyUsage", "!email"], {"cloud"}),
        (["--any", "keyUsage has keyEncipherment", "email"], {"card", "old", "space"}),
        (["otherName.type-id = upn", "otherName.value = badge-77"], set()),
        (["otherName.type-id = 1.3.6.1.4.1.32473.9", "otherName.value = badge-77"], {"space"}),
    ]:
        assert pki.labels(server, gser("filter", "userCertificate", *conditions)) == expected


@pytest.mark.parametrize("conditions, cause", [
    (["serial = 1", f"fingerprint = {SHA256}"], "the alias certFingerprint"),
    (["keySize < 2048"], "the alias certKeySize"), (["sid"], "the alias certSid"),
    (["nsCertType has smime"], "the word bitNames"),
    (["fingerprint = 0A:1B"], "a whole fingerprint"), (["keyUsage has sign"], 'no bit "sign"'),
    (["notAfter has 2027"], "named bits and lists"), (["email > a"], "several components"),
    (["otherName.value != x"], "cannot be negated"), (["upn is x"], "expected"),
    (['upn is "a" }, item:{ rule presentMatch, value NULL'], "expected"),
    (["cRLDistributionPoints.reasons has superseded", "cRLDistributionPoints.cRLIssuer"],
     "the same member"),
])
def test_what_no_filter_can_ask_is_refused(conditions, cause):
    result = run("filter", "userCertificate", *conditions, status=2)
    assert cause in result.stderr and not result.stdout


def test_quotes_around_text_get_a_warning():
    assert "quotes" in run("filter", "userCertificate", 'upn = "a"').stderr


def test_nicknames_in_other_types(tmp_path):
    crl = pki.crl([pki.revoked(7)], next_update="230101000000Z")
    for condition in ("expires = 2023-01-01", "serial = 7",
                      f"fingerprint = {hashlib.sha256(crl).hexdigest()}"):
        run("match", condition, input=crl)
    run("match", "expires > 2020-01-02", input=pki.attribute_certificate())
    own = saved(tmp_path, "own", "Certificate ::= SEQUENCE { email INTEGER }")
    run("match", "--asn1", own, "--type", "Certificate", "email = 1", input="{ email 1 }")
    assert "no component" in complaint("filter", "member", "expires", status=2)


def test_a_derived_value_is_explained():
    assert gser("match", "--explain", "keySize > 2048", input=VALUES["card"], status=1) == (
        "(standard input): FALSE\n  FALSE keySize > 2048\n    found 2048")
