"""Filters on every field and extension give the sets of values that asn1crypto does.

Each value is flattened into facts of the form (reference, rule, value). Every fact that holds
for some value is then asked as a filter, and must return exactly the values it holds for.
"""

from collections import defaultdict
from datetime import datetime

import ldap.dn
import pytest
from asn1crypto import cms, core, crl, x509

import generated
import pki
from filters import found, item, quoted
from pki import store

# Where asn1crypto's name, put in camel case, is not the RFC's.
RFC_NAMES = {
    "acInfo": "acinfo", "baseCertificateId": "baseCertificateID", "ca": "cA",
    "attCertValidityPeriod": "attrCertValidityPeriod", "crlIssuer": "cRLIssuer",
    "dnsName": "dNSName", "extnId": "extnID", "indirectCrl": "indirectCRL",
    "ipAddress": "iPAddress", "issuerUniqueId": "issuerUniqueID", "named": "namedCurve",
    "nameRelativeToCrlIssuer": "nameRelativeToCRLIssuer", "publicKey": "subjectPublicKey",
    "onlyContainsCaCerts": "onlyContainsCACerts", "registeredId": "registeredID",
    "subjectUniqueId": "subjectUniqueID", "typeId": "type-id", "": "rdnSequence",
    "forward": "issuedToThisCA", "reverse": "issuedByThisCA",
}
ORDERINGS = {"integerMatch": "integerOrderingMatch",
             "generalizedTimeMatch": "generalizedTimeOrderingMatch"}

# asn1crypto takes this tag for an explicit one; RFC 5755's module has IMPLICIT TAGS.
cms.V2Form._fields[1] = ("base_certificate_id", cms.IssuerSerial, {"implicit": 0, "optional": True})


class CertificatePair(core.Sequence):
    _fields = [("forward", x509.Certificate, {"explicit": 0, "optional": True}),
               ("reverse", x509.Certificate, {"explicit": 1, "optional": True})]


def rfc_name(name):
    first, *rest = name.split("_")
    camel = first + "".join(word.title() for word in rest)
    return RFC_NAMES.get(camel, camel)


def text_of(string):
    """Without asn1crypto's rewriting of hosts, addresses and URIs."""
    return string.contents.decode("ascii") if isinstance(string, core.IA5String) else string.native


def rdn_text(rdn):
    return "+".join(
        f"{pair['type'].dotted}=" + (ldap.dn.escape_dn_chars(pair["value"].native)
                                     if isinstance(pair["value"].native, str)
                                     else "#" + pair["value"].dump().hex()) for pair in rdn)


def bit_digits(value):
    digits = "".join(f"{byte:08b}" for byte in value.contents[1:])
    digits = digits[:len(digits) - value.contents[0]]
    return digits.rstrip("0") if getattr(value, "_map", None) else digits


def leaf(value):
    """(rule, what equal values share, GSER) for a value without components."""
    if isinstance(value, core.Boolean):
        return "booleanMatch", value.native, str(value.native).upper()
    if isinstance(value, core.Enumerated):
        return "allComponentsMatch", int(value), generated.REASONS[int(value)]
    if isinstance(value, core.Integer):
        return "integerMatch", int(value), str(int(value))
    if isinstance(value, core.ObjectIdentifier):
        return "objectIdentifierMatch", value.dotted, value.dotted
    if isinstance(value, core.AbstractTime):
        instant = value.native
        return "generalizedTimeMatch", instant, f'"{instant:%Y%m%d%H%M%S%z}"'
    if isinstance(value, core.AbstractString):
        text = text_of(value)
        return "caseExactMatch", " ".join(text.split()), quoted(text)
    if isinstance(value, core.Null):
        return "allComponentsMatch", None, "NULL"
    if isinstance(value, (core.BitString, core.OctetBitString, core.ParsableOctetBitString)):
        return "bitStringMatch", bit_digits(value), f"'{bit_digits(value)}'B"
    return "octetStringMatch", value.contents, f"'{value.contents.hex().upper()}'H"


def selector(record, field):
    """The select step that an open type needs after this field, or after its content."""
    deciding = {"extn_value": "extn_id", "parameters": "algorithm", "value": "type",
                "qualifier": "policy_qualifier_id", "values": "type"}.get(field)
    if isinstance(record, x509.AnotherName):
        deciding = "type_id" if field == "value" else None
    if field == "public_key" and isinstance(record[field], core.ParsableOctetString):
        return f".({record['algorithm']['algorithm'].dotted})"
    return f".({record[deciding].dotted})" if deciding in record._field_map else ""


def facts(value, path, select=""):
    """Yield (reference, rule, key, GSER) for a value and all that it holds."""
    if isinstance(value, core.Void):
        return
    if isinstance(value, core.Any):
        value = value.parsed
    is_string = isinstance(value, core.ParsableOctetString)
    if not is_string and not path.endswith(".values"):
        path, select = path + select, ""
    yield path, "presentMatch", None, "NULL"
    if isinstance(value, x509.Name):
        text = ",".join(rdn_text(rdn) for rdn in reversed(list(value.chosen)))
        yield path, "distinguishedNameMatch", value.hashable, quoted(text)
    if isinstance(value, x509.RelativeDistinguishedName):
        yield path, "rdnMatch", value.hashable, quoted(rdn_text(value))
    if isinstance(value, x509.DirectoryString):
        yield path, *leaf(value.chosen)
    elif isinstance(value, core.Choice):
        if isinstance(value, (x509.Time, x509.DisplayText)):
            yield path, *leaf(value.chosen)
        yield from facts(value.chosen, f"{path}.{rfc_name(value.name)}")
    elif isinstance(value, core.SequenceOf):
        yield f"{path}.0", "integerMatch", len(value), str(len(value))
        for member in value:
            yield from facts(member, f"{path}.*", select)
        if len(value) and isinstance(value, x509.RDNSequence):
            for step, rdn in ("1", value[0]), ("-1", value[len(value) - 1]):
                yield f"{path}.{step}", "rdnMatch", rdn.hashable, quoted(rdn_text(rdn))
    elif isinstance(value, core.Sequence):
        for field in value:
            yield from facts(value[field], f"{path}.{rfc_name(field)}", selector(value, field))
    else:
        yield path, *leaf(value)
        if is_string and value._parsed:
            yield from facts(value.parsed, f"{path}.content", select)


def compare(server, attribute, kind, values):
    """Ask every fact about the values; return the references that were asked."""
    holders, spelling = defaultdict(lambda: defaultdict(set)), {}
    for label, der in values.items():
        store(server, label, {f"{attribute};binary": der})
        for path, rule, key, gser in facts(kind.load(der), ""):
            holders[path[1:] or None, rule][key].add(label)
            spelling[path[1:] or None, rule, key] = gser
    wrong = []

    def check(assertion, expected):
        answer = found(server, attribute, assertion)
        if answer != expected:
            wrong.append((assertion[:300], sorted(answer - expected)[:3],
                          sorted(expected - answer)[:3]))

    for (path, rule), by_key in holders.items():
        for key, expected in by_key.items():
            assertion = item(path, rule, spelling[path, rule, key])
            check(assertion, expected)
        check(f"not:{assertion}", set(values) - expected)
        if rule in ORDERINGS:
            keys = sorted(by_key)
            for bound in {keys[0], keys[len(keys) // 2], keys[-1]}:
                assert isinstance(bound, (int, datetime))
                check(item(path, ORDERINGS[rule], spelling[path, rule, bound]),
                      {label for key in keys if key < bound for label in by_key[key]})
    assert not wrong, "\n".join(map(str, wrong[:20]))
    return {path for path, _ in holders}


def numbered(values):
    return {str(number): der for number, der in enumerate(values)}


def test_system_roots(make_slapd):
    roots = numbered(pki.system_roots().values())
    assert len(compare(make_slapd(), "cACertificate", x509.Certificate, roots)) > 60


def test_pkits_certificates(make_slapd):
    values = pki.pkits("certs")
    assert len(compare(make_slapd(), "userCertificate", x509.Certificate, values)) > 120


def test_pkits_crls(make_slapd):
    values = pki.pkits("crls")
    assert len(compare(make_slapd(), "certificateRevocationList", crl.CertificateList, values)) > 60


@pytest.mark.parametrize("attribute, kind, values, extensions", [
    ("userCertificate", x509.Certificate, generated.CERTIFICATES,
     [9, 14, 15, 16, 17, 18, 19, 30, 31, 32, 33, 35, 36, 37, 46, 54]),
    ("certificateRevocationList", crl.CertificateList, generated.CRLS,
     [18, 20, 21, 23, 24, 27, 28, 29, 35, 46]),
    ("crossCertificatePair", CertificatePair, generated.PAIRS, [17]),
    ("attributeCertificateAttribute", cms.AttributeCertificateV2,
     generated.ATTRIBUTE_CERTIFICATES[1:], []),
    ("grant", cms.AttributeCertificateV2, generated.ATTRIBUTE_CERTIFICATES, []),
], ids=["certificates", "crls", "pairs", "attribute certificates", "with an issuerName"])
def test_generated(make_slapd, config_form, attribute, kind, values, extensions):
    server = make_slapd(config_form, schema=[
        "include /etc/ldap/schema/pmi.schema",
        "attributetype ( 1.3.6.1.4.1.32473.2.1 NAME 'grant'"
        " SYNTAX 1.3.6.1.4.1.4203.666.11.10.2.1 )"])
    asked = " ".join(filter(None, compare(server, attribute, kind, numbered(values))))
    assert [number for number in extensions if f"(2.5.29.{number})" not in asked] == []
