"""Names of OIDs mean what they do to OpenSSL, or else to the body that gave them."""

import re
import subprocess

import pytest

from codec import Refused, codec_fixture  # noqa: F401

# OpenSSL's names that LDAP or an RFC gives to another OID.
HOMONYMS = {"uid", "Mail", "clearance", "data"}


def test_openssls_short_names(codec):
    listing = subprocess.run(["openssl", "list", "-objects"], capture_output=True, check=True,
                             text=True).stdout
    theirs = dict(re.findall(r"^(\S+) = (?:.*, )?([0-9.]+)$", listing, re.MULTILINE))
    codec.load("T ::= OBJECT IDENTIFIER")
    ours = {}
    for name in theirs.keys() - HOMONYMS:
        try:
            ours[name] = codec.convert(name.replace("_", "-"), "exact")
        except Refused:
            pass
    assert {name: oid for name, oid in ours.items() if oid != theirs[name]} == {}
    purposes = {name for name, oid in theirs.items() if oid.startswith("1.3.6.1.5.5.7.3.")}
    assert purposes | {"gost2012_256", "md_gost12_512", "RSA-SHA256", "SM2"} <= ours.keys()


@pytest.mark.parametrize("name, oid", [
    ("msScLogin", "1.3.6.1.4.1.311.20.2.2"), ("lei", "1.3.6.1.4.1.52266.1"),
    ("ev-guidelines", "2.23.140.1.1"), ("domain-validated", "2.23.140.1.2.1"),
    ("organization-validated", "2.23.140.1.2.2"), ("sponsor-validated-strict", "2.23.140.1.5.3.3"),
    ("ML-KEM-768", "2.16.840.1.101.3.4.4.2"), ("id-alg-ml-kem-1024", "2.16.840.1.101.3.4.4.3"),
    ("SLH-DSA-SHA2-128s", "2.16.840.1.101.3.4.3.20"),
    ("SLH-DSA-SHAKE-256f", "2.16.840.1.101.3.4.3.31"),
])
def test_published_names(codec, name, oid):
    codec.load("T ::= OBJECT IDENTIFIER")
    assert codec.convert(name, "exact") == oid
