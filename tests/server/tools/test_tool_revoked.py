"""gser search --revoked. What each set of CRLs means is from RFC 5280, 5.2.4, 5.3.1 and 5.3.3."""

import re

import pytest

import pki
from harness import SUFFIX
from searching import loaded, rows, search, serials
from tool import saved

OTHER_CA = pki.name(("o", "Other"))
HOLD, RELEASE = 6, 8


def signed_with(key):
    return pki.extension("authorityKeyIdentifier", pki.sequence(pki.implicit(0, pki.octets(key))))


def scope(*fields):
    return pki.extension("2.5.29.28", pki.sequence(*fields), critical=True)


def part(name):
    return scope(pki.explicit(0, pki.implicit(0, pki.sequence(pki.uri(name)))))


def entry(serial, reason=None, issuer=None):
    return pki.revoked(serial, extensions=list(filter(None, [
        reason and pki.extension("reasonCode", pki.enumerated(reason)),
        issuer and pki.extension("2.5.29.29", pki.sequence(pki.directory_name(issuer)), True)])))


def crl(number, entries, *extensions, base=None, **fields):
    return pki.crl([entry(each) if isinstance(each, int) else each for each in entries],
                   extensions=list(filter(None, [
                       number and pki.extension("cRLNumber", pki.integer(number)),
                       base and pki.extension("2.5.29.27", pki.integer(base), True),
                       *extensions])), **fields)


@pytest.fixture(scope="module")
def server(make_module_slapd):
    return loaded(make_module_slapd, {
        "ann": {pki.CERTIFICATE: [pki.certificate(serial, extensions=[signed_with(b"A")])
                                  for serial in (1, 2, 3)]},
        "bob": {pki.CERTIFICATE: pki.certificate(1, issuer=OTHER_CA)},
        "ca": {pki.CRL: crl(1, [1, entry(2, HOLD)]),
               "deltaRevocationList;binary": crl(2, [entry(2, RELEASE), 3], base=1),
               "authorityRevocationList;binary": crl(9, [])},
    }, module=None)


def test_crls_of_the_directory(server):
    assert [(row["dn"], row["serial"]) for row in rows(server, "--revoked")] == [
        (f"cn=ann,{SUFFIX}", "1"), (f"cn=ann,{SUFFIX}", "3")]
    assert "lack of a CRL of their issuer: 1" in search(server, "--revoked").stderr
    assert serials(server, "--revoked", "-b", f"cn=ann,{SUFFIX}", "serial > 1") == [3]
    elsewhere = search(server, "--revoked", "--crl-base", f"cn=bob,{SUFFIX}", status=3)
    assert "no CRL" in elsewhere.stderr


CASES = {
    "the issuer in another spelling": ([crl(1, [2], issuer=pki.name(
        ("c", "us"), ("o", pki.printable("EXAMPLE")), ("cn", pki.bmp("Example  CA"))))], [2]),
    "a serial with a needless zero": ([crl(1, [pki.revoked(pki.tlv(2, b"\0\2"))])], [2]),
    "a later CRL ends a hold": ([crl(9, [entry(1, HOLD)]), crl(256, [2])], [2]),
    "without numbers, by time": ([crl(None, [1], this_update="20500101000000Z"), crl(5, [2])], [1]),
    "a delta older than the complete CRL": (
        [crl(5, [1]), crl(4, [entry(1, RELEASE), entry(2, HOLD)], base=1)], [1]),
    "a delta as old as the complete CRL": ([crl(5, [1]), crl(5, [entry(1, RELEASE)], base=1)], [1]),
    "only the newest delta": (
        [crl(1, [1]), crl(2, [entry(2, HOLD)], base=1), crl(3, [3], base=1)], [1, 3]),
    "released, then revoked": (
        [crl(1, [entry(1, HOLD)]), crl(2, [entry(1, RELEASE)], base=1), crl(3, [1], base=1)], [1]),
    "a chain of deltas": ([crl(1, [1]), crl(2, [2], base=1), crl(3, [3], base=2)], [1, 2, 3]),
    "removeFromCRL revokes nothing": ([crl(1, [entry(1, RELEASE), 2])], [2]),
    "partitions": ([crl(1, [1], part("a:")), crl(2, [2], part("b:"))], [1, 2]),
    "a delta of another partition": (
        [crl(1, [1], part("a:")), crl(2, [entry(1, RELEASE)], part("b:"), base=1)], [1]),
    "another issuer's delta": (
        [crl(1, [2]), crl(2, [entry(2, RELEASE)], base=1, issuer=OTHER_CA)], [2]),
    "a separate key for CRLs": ([crl(1, [1], signed_with(b"B"))], [1]),
    "a CRL for each key": ([crl(1, [1], signed_with(b"A")), crl(2, [2], signed_with(b"B"))], [1]),
    "an indirect CRL": ([crl(1, [entry(1, issuer=pki.name(("o", "Third"))), 2,
                                 entry(3, issuer=pki.ISSUER)],
                             scope(pki.implicit(4, pki.boolean(True))))], [3]),
    "attribute certificates": (
        [crl(1, [1]), crl(2, [2], scope(pki.implicit(5, pki.boolean(True))))], [1]),
}


@pytest.mark.parametrize("crls, expected", CASES.values(), ids=CASES)
def test_crls_from_files(server, tmp_path, crls, expected):
    options = [f"--crl={saved(tmp_path, f'{index}.crl', each)}" for index, each in enumerate(crls)]
    for order in (options, options[::-1]):
        assert serials(server, "--revoked", *order) == expected


def test_delta_without_its_base_is_said(server, tmp_path):
    for crls in (crl(7, [2], base=5), crl(7, [2], base=5) + crl(4, [])):
        result = search(server, "--revoked", "--crl", saved(tmp_path, "crls", crls))
        assert "lacks its base" in result.stderr and result.stdout.count(b"cn=ann") == 1


def test_files_that_are_no_crls(server, tmp_path):
    broken = crl(1, [pki.revoked(1, extensions=[pki.extension("reasonCode", b"?")])])
    for contents, words in [(pki.certificate(), "holds no CRL"), (broken, "malformed")]:
        assert words in search(server, "--revoked", "--crl", saved(tmp_path, "file", contents),
                               status=2).stderr


def test_pkits(make_slapd, tmp_path):
    """NIST's names say which end certificates are valid; here are those tested for revocation."""
    certificates = {name: der for name, der in pki.pkits("certs").items() if re.match(
        r"(Inv|V)alid(deltaCRLTest[2-9]|RevokedEE|(Long|Negative)SerialNumber|TwoCRLs"
        r"|BasicSelfIssued(OldWithNew|NewWithOld)|SeparateCertificateandCRLKeysTest(19|20))", name)}
    server = loaded(make_slapd,
                    {name: {pki.CERTIFICATE: der} for name, der in certificates.items()})
    file = saved(tmp_path, "crls", b"".join(pki.pkits("crls").values()))
    assert len(certificates) > 20
    assert {row["dn"] for row in rows(server, "--revoked", "--crl", file)} == {
        f"cn={name},{SUFFIX}" for name in certificates if name.startswith("Invalid")}
