"""RFC 4523's rules: on generated values, on real ones, and in docs/x509-rules.md."""

import re
from datetime import datetime

import ldap
import pytest
from asn1crypto import crl as asn1_crl
from asn1crypto import x509

import pki
from harness import TOP, component_filter, extensible
from indexing import MONITOR, OVERLAY, counted
from pki import (CERTIFICATE, CRL, directory_name, explicit, extension, implicit, integer, labels,
                 name, octets, oid, sequence, store, tlv)

PAGE = (TOP / "docs/x509-rules.md").read_text()
PAIR, ALGORITHM = "crossCertificatePair;binary", "supportedAlgorithms;binary"
POLICY, ANY_POLICY, UPN = "1.3.6.1.4.1.32473.1", "2.5.29.32.0", "1.3.6.1.4.1.311.20.2.3"
CA = 'rdnSequence:"cn=Example CA,o=Example,c=US"'
EXAMPLE = name(("c", "US"), ("o", "Example"))


def policies(*oids):
    return extension("2.5.29.32", sequence(*(sequence(oid(each)) for each in oids)))


def key_period(start, end):
    return extension("2.5.29.16", sequence(start and tlv(0x80, start), end and tlv(0x81, end)))


def point(point_name=None, reasons=None):
    return extension("2.5.29.28", sequence(explicit(0, point_name),
                                           reasons and implicit(3, pki.bits(reasons))))


def with_names(serial, *names):
    return pki.certificate(serial, extensions=[pki.subject_alt_name(*names)])


AUTHORITY_KEY = extension("2.5.29.35", sequence(
    tlv(0x80, b"\x0c\x0d"), tlv(0xA1, directory_name(EXAMPLE), pki.email("Ca@example.com")),
    integer(7, 0x82)))
FULL = pki.certificate(4660, extensions=[
    extension("2.5.29.14", octets(b"\x0a\x0b")), AUTHORITY_KEY, pki.key_usage("101"),
    key_period(b"20250101000000Z", b"20270101000000Z"), policies(POLICY, POLICY + ".1"),
    pki.subject_alt_name(pki.email("ann@example.com"), pki.upn("ann@example.com")),
    extension("2.5.29.30", sequence(
        tlv(0xA0, sequence(directory_name(EXAMPLE), integer(1, 0x80), integer(2, 0x81))),
        tlv(0xA1, sequence(directory_name(name(("c", "US"), ("o", "Example"), ("ou", "X"))))))),
])
CERTIFICATES = {
    "full": FULL,
    "bare": pki.certificate(1, version=1, issuer=EXAMPLE, subject=EXAMPLE, key=pki.ec_key(),
                            not_before="500101000000Z", not_after="20500101000000Z"),
    "any": pki.certificate(2, extensions=[
        policies(ANY_POLICY), key_period(None, b"20210101000000Z"), pki.key_usage("000001"),
        extension("2.5.29.35", sequence(tlv(0x80, b"\x0c\x0d"))),
        pki.subject_alt_name(tlv(0x88, oid("1.2.3")[2:]))]),
}
RELATIVE = implicit(1, pki.rdn(("cn", "Part")))
PART = directory_name(name(("c", "US"), ("o", "Example"), ("cn", "Example CA"), ("cn", "Part")))
CRLS = {
    "full": pki.crl(this_update="260101000000Z", next_update="270101000000Z", extensions=[
        extension("2.5.29.20", integer(7)), AUTHORITY_KEY,
        point(tlv(0xA0, pki.uri("http://example.com/ca.crl"), PART), "011")]),
    "bare": pki.crl(issuer=EXAMPLE),
    "relative": pki.crl(next_update="20500101000000Z", extensions=[
        extension("2.5.29.20", integer(2**70)), point(RELATIVE)]),
    "reasons": pki.crl(extensions=[point(None, "00001")]),
}
PAIRS = {"full": pki.certificate_pair(FULL, CERTIFICATES["bare"]),
         "bare": pki.certificate_pair(None, FULL)}
ALGORITHMS = {
    "full": pki.supported_algorithm(pki.SIGNATURE_ALGORITHM, "1"),
    "bare": pki.supported_algorithm(pki.algorithm("sha256WithRSAEncryption")),
    "curve": pki.supported_algorithm(pki.algorithm("1.2.840.10045.2.1", oid("1.3.132.0.34"))),
}


def load(server, *groups):
    """Groups are (attribute, {label: value})."""
    for label in {label for _, values in groups for label in values}:
        store(server, label, {attribute: values[label] for attribute, values in groups
                              if label in values})
    return server


@pytest.fixture(scope="module")
def server(make_module_slapd):
    return load(make_module_slapd(), (CERTIFICATE, CERTIFICATES), (CRL, CRLS), (PAIR, PAIRS),
                (ALGORITHM, ALGORITHMS))


def as_item(attribute, rule, assertion):
    return component_filter(attribute, f"item:{{ rule {rule}, value {assertion} }}")


def matches(server, attribute, rule, assertion):
    """The labels that match, which are the same in a component filter."""
    found = labels(server, extensible(attribute, rule, assertion))
    assert labels(server, as_item(attribute, rule, assertion)) == found
    return found


def certificates(server, components):
    return matches(server, CERTIFICATE, "certificateMatch", f"{{ {components} }}")


def crls(server, components):
    return matches(server, CRL, "certificateListMatch", f"{{ {components} }}")


@pytest.mark.parametrize("components, expected", [
    ("", "full bare any"),
    ("serialNumber 4660", "full"),
    ("serialNumber -1", ""),
    ('issuer rdnSequence:"CN=example  ca,O=EXAMPLE,C=us"', "full any"),
    ('issuer rdnSequence:"o=Example,c=US"', "bare"),
    ('subject rdnSequence:"cn=Subject,o=Example,c=US"', "full any"),
    (f"serialNumber 1, issuer {CA}", ""),
    ("subjectKeyIdentifier '0A0B'H", "full"),
    ("subjectKeyIdentifier '0A'H", ""),
    ("authorityKeyIdentifier { }", "full any"),
    ("authorityKeyIdentifier { keyIdentifier '0C0D'H }", "full any"),
    ("authorityKeyIdentifier { keyIdentifier '0C0D'H, authorityCertSerialNumber 7 }", "full"),
    ("authorityKeyIdentifier { authorityCertSerialNumber 8 }", ""),
    ('authorityKeyIdentifier { authorityCertIssuer { rfc822Name:"Ca@EXAMPLE.com",'
     ' directoryName:rdnSequence:"o=example,c=us" } }', "full"),
    ('authorityKeyIdentifier { authorityCertIssuer { rfc822Name:"ca@example.com",'
     ' directoryName:rdnSequence:"o=example,c=us" } }', ""),
    ('authorityKeyIdentifier { authorityCertIssuer { rfc822Name:"Ca@example.com" } }', ""),
    ('certificateValid utcTime:"200101000000Z"', "full bare any"),
    ('certificateValid utcTime:"191231235959Z"', "bare"),
    ('certificateValid generalizedTime:"20300101010000+0100"', "full bare any"),
    ('certificateValid generalizedTime:"20300101000000.5Z"', "bare"),
    ('certificateValid generalizedTime:"19491231235959Z"', ""),
    ('privateKeyValid "20270101000000Z"', "full bare"),
    ('privateKeyValid "20240101000000Z"', "bare"),
    ('privateKeyValid "19000101000000Z"', "bare any"),
    ("subjectPublicKeyAlgID 1.2.840.10045.2.1", "bare"),
    ("keyUsage { digitalSignature, keyEncipherment }", "full bare"),
    ("keyUsage { digitalSignature, decipherOnly }", "bare"),
    ("keyUsage '0000010'B", "bare any"),
    ("keyUsage { }", "full bare any"),
    ("subjectAltName builtinNameForm:rfc822Name", "full"),
    ("subjectAltName builtinNameForm:registeredId", "any"),
    ("subjectAltName builtinNameForm:dNSName", ""),
    (f"subjectAltName otherNameForm:{UPN}", "full"),
    ("subjectAltName otherNameForm:1.2.3", ""),
    (f"policy {{ 1.2.3, {POLICY}.1 }}", "full any"),
    ("policy { 1.2.3 }", "any"),
    ("policy { anyPolicy }", "full any"),
    ('pathToName rdnSequence:"cn=a,o=example,c=us"', "full bare any"),
    ('pathToName rdnSequence:"cn=a,ou=b,o=example,c=us"', "full bare any"),
    ('pathToName rdnSequence:""', "full bare any"),
    ('pathToName rdnSequence:"o=example,c=us"', "bare any"),
    ('pathToName rdnSequence:"cn=a,ou=b,ou=c,o=example,c=us"', "bare any"),
    ('pathToName rdnSequence:"cn=a,ou=x,o=example,c=us"', "bare any"),
    ('pathToName rdnSequence:"cn=a,o=other,c=us"', "bare any"),
])
def test_certificate_match(server, components, expected):
    assert certificates(server, components) == set(expected.split())
    refused = extensible(CERTIFICATE, "certificateMatch", f"{{ {components} }}")
    assert labels(server, f"(&(userCertificate=*)(!{refused}))") == (
        set(CERTIFICATES) - set(expected.split()))


@pytest.mark.parametrize("components, expected", [
    (f"issuer {CA}", "full relative reasons"),
    ("minCRLNumber 7", "full relative"),
    ("minCRLNumber 8", "relative"),
    ("maxCRLNumber 7", "full"),
    ("minCRLNumber 0, maxCRLNumber 6", ""),
    ("reasonFlags { keyCompromise, certificateHold }", "full bare relative"),
    ("reasonFlags { superseded }", "bare relative reasons"),
    ('dateAndTime utcTime:"260101000000Z"', "full relative"),
    ('dateAndTime utcTime:"251231235959Z"', "relative"),
    ('dateAndTime generalizedTime:"20270101000000Z"', "relative"),
    ('distributionPoint fullName:{ dNSName:"a",'
     ' uniformResourceIdentifier:"HTTP://Example.COM/ca.crl" }', "full"),
    ('distributionPoint fullName:{ uniformResourceIdentifier:"http://example.com/CA.crl" }', ""),
    ('distributionPoint nameRelativeToCRLIssuer:"cn=part"', "full relative"),
    ('distributionPoint nameRelativeToCRLIssuer:"cn=other"', ""),
    ('distributionPoint fullName:{ directoryName:rdnSequence:'
     '"cn=Part,cn=Example CA,o=Example,c=US" }', "full relative"),
    (f"distributionPoint fullName:{{ directoryName:{CA} }}", ""),
    ("authorityKeyIdentifier { keyIdentifier '0C0D'H }", "full"),
])
def test_certificate_list_match(server, components, expected):
    assert crls(server, components) == set(expected.split())


EXACT = f"{{ serialNumber 4660, issuer {CA} }}"


@pytest.mark.parametrize("attribute, rule, components, expected", [
    (CERTIFICATE, "certificateExactMatch", EXACT[2:-2], "full"),
    (CRL, "certificateListExactMatch", f'issuer {CA}, thisUpdate utcTime:"260101000000Z"', "full"),
    (PAIR, "certificatePairExactMatch", f"issuedToThisCAAssertion {EXACT}", "full"),
    (PAIR, "certificatePairExactMatch", f"issuedByThisCAAssertion {EXACT}", "bare"),
    (PAIR, "certificatePairExactMatch",
     f"issuedToThisCAAssertion {EXACT}, issuedByThisCAAssertion {EXACT}", ""),
    (PAIR, "certificatePairMatch", "issuedToThisCAAssertion { }", "full"),
    (PAIR, "certificatePairMatch", "issuedByThisCAAssertion { keyUsage { cRLSign } }", "full"),
    (PAIR, "certificatePairMatch", "", ""),
    (ALGORITHM, "algorithmIdentifierMatch", "algorithm 1.2.840.113549.1.1.11", "bare"),
    (ALGORITHM, "2.5.13.40", "algorithm 1.2.840.113549.1.1.11, parameters NULL", "full"),
    (ALGORITHM, "2.5.13.40", "algorithm 1.2.840.10045.2.1, parameters namedCurve:1.3.132.0.34",
     "curve"),
    (ALGORITHM, "2.5.13.40", "algorithm 1.2.840.10045.2.1, parameters namedCurve:1.3.132.0.35", ""),
])
def test_other_rules(server, attribute, rule, components, expected):
    assertion = f"{{ {components} }}"
    assert labels(server, as_item(attribute, rule, assertion)) == set(expected.split())
    if attribute not in (CERTIFICATE, CRL):
        assert labels(server, extensible(attribute, rule, assertion)) == set(expected.split())


@pytest.mark.parametrize("assertion", [
    "", "{ serialnumber 1 }", "{ authorityKeyIdentifier { keyId '00'H } }", "{ policy { } }",
    "{ keyUsage { }, serialNumber 1 }", '{ certificateValid utcTime:"2601010000" }',
    "{ policy { " + ", ".join(["anyPolicy"] * 1025) + " } }", "{" * 100000, "0",
    "{ } }, item:{ rule presentMatch, value NULL",
], ids=lambda text: text[:30])
def test_bad_assertions_are_undefined(server, assertion):
    filter = extensible(CERTIFICATE, "certificateMatch", assertion)
    assert labels(server, f"(&(userCertificate=*)(|{filter}(!{filter})))") == set()


@pytest.mark.parametrize("assertion", ["{ serialnumber 1 }",
                                       "{ authorityKeyIdentifier { keyId '00'H } }"])
def test_misspelt_component_is_undefined_in_an_item_too(server, assertion):
    filter = as_item(CERTIFICATE, "certificateMatch", assertion)
    assert labels(server, f"(&(userCertificate=*)(|{filter}(!{filter})))") == set()


def test_without_an_attribute(server):
    assert labels(server, extensible("", "certificateMatch", "{ serialNumber 2 }")) == {"any"}


def test_broken_extensions_are_undefined(make_slapd):
    server = load(make_slapd(), (CERTIFICATE, {
        "twice": pki.certificate(extensions=[pki.key_usage("1"), pki.key_usage("1")]),
        "wrong": pki.certificate(extensions=[extension("2.5.29.15", integer(1))]),
        "cut": pki.certificate(extensions=[extension("2.5.29.15", b"\x03\x05")])}))
    filter = extensible(CERTIFICATE, "certificateMatch", "{ keyUsage { digitalSignature } }")
    assert labels(server, f"(|{filter}(!{filter}))") == set()
    assert certificates(server, "serialNumber 1") == {"twice", "wrong", "cut"}


def test_name_constraints_of_each_form(make_slapd):
    server = load(make_slapd(), (CERTIFICATE, {
        "dns": with_names(1, pki.dns("a.B.example.com")),
        "mail": with_names(2, pki.email("Ann@mail.example.com")),
        "uri": with_names(3, pki.uri("https://ann@www.example.com:8/x@y")),
        "urn": with_names(4, pki.uri("urn:example:a")),
        "ip4": with_names(5, tlv(0x87, bytes([192, 0, 2, 9]))),
        "ip6": with_names(6, tlv(0x87, bytes.fromhex("20010db8") + bytes(12))),
        "upn": with_names(7, pki.upn("ann@example.com"))}))
    everyone = certificates(server, "")
    for base, inside, outside in [
        ('dNSName:"b.EXAMPLE.com"', "dns", ""), ('dNSName:".example.com"', "dns", ""),
        ('dNSName:""', "dns", ""), ('dNSName:"ample.com"', "", "dns"),
        ('dNSName:".a.b.example.com"', "", "dns"), ('dNSName:"com", maximum 2', "", "dns"),
        ('dNSName:"com", minimum 3', "dns", ""), ('rfc822Name:"Ann@MAIL.example.com"', "mail", ""),
        ('rfc822Name:"ann@mail.example.com"', "", "mail"), ('rfc822Name:"example.com"', "", "mail"),
        ('uniformResourceIdentifier:"www.example.com"', "uri", ""),
        ('uniformResourceIdentifier:"example.com"', "", "uri"),
        ("iPAddress:'C0000200FFFFFF00'H", "ip4", "ip6"),
        ("iPAddress:'C0000200FFFFFFF8'H", "", "ip4 ip6"),
        (f"iPAddress:'{'20010DB8':0<32}{'F' * 8:0<32}'H", "ip6", "ip4"),
        (f'otherName:{{ type-id {UPN}, value "ann@example.com" }}', "upn", ""),
        ('otherName:{ type-id 1.2.3, value "x" }', "", ""),
    ]:
        defined = everyone - ({"urn"} if base.startswith("uniform") else set())
        for kind, refused in ("permitted", outside), ("excluded", inside):
            found = certificates(server, f"nameConstraints {{ {kind}Subtrees {{ {{ base {base} }}"
                                 " } }")
            assert found == defined - set(refused.split()), (kind, base)


def test_as_equality_rules(make_slapd):
    server = make_slapd(schema="attributetype ( 1.3.6.1.4.1.32473.2.1 NAME 'pair' EQUALITY"
                        " certificatePairExactMatch SYNTAX 1.3.6.1.4.1.1466.115.121.1.10 )")
    dn = store(server, "a", {"pair;binary": list(PAIRS.values())})
    assertion = f"{{ issuedToThisCAAssertion {EXACT} }}"
    assert labels(server, f"(pair={assertion})") == {"a"}
    assert server.admin.compare_s(dn, "pair;binary", assertion.encode())
    with pytest.raises(ldap.TYPE_OR_VALUE_EXISTS):
        server.modify(dn, (ldap.MOD_ADD, "pair;binary", PAIRS["full"]))
    server.modify(dn, (ldap.MOD_DELETE, "pair;binary", PAIRS["full"]))
    assert labels(server, f"(pair={assertion})") == set()


def test_an_attribute_of_the_assertion_syntax(make_slapd):
    """slapd allows this definition, though the rule can say nothing of such values."""
    server = make_slapd(schema="attributetype ( 1.3.6.1.4.1.32473.2.1 NAME 'wanted'"
                        " EQUALITY certificateMatch SYNTAX 1.3.6.1.1.15.2 )")
    dn = store(server, "a", {"wanted": ["{ }", "{ serialNumber 1 }"]})
    server.modify(dn, (ldap.MOD_DELETE, "wanted", "{ }"))
    assert server.search("(wanted=*)")[dn]["wanted"] == [b"{ serialNumber 1 }"]
    assert labels(server, "(wanted={ })") == set()


def test_examples_on_the_page(server):
    filters = re.findall(r"^\(.*\)$", PAGE, re.M)
    assert len(filters) == 8
    for filter in filters:
        assert "full" in labels(server, filter), filter
    for heading, search, count in ("Certificates", certificates, 13), ("CRLs", crls, 7):
        section = PAGE.split(f"\n## {heading}\n")[1].split("\n## ")[0]
        rows = re.findall(r"^\| `(\w+)` \| `(.*?)` \|", section, re.M)
        assert len(rows) == count
        assert "full" in search(server, ", ".join(map(" ".join, rows)))


def test_each_listed_index_narrows_a_search(make_slapd):
    rows = re.findall(r"^\| .*? \| (.*) \| `(.*)` \|$", PAGE.split("\n## Indexes\n")[1], re.M)
    rules = {reference: rule for references, rule in rows
             for reference in re.findall(r"`(.*?)`", references)}
    valid, key = 'utcTime:"260601000000Z"', "authorityKeyIdentifier"
    certificate = CERTIFICATE, "certificateMatch", "tbsCertificate.", "extensions"
    crl = CRL, "certificateListMatch", "tbsCertList.", "crlExtensions"
    cases = [
        (certificate, "serialNumber", "serialNumber 4660"),
        (certificate, "issuer", f"issuer {CA}"),
        (certificate, "subject", 'subject rdnSequence:"cn=subject,o=example,c=us"'),
        (certificate, "EXT(14)", "subjectKeyIdentifier '0A0B'H"),
        (certificate, "EXT(35).keyIdentifier", f"{key} {{ keyIdentifier '0C0D'H }}"),
        (certificate, "validity.notBefore", f"certificateValid {valid}"),
        (certificate, "validity.notAfter", f"certificateValid {valid}"),
        (certificate, "subjectPublicKeyInfo.algorithm.algorithm",
         "subjectPublicKeyAlgID rsaEncryption"),
        (certificate, "EXT(17).*.otherName.type-id", f"subjectAltName otherNameForm:{UPN}"),
        (certificate, "EXT(32).*.policyIdentifier", f"policy {{ {POLICY} }}"),
        (crl, "EXT(35).authorityCertSerialNumber", f"{key} {{ authorityCertSerialNumber 7 }}"),
        (crl, "thisUpdate", f"dateAndTime {valid}"),
        (crl, "nextUpdate", f"dateAndTime {valid}"),
        (crl, "EXT(20)", "minCRLNumber 7, maxCRLNumber 7"),
        ((PAIR, "certificatePairExactMatch", "issuedToThisCA.tbsCertificate.", ""),
         "serialNumber", f"issuedToThisCAAssertion {EXACT}"),
        ((ALGORITHM, "algorithmIdentifierMatch", "", ""), "algorithmIdentifier.algorithm",
         "algorithm sha256WithRSAEncryption, parameters NULL"),
    ]
    assert {reference for _, reference, _ in cases} == set(rules)
    for (attribute, rule, prefix, extensions), reference, components in cases:
        path = re.sub(r"EXT\((\d+)\)", extensions + r".*.extnValue.content.(2.5.29.\1)", reference)
        index = f"gser-index {attribute.split(';')[0]} {prefix}{path} {rules[reference]}"
        server = make_slapd(database=[*OVERLAY, index, *MONITOR])
        load(server, (CERTIFICATE, CERTIFICATES), (CRL, CRLS), (PAIR, PAIRS),
             (ALGORITHM, ALGORITHMS))
        found, counter = counted(server, extensible(attribute, rule, f"{{ {components} }}"))
        assert "full" in found and counter == "Indexed", index
        server.stop()


# NIST's PKITS


@pytest.fixture(scope="module")
def pkits(make_module_slapd):
    return load(make_module_slapd(), (CERTIFICATE, pki.pkits("certs")), (CRL, pki.pkits("crls")))


def gser_name(parsed):
    return 'rdnSequence:"%s"' % ",".join(
        "+".join(f"{pair['type'].dotted}=#{pair['value'].dump().hex()}" for pair in rdn)
        for rdn in reversed(list(parsed.chosen)))


def gser_constraints(constraints):
    def base(general):
        if general.name == "directory_name":
            return "directoryName:" + gser_name(general.chosen)
        form = {"rfc822_name": "rfc822Name", "dns_name": "dNSName",
                "uniform_resource_identifier": "uniformResourceIdentifier"}[general.name]
        return f'{form}:"{general.chosen.contents.decode()}"'

    return "{ %s }" % ", ".join(
        kind + "Subtrees { %s }" % ", ".join(f"{{ base {base(each['base'])} }}" for each in trees)
        for kind in ("permitted", "excluded") if (trees := constraints[kind + "_subtrees"]))


def test_pkits_name_constraints(pkits):
    """A file's name says whether the constraints of the CAs above it allow its names."""
    parsed = {label: x509.Certificate.load(der) for label, der in pki.pkits("certs").items()}
    by_key = {each.key_identifier: label for label, each in parsed.items()}
    cases = [label for label in parsed if re.search("nameConstraintsTest", label, re.I)]
    assert len(cases) == 38
    for label in cases:
        subject, allowed, reachable = parsed[label], True, True
        above = by_key[subject.authority_key_identifier]
        while above != "TrustAnchorRootCertificate":
            if constraints := parsed[above].name_constraints_value:
                allowed &= label in certificates(
                    pkits, f"nameConstraints {gser_constraints(constraints)}")
            reachable &= above in certificates(pkits, f"pathToName {gser_name(subject.subject)}")
            above = by_key[parsed[above].authority_key_identifier]
        assert allowed == label.startswith("Valid"), label
        if allowed or ("DNname" in label and not subject.subject_alt_name_value):
            assert reachable == allowed, label


def test_pkits_certificates_agree_with_asn1crypto(pkits):
    parsed = {label: x509.Certificate.load(der) for label, der in pki.pkits("certs").items()}
    good, when = parsed["GoodCACert"], datetime.fromisoformat("2005-06-01T00:00+00:00")
    test_policy = "2.16.840.1.101.3.2.1.48.2"
    for components, wanted in [
        ("serialNumber 2", lambda c: c.serial_number == 2),
        (f"issuer {gser_name(good.subject)}", lambda c: c.issuer == good.subject),
        (f"subjectKeyIdentifier '{good.key_identifier.hex()}'H",
         lambda c: c.key_identifier == good.key_identifier),
        (f"authorityKeyIdentifier {{ keyIdentifier '{good.key_identifier.hex()}'H }}",
         lambda c: c.authority_key_identifier == good.key_identifier),
        ('certificateValid utcTime:"0506010000Z"',
         lambda c: c.not_valid_before <= when <= c.not_valid_after),
        ("subjectPublicKeyAlgID 1.2.840.10040.4.1", lambda c: c.public_key.algorithm == "dsa"),
        ("keyUsage { keyCertSign, cRLSign }", lambda c: c.key_usage_value is None
         or {"key_cert_sign", "crl_sign"} <= c.key_usage_value.native),
        ("subjectAltName builtinNameForm:dNSName",
         lambda c: any(each.name == "dns_name" for each in c.subject_alt_name_value or ())),
        (f"policy {{ {test_policy} }}", lambda c: any(
            each["policy_identifier"].dotted in (test_policy, ANY_POLICY)
            for each in c.certificate_policies_value or ())),
    ]:
        expected = {label for label, each in parsed.items() if wanted(each)}
        assert 0 < len(expected) < len(parsed), components
        assert certificates(pkits, components) == expected, components


def test_pkits_crls_agree_with_asn1crypto(pkits):
    parsed = {label: asn1_crl.CertificateList.load(der) for label, der in pki.pkits("crls").items()}
    when = datetime.fromisoformat("2020-06-01T00:00+00:00")

    def covers(crl, reason):
        point = crl.issuing_distribution_point_value
        reasons = point["only_some_reasons"].native if point is not None else None
        return reasons is None or reason in reasons

    for components, wanted in [
        ("minCRLNumber 2", lambda c: c.crl_number_value.native >= 2),
        ("maxCRLNumber 1", lambda c: c.crl_number_value.native <= 1),
        ("reasonFlags { keyCompromise }", lambda c: covers(c, "key_compromise")),
        ('dateAndTime utcTime:"2006010000Z"', lambda c: c["tbs_cert_list"]["this_update"].native
         <= when < c["tbs_cert_list"]["next_update"].native),
    ]:
        expected = {label for label, each in parsed.items() if wanted(each)}
        assert 0 < len(expected) < len(parsed), components
        assert crls(pkits, components) == expected, components
