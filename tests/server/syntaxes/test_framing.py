"""slapd's validators take some values that no search could read. They are refused, saying why."""

import ldap
import pytest

import pki
from harness import SUFFIX, SUFFIX_ENTRY, ldif
from pki import CERTIFICATE, CRL, store

ENTRY = pki.revoked(17)
PAIR = "crossCertificatePair;binary"


def with_length(value, position, change):
    return value[:position] + bytes([value[position] + change]) + value[position + 1:]


LIST = pki.crl([ENTRY])  # begins 30 81 LENGTH 30 LENGTH
# label: (attribute, value, reason)
UNREADABLE = {
    "two-crls": (CRL, pki.crl() + b"\n" + LIST, "a second CertificateList begins here"),
    "no-serial": (CRL, pki.crl([ENTRY, pki.sequence(pki.NULL)]),
                  "expected a revoked certificate's serial number"),
    "short-entry": (CRL, with_length(LIST, LIST.index(ENTRY) + 1, -1),
                    "expected a revoked certificate's serial number"),
    "short-signed-part": (CRL, with_length(LIST, 4, -len(ENTRY) - 2), "expected the BER of"),
    "short-whole": (CRL, with_length(LIST, 2, -1), "expected the BER of"),
    "no-pair": (PAIR, pki.certificate(), "no component of CertificatePair"),
}


@pytest.fixture(scope="module")
def servers(make_module_slapd):
    return make_module_slapd(module=None), make_module_slapd()


@pytest.mark.parametrize("label", UNREADABLE)
def test_it_is_refused_where_slapd_alone_stores_it(servers, label):
    (stock, ours), (attribute, value, reason) = servers, UNREADABLE[label]
    store(stock, label, {attribute: value})
    for write in (lambda: store(ours, label, {attribute: value}),
                  lambda: ours.modify(SUFFIX, (ldap.MOD_REPLACE, attribute, value))):
        with pytest.raises(ldap.INVALID_SYNTAX) as refusal:
            write()
        assert reason in refusal.value.args[0]["info"]
        assert "byte " in refusal.value.args[0]["info"]


def test_a_backup_loads_with_a_warning_and_the_value_can_be_deleted(make_slapd):
    server, (attribute, value, reason) = make_slapd(start=False), UNREADABLE["two-crls"]
    warning = server.slapadd(ldif(SUFFIX, {
        **SUFFIX_ENTRY, "objectClass": [*SUFFIX_ENTRY["objectClass"], "extensibleObject"],
        attribute: [value, LIST], CERTIFICATE: pki.certificate()})).stderr
    assert warning.count("cannot be searched") == 1 and reason in warning
    server.start().modify(SUFFIX, (ldap.MOD_DELETE, attribute, value))
    assert server.search("(dc=*)", [attribute])[SUFFIX] == {attribute: [LIST]}
