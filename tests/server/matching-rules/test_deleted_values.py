"""Deleting one value of an attribute leaves the others in every index."""

import itertools

import ldap
import pytest

import pki
from harness import SUFFIX, component_filter, escape
from name_data import ARC, CRL_SCHEMA
from own_syntax import syntax
from pki import labels, store

SYNTAX = "1.3.6.1.4.1.1466.115.121.1"
# name: (its rule, its syntax, values that are as alike as they can be)
TYPES = {
    "addresses": ("presentationAddressMatch", f"{SYNTAX}.43", ["NS+07_NS+09", "NS+07", "NS+08"]),
    "protocols": ("protocolInformationMatch", f"{SYNTAX}.42", ["NS+07#1.2", "NS+08#1.2", "NS+09"]),
    "utc": ("uTCTimeMatch", f"{SYNTAX}.53", ["9901010000Z", "990101000001Z", "0001010000+0100"]),
    "general": ("uTCTimeMatch", f"{SYNTAX}.24", ["1999010100Z", "2000010100Z", "2001010100Z"]),
    "lines": ("caseExactListMatch", f"{SYNTAX}.41", ["a$b", "a$B", "a"]),
    "names": ("x500NameMatch", f"{ARC}.1.1", ["CN=A,O=B", "O=B", "C=USA"]),
    "dns": ("x500NameMatch", f"{SYNTAX}.12", ["cn=A,o=B", "o=B", "uidNumber=5"]),
    "mailboxes": ("directoryComponentsMatch", f"{SYNTAX}.33", ["/S=A/C=GB/", "/S=B/", "/S=A/"]),
    "exact": ("allComponentsMatch", "1.3.6.1.4.1.32473.1.1", ['"A"', '"B"', '"AB"']),
    # Their normal forms, in small letters, are no values of the type.
    "capitals": ("directoryComponentsMatch", "1.3.6.1.4.1.32473.1.1", ['"A"', '"B"', '"AB"']),
}
ASSERTED = {"1999010100Z": "9901010000Z",
            "2000010100Z": "0001010000Z", "2001010100Z": "0101010000Z"}
SCHEMA = CRL_SCHEMA + [
    "ldapsyntax " + syntax(1, 'T ::= IA5String (FROM ("A".."Z"))'),
    *(f"attributetype ( 1.3.6.1.4.1.32473.2.{number} NAME '{name}' EQUALITY {rule} SYNTAX {oid} )"
      for number, (name, (rule, oid, _)) in enumerate(TYPES.items(), 10))]
SIGNED = {"userCertificate": [pki.certificate(serial) for serial in range(3)],
          "certificateRevocationList": [pki.crl([pki.revoked(serial)]) for serial in range(3)]}


@pytest.fixture(scope="module", params=["on", "off"])
def server(request, make_module_slapd):
    return make_module_slapd(schema=SCHEMA, globals=f"index_hash64 {request.param}", database=[
        f"index objectClass,{','.join([*TYPES, *SIGNED])} eq", "overlay gser",
        "gser-index userCertificate tbsCertificate.issuer distinguishedNameMatch"])


def check_deletions(server, name, values, filter_for):
    for deleted, *kept in itertools.permutations(values):
        for place in range(3):
            dn = store(server, "a", {name: kept[:place] + [deleted] + kept[place:]})
            try:
                server.modify(dn, (ldap.MOD_DELETE, name, deleted))
                assert [labels(server, filter_for(value)) for value in kept] == [{"a"}] * 2
            finally:
                server.admin.delete_s(dn)


@pytest.mark.parametrize("name", TYPES)
def test_rules_of_the_module(server, name):
    check_deletions(server, name, TYPES[name][2],
                    lambda value: f"({name}={escape(ASSERTED.get(value, value))})")


@pytest.mark.parametrize("name", SIGNED)
def test_whole_values(server, name):
    check_deletions(server, f"{name};binary", SIGNED[name],
                    lambda value: f"({name}=" + "".join(f"\\{byte:02x}" for byte in value) + ")")


def test_a_component_that_values_share(server):
    check_deletions(server, pki.CERTIFICATE, SIGNED["userCertificate"], lambda _: component_filter(
        "userCertificate", 'item:{ component "tbsCertificate.issuer", rule distinguishedNameMatch,'
        ' value "cn=Example CA,o=Example,c=US" }'))


def test_an_address_index_serves_with_short_hashes(make_slapd):
    server = make_slapd(globals="index_hash64 off", database=[
        "index objectClass,presentationAddress eq", "limits anonymous size.unchecked=1"])
    for label in range(10, 15):
        store(server, label, {"presentationAddress": f"NS+07_NS+{label}"})
    assert len(server.connect(None).search_s(
        SUFFIX, ldap.SCOPE_SUBTREE, "(presentationAddress=NS+12)")) == 1
