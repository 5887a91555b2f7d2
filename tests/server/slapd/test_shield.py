"""No certificate, CRL, attribute certificate or assertion about one brings slapd down.

GSER_MUTATIONS sets how many mutated values of each kind are sent, and GSER_MUTATION_SEED which.
"""

import base64
import os
import random
import ssl
from contextlib import suppress

import ldap
import pytest

import pki
from harness import SUFFIX, SUFFIX_ENTRY, escape, extensible, ldif
from mutations import mutated_text, mutated_value
from name_data import CRL_SCHEMA
from pki import CERTIFICATE, CRL, labels, name, store
from stored_data import normal_forms

MUTATIONS = int(os.environ.get("GSER_MUTATIONS", "300"))
SEED = int(os.environ.get("GSER_MUTATION_SEED", "1"))
SCHEMA = CRL_SCHEMA + ["include /etc/ldap/schema/pmi.schema"]
LIST, GRANT = "issuedList;binary", "attributeCertificateAttribute;binary"
# attribute: (what makes a value, the rule, an assertion)
KINDS = {
    CERTIFICATE: (pki.certificate, "certificateExactMatch",
                  '{ serialNumber 1, issuer rdnSequence:"%s" }'),
    LIST: (pki.crl, "certificateListExactMatch",
           '{ issuer rdnSequence:"%s", thisUpdate "20220101000000Z" }'),
    CRL: (pki.crl, "certificateListExactMatch",
          '{ issuer rdnSequence:"%s", thisUpdate utcTime:"220101000000Z" }'),
    GRANT: (pki.attribute_certificate, "attributeCertificateExactMatch",
            "{ serialNumber 1, issuer { baseCertificateID { issuer "
            '{ directoryName:rdnSequence:"%s" }, serial 1 } } }'),
}


def with_third_field(third, *before, after=()):
    pair = pki.sequence(pki.oid("cn"), pki.utf8("A"), third)
    return pki.sequence(*map(pki.rdn, before), pki.set_of(pair), *map(pki.rdn, after))


# label: (issuer, its text)
ODD_ISSUERS = {
    "name": (name(("2.5.4.34", "cn=A"), ("cn", "B")), "cn=b,seeAlso=cn=a"),
    "number": (name(("2.5.4.24", pki.numeric("12 34")), ("cn", "x" * 99)),
               f"cn={'x' * 99},x121Address=1234"),
    "empty-rdn": (name([]), ""),
    "third-field": (with_third_field(pki.NULL, ("o", "B")), "cn=a,o=b"),
    "third-field-of-pairs": (
        with_third_field(pki.sequence(pki.oid("o"), pki.utf8("B")), ("l", "C")), "cn=a+o=b,l=c"),
}


@pytest.fixture(scope="module")
def server(make_module_slapd):
    return make_module_slapd(schema=SCHEMA, database=[
        "index userCertificate,issuedList,attributeCertificateAttribute eq", "overlay gser"])


@pytest.mark.parametrize("label", ODD_ISSUERS)
@pytest.mark.parametrize("attribute", KINDS)
def test_an_odd_issuer_is_stored_found_and_deleted(server, attribute, label):
    (make, rule, assertion), (issuer, text) = KINDS[attribute], ODD_ISSUERS[label]
    filter = extensible(attribute, rule, assertion % text)
    for ending in [b"", b"\n"] + [b"\r\n", b"\0\0\0"] * (make is pki.crl):
        value = make(issuer=issuer) + ending
        with pytest.raises(ldap.STRONG_AUTH_REQUIRED):
            server.connect(None).modify_s(SUFFIX, [(ldap.MOD_ADD, attribute, [value])])
        dn = store(server, "odd", {attribute: value})
        try:
            assert labels(server, filter) == {"odd"}
            server.modify(dn, (ldap.MOD_DELETE, attribute, value))
            assert labels(server, filter) == set()
        finally:
            server.admin.delete_s(dn)


def test_what_slapd_makes_of_a_malformed_issuer_stays(make_slapd):
    issuers = [with_third_field(pki.NULL, ("o", "B")), with_third_field(pki.utf8("x")),
               with_third_field(pki.NULL, after=[("o", "B")]),
               pki.sequence(pki.set_of(pki.rdn(("cn", "Nested")), ), pki.rdn(("o", "B")))]
    stock, ours = make_slapd(module=None, schema=SCHEMA), make_slapd(schema=SCHEMA)
    for label, issuer in enumerate(issuers):
        values = {each: KINDS[each][0](issuer=issuer) for each in KINDS}
        with suppress(ldap.INVALID_SYNTAX):  # newer releases take fewer
            store(stock, label, values)
        if stock.dns(f"(cn={label})"):
            store(ours, label, values)
    stock.stop()
    ours.stop()
    for attribute in KINDS:
        assert normal_forms(ours, attribute) == normal_forms(stock, attribute)
        assert len(normal_forms(stock, attribute)) >= 2


def mutated_values(attribute):
    chance = random.Random(f"{SEED}{attribute}")
    issuers = [name(("c", "US"), [("o", "A"), ("ou", pki.bmp("É"))], ("cn", "CA"))] * 3
    issuers += [issuer for issuer, _ in ODD_ISSUERS.values()]
    for issuer in chance.choices(issuers, k=MUTATIONS):
        yield mutated_value(KINDS[attribute][0](issuer=issuer), issuer, chance)


@pytest.mark.parametrize("attribute", KINDS)
def test_a_mutated_value_is_refused_with_a_reason_or_stored_for_good(server, attribute):
    _, rule, assertion = KINDS[attribute]
    dn, stored = store(server, "mutated", {}), 0
    try:
        for value in mutated_values(attribute):
            whole = f"({attribute}=" + "".join(f"\\{byte:02x}" for byte in value) + ")"
            try:
                server.modify(dn, (ldap.MOD_ADD, attribute, value))
            except ldap.INVALID_SYNTAX as refusal:
                assert "byte " in refusal.args[0]["info"], value.hex()
                assert labels(server, whole) == set()
                continue
            stored += 1
            assert labels(server, whole) == {"mutated"}, value.hex()
            assert labels(server, extensible(attribute, rule, assertion % "cn=nobody")) == set()
            server.modify(dn, (ldap.MOD_DELETE, attribute, value))
    finally:
        server.admin.delete_s(dn)
    assert MUTATIONS / 10 < stored < MUTATIONS


def test_slapadd_takes_or_refuses_mutated_values(make_slapd):
    """It calls normalizers on values that no validator has seen."""
    server = make_slapd(start=False, schema=SCHEMA)
    values = [(attribute, value) for attribute in KINDS for value in mutated_values(attribute)]
    server.slapadd(ldif(SUFFIX, SUFFIX_ENTRY) + "".join(
        ldif(f"cn={label},{SUFFIX}",
             {"objectClass": ["device", "extensibleObject"], "cn": str(label), attribute: value})
        for label, (attribute, value) in enumerate(values)), "-c", "-q", check=False)
    server.start()
    assert len(values) / 4 < len(labels(server, "(objectClass=device)")) < len(values)
    for attribute, (_, rule, assertion) in KINDS.items():
        assert labels(server, extensible(attribute, rule, assertion % "cn=nobody")) == set()


@pytest.mark.parametrize("attribute", KINDS)
def test_a_mutated_assertion_is_answered(server, attribute):
    make, rule, assertion = KINDS[attribute]
    chance, anonymous = random.Random(f"{SEED}{attribute}"), server.connect(None)
    dn = store(server, "asserted", {attribute: make(issuer=name(("o", "A"), ("cn", "B")))})
    texts = [assertion % "cn=B,o=A", assertion % 'cn=""B"",o=A'] + ["1$cn=B,o=A"] * (
        attribute == CERTIFICATE)
    answers = set()
    try:
        for text in texts + [mutated_text(chance.choice(texts), chance) for _ in range(MUTATIONS)]:
            term = extensible(attribute, rule, text)
            answers.add(tuple(bool(anonymous.search_s(dn, ldap.SCOPE_BASE, filter, ["1.1"]))
                              for filter in (term, f"(!{term})")))
            # In a name, slapd normalizes a value as an assertion.
            server.dns(f"(seeAlso={escape(attribute[:-7] + '=' + ldap.dn.escape_dn_chars(text))})")
    finally:
        server.admin.delete_s(dn)
    assert answers == {(True, False), (False, True), (False, False)}


@pytest.mark.parametrize("serial, spellings", [
    (0, ["0", "0x0", "'0'H"]), (10, ["10", "0xa", "0X0A", "'0A'H"]), (128, ["128", "'80'H"]),
    (65408, ["65408", "0xFF80"]), (-256, ["-256"]), (2**159, [str(2**159), hex(2**159)]),
])
def test_the_spellings_of_a_serial_number(server, serial, spellings):
    dn = store(server, "serial", {CERTIFICATE: pki.certificate(serial, issuer=name(("o", "A")))})
    try:
        for text in spellings:
            for assertion in (f'{{ serialNumber {text}, issuer rdnSequence:"o=a" }}',
                              f'{{ISSUER "O=A" ,serialnumber  {text}}}'):
                assert labels(server, f"(userCertificate={assertion})") == {"serial"}, assertion
    finally:
        server.admin.delete_s(dn)


PEM = ssl.DER_cert_to_PEM_cert(pki.certificate())
PEM_CRL = ssl.DER_cert_to_PEM_cert(pki.crl()).replace("CERTIFICATE", "X509 CRL")


@pytest.mark.parametrize("attribute, value, reason", [
    (CERTIFICATE, PEM, 'is PEM, and DER is needed; convert it with "openssl x509 -in FILE'),
    (CERTIFICATE, "Bag Attributes\r\n" + PEM, "is PEM, and DER is needed"),
    (CRL, PEM_CRL, 'is PEM, and DER is needed; convert it with "openssl crl -in FILE -outform'),
    (GRANT, PEM.replace("CERT", "ATTRIBUTE CERT"), "is PEM, and DER is needed"),
    ("crossCertificatePair;binary", PEM, "is PEM, and DER is needed"),
    (CERTIFICATE, base64.b64encode(pki.certificate()), "is base64, and DER is needed"),
    (CRL, base64.encodebytes(pki.crl()), 'convert it with "base64 -d"'),
    (CERTIFICATE, base64.b64encode(PEM.encode()), "is base64 of PEM, and DER is needed"),
    (CERTIFICATE, pki.certificate() * 2, "bytes follow the end of a certificate"),
    (CERTIFICATE, pki.crl(), "expected a certificate in DER"),
    (CERTIFICATE, pki.certificate(pki.tlv(2, b"\0\1")), "serial number has a needless first octet"),
    (LIST, pki.crl(this_update=pki.tlv(0x17)), "expected thisUpdate"),
], ids=lambda each: each[:20])
def test_a_refusal_says_why(server, attribute, value, reason):
    with pytest.raises(ldap.INVALID_SYNTAX) as refusal:
        store(server, "refused", {attribute: value})
    assert reason in refusal.value.args[0]["info"]


def test_slapadd_names_pem(make_slapd):
    """slapd has stored such a CRL unchecked, and a backup of it must load."""
    server = make_slapd(start=False)
    entry = {**SUFFIX_ENTRY, "objectClass": [*SUFFIX_ENTRY["objectClass"], "extensibleObject"]}
    refused = server.slapadd(ldif(SUFFIX, {**entry, CERTIFICATE: PEM}), check=False)
    assert refused.returncode and "is PEM, and DER is needed" in refused.stderr
    warning = server.slapadd(ldif(SUFFIX, {**entry, CRL: PEM_CRL})).stderr
    assert "cannot be searched" in warning and "is PEM, and DER is needed" in warning
