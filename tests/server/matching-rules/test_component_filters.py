"""RFC 3687's rules, references and logic, each with its truth value for one known certificate."""

import pytest

import pki
from filters import (FALSE, TRUE, UNDEFINED, all_of, any_of, extension, found, item, truth,
                     truth_of_filter)
from harness import component_filter, extensible
from pki import CERTIFICATE, integer, octets, oid, sequence, store

PRIVATE = "1.3.6.1.4.1.32473"
SUBJECT = pki.name(
    ("c", "US"), ("o", pki.teletex("Café  Müller")), [("ou", "Sales"), ("ou", "East")],
    ("2.5.4.20", pki.printable("+1 555-0100")), ("2.5.4.24", pki.numeric("12 345")),
    (f"{PRIVATE}.9", pki.integer(42)), ("cn", pki.bmp("Ann Lee")))
SAMPLE = pki.certificate(
    1000, subject=SUBJECT, not_before="500101000000Z", not_after="20500101000000Z",
    subject_uid="10100", extensions=[
        pki.basic_constraints(ca=False, critical=None),
        pki.key_usage("101"),
        pki.extension("subjectKeyIdentifier", octets(bytes.fromhex("0102A0FF")), critical=False),
        pki.subject_alt_name(pki.email("Ann@Example.com"), pki.dns("a.example"),
                             pki.upn("Ann@Corp"), pki.smtp_utf8_mailbox("安@example.com")),
        pki.ext_key_usage("serverAuth", "clientAuth"),
        pki.extension(f"{PRIVATE}.8", pki.utf8("Private")),
    ])

SERIAL = "tbsCertificate.serialNumber"
RDNS = "tbsCertificate.subject.rdnSequence"
CN, ORGANIZATION, PHONE, DIGITS = (f"{RDNS}.*.*.value.({kind})"
                                   for kind in ("cn", "o", "telephoneNumber", "x121Address"))
EXTENSIONS = "tbsCertificate.extensions"
MAIL = extension("subjectAltName", "*.rfc822Name")
KEY_ID = extension("subjectKeyIdentifier")
START, END = "tbsCertificate.validity.notBefore", "tbsCertificate.validity.notAfter"
NAME = (f'"cn=ann lee,{PRIVATE}.9=#02012A,x121Address=12345,telephoneNumber=\\+15550100,'
        'ou=east+ou=sales,o=CAFÉ MÜLLER,c=us"')

YES, NO = item(SERIAL, "integerMatch", 1000), item(SERIAL, "integerMatch", 1)
UNKNOWN = item(SERIAL, "noSuchMatch", 1)


@pytest.fixture(scope="module")
def server(make_module_slapd, config_form):
    server = make_module_slapd(config_form)
    store(server, "sample", {CERTIFICATE: SAMPLE})
    return server


def value(server, assertion):
    return truth(server, "sample", "userCertificate", assertion)


# Section 3.2.3, with the OIDs of RFC 4517 and X.520: reference, a true value and a false one.
RULES = [
    ("bitStringMatch", "2.5.13.16", "tbsCertificate.subjectUniqueID", "'10100'B", "'101'B"),
    ("booleanMatch", "2.5.13.13", f"{EXTENSIONS}.2.critical", "TRUE", "FALSE"),
    ("caseIgnoreMatch", "2.5.13.2", CN, '" ann  LEE"', '"annlee"'),
    ("caseIgnoreOrderingMatch", "2.5.13.3", CN, '"ANN LEF"', '"ann lee"'),
    ("caseIgnoreSubstringsMatch", "2.5.13.4", CN, '{ initial:"A", any:"n l", final:"E" }',
     '{ initial:"ann l", final:"lee" }'),
    ("caseExactMatch", "2.5.13.5", ORGANIZATION, '"Café Müller"', '"café müller"'),
    ("caseExactOrderingMatch", "2.5.13.6", CN, '"a"', '"ANN LEF"'),
    ("caseExactSubstringsMatch", "2.5.13.7", CN, '{ any:"Le" }', '{ any:"le" }'),
    ("caseIgnoreIA5Match", "1.3.6.1.4.1.1466.109.114.2", MAIL, '"ann@example.COM"', '"ann"'),
    ("caseExactIA5Match", "1.3.6.1.4.1.1466.109.114.1", MAIL, '"Ann@Example.com"',
     '"ann@example.com"'),
    ("distinguishedNameMatch", "2.5.13.1", RDNS, NAME, '"c=US"'),
    ("generalizedTimeMatch", "2.5.13.27", f"{END}.generalTime", '"2050010101+0100"',
     '"20500101000000.1Z"'),
    ("generalizedTimeOrderingMatch", "2.5.13.28", END, '"20500101000000.001Z"',
     '"20500101000000Z"'),
    ("integerMatch", "2.5.13.14", SERIAL, "1000", "-1000"),
    ("integerOrderingMatch", "2.5.13.15", SERIAL, "1001", "1000"),
    ("numericStringMatch", "2.5.13.8", DIGITS, '"1 2345"', '"1234"'),
    ("numericStringOrderingMatch", "2.5.13.9", DIGITS, '"2"', '"100000"'),
    ("numericStringSubstringsMatch", "2.5.13.10", DIGITS, '{ any:"23" }', '{ final:"4" }'),
    ("objectIdentifierMatch", "2.5.13.0", f"{EXTENSIONS}.1.extnID", "2.5.29.19", "2.5.29"),
    ("octetStringMatch", "2.5.13.17", KEY_ID, "'0102A0FF'H", "'0102A0'H"),
    ("octetStringOrderingMatch", "2.5.13.18", KEY_ID, "'0102A0FF00'H", "'01027F'H"),
    ("octetStringSubstringsMatch", "2.5.13.19", KEY_ID, "{ initial:'01'H, final:'A0FF'H }",
     "{ any:'10'H }"),
    ("presentMatch", "1.2.36.79672281.1.13.5", CN, "NULL", None),
    ("rdnMatch", "1.2.36.79672281.1.13.3", f"{RDNS}.3", '"ou=east+ou=sales"', '"ou=east"'),
    ("telephoneNumberMatch", "2.5.13.20", PHONE, '"+1-555 01 00"', '"15550100"'),
    ("telephoneNumberSubstringsMatch", "2.5.13.21", PHONE, '{ any:"55 01" }', '{ any:"56" }'),
    ("uTCTimeMatch", "2.5.13.25", f"{START}.utcTime", '"5001010100+0100"', '"500101000001Z"'),
    ("uTCTimeOrderingMatch", "2.5.13.26", START, '"491231235959Z"', '"500101000000Z"'),
    ("allComponentsMatch", "1.2.36.79672281.1.13.6", CN, '"Ann Lee"', '"ann lee"'),
    ("directoryComponentsMatch", "1.2.36.79672281.1.13.7", CN, '"ann  lee"', '"ann"'),
    ("componentFilterMatch", "1.2.36.79672281.1.13.2", "tbsCertificate",
     item("serialNumber", "integerMatch", 1000), item("serialNumber", "integerMatch", 1)),
]


@pytest.mark.parametrize("name, rule_oid, reference, true, false", RULES,
                         ids=[rule[0] for rule in RULES])
def test_rule(server, name, rule_oid, reference, true, false):
    for rule in name, name.lower(), name.upper(), rule_oid:
        assert value(server, item(reference, rule, true)) == TRUE
        if false:
            assert value(server, item(reference, rule, false)) == FALSE
    if name not in ("presentMatch", "componentFilterMatch"):
        assert value(server, item("tbsCertificate.validity", name, true)) == UNDEFINED
    assert value(server, item(reference, name, "nonsense:{ 1 }")) == UNDEFINED


def present(reference, **options):
    return item(reference, "presentMatch", **options)


def same(reference, gser):
    return item(reference, "allComponentsMatch", gser)


def nested(reference, assertion):
    return item(reference, "componentFilterMatch", assertion)


def wrong_answers(server, cases):
    answers = [(assertion, value(server, assertion), expected) for expected, assertion in cases]
    return [answer for answer in answers if answer[1] != answer[2]]


def test_references(server):
    usage, names = extension("extKeyUsage"), extension("subjectAltName")
    assert wrong_answers(server, [
        (TRUE, present(None)),
        (FALSE, present("tbsCertificate.issuerUniqueID")),
        (TRUE, present(f"{START}.utcTime")),
        (FALSE, present(f"{START}.generalTime")),
        (TRUE, item(f"{usage}.1", "objectIdentifierMatch", "serverAuth")),
        (FALSE, item(f"{usage}.2", "objectIdentifierMatch", "serverAuth")),
        (TRUE, item(f"{usage}.-1", "objectIdentifierMatch", "CLIENTAUTH")),
        (TRUE, item(f"{usage}.-2", "objectIdentifierMatch", "id-kp-serverAuth")),
        (FALSE, present(f"{usage}.3")),
        (FALSE, present(f"{usage}.-3")),
        (FALSE, present(f"{usage}.{10**30}")),
        (TRUE, item(f"{usage}.0", "integerMatch", 2)),
        (TRUE, item(f"{RDNS}.*.0", "integerMatch", 2)),
        (FALSE, present(extension("certificatePolicies", "0"))),
        (TRUE, item(f"{RDNS}.*.*.type", "objectIdentifierMatch", "commonName")),
        (FALSE, present(f"{RDNS}.*.*.value.(sn)")),
        (TRUE, present(f"{RDNS}.*.*.value.(2.5.4.3)")),
        (TRUE, item(f"{names}.*.otherName.value.(userPrincipalName)", "caseIgnoreMatch",
                    '"ann@corp"')),
        (FALSE, item(f"{names}.*.otherName.value.(SmtpUTF8Mailbox)", "caseIgnoreMatch",
                     '"ann@corp"')),
        (TRUE, item(f"{names}.*.otherName.value.(1.3.6.1.5.5.7.8.9)", "caseExactMatch",
                    '"安@example.com"')),
        (TRUE, item("tbsCertificate.subjectPublicKeyInfo.subjectPublicKey.content.(rsaEncryption)"
                    ".publicExponent", "integerMatch", 65537)),
        (TRUE, item("tbsCertificate.version", "integerMatch", "v3")),
        (TRUE, item("tbsCertificate.subject", "distinguishedNameMatch", NAME)),
        *((UNDEFINED, present(reference)) for reference in [
            "nothing", "TBSCertificate", "tbsCertificate.", ".tbsCertificate", "1", "*",
            f"{SERIAL}.1", f"{SERIAL}.content", f"{usage}.0.1", f"{usage}.01", f"{usage}.-0",
            f"{usage}.first", f"{EXTENSIONS}.(2.5.29.19)", extension("noSuchExtension"),
            extension("2.5.29.19")[:-1], extension("2.5.29.19, 1"), f"{KEY_ID}.content",
        ]),
    ]) == []


def test_open_types(server):
    contents = f"{EXTENSIONS}.*.extnValue.content"
    assert wrong_answers(server, [
        # Without a select, types that lack the rest of the reference just do not match.
        (TRUE, item(f"{contents}.*.dNSName", "caseIgnoreMatch", '"A.example"')),
        (FALSE, item(f"{contents}.*.dNSName", "caseIgnoreMatch", '"b.example"')),
        (FALSE, item(f"{contents}.cA", "booleanMatch", "TRUE")),
        (FALSE, present(f"{contents}.permittedSubtrees")),
        (UNDEFINED, present(f"{contents}.noTypeHasThis")),
        # If the reference ends at the open type, a type that the rule does not suit is Undefined.
        (TRUE, item(f"{RDNS}.*.*.value", "caseIgnoreMatch", '"sales"')),
        (UNDEFINED, item(f"{RDNS}.*.*.value", "caseIgnoreMatch", '"nobody"')),
        (FALSE, item(f"{RDNS}.1.*.value", "caseIgnoreMatch", '"nobody"')),
        # A value of unknown type is matched by its universal tag.
        (TRUE, item(f"{RDNS}.*.*.value.({PRIVATE}.9)", "integerMatch", 42)),
        (FALSE, item(f"{RDNS}.*.*.value.({PRIVATE}.9)", "integerMatch", 43)),
        (UNDEFINED, item(f"{RDNS}.*.*.value.({PRIVATE}.9)", "caseIgnoreMatch", '"42"')),
        (TRUE, item(extension(f"{PRIVATE}.8"), "caseIgnoreMatch", '"private"')),
        (FALSE, item(extension(f"{PRIVATE}.7"), "caseIgnoreMatch", '"private"')),
    ]) == []


def test_defaults(server):
    ca = extension("basicConstraints", "cA")
    assert wrong_answers(server, [
        (TRUE, item(ca, "booleanMatch", "FALSE")),
        (TRUE, item(ca, "booleanMatch", "FALSE", use_defaults=True)),
        (FALSE, item(ca, "booleanMatch", "FALSE", use_defaults=False)),
        (TRUE, present(ca)),
        (FALSE, present(ca, use_defaults=False)),
        (FALSE, present(f"{EXTENSIONS}.1.critical", use_defaults=False)),
        (TRUE, item(f"{EXTENSIONS}.3.critical", "booleanMatch", "FALSE", use_defaults=False)),
        # The setting belongs to one assertion, and not to those nested in it.
        (TRUE, item(extension("basicConstraints"), "componentFilterMatch", present("cA"), False)),
    ]) == []


def test_component_equality(server):
    usage, start = extension("keyUsage"), 'notBefore utcTime:"500101000000Z"'
    assert wrong_answers(server, [
        (TRUE, same(extension("basicConstraints"), "{ }")),
        (TRUE, same(extension("basicConstraints"), "{ cA FALSE }")),
        (FALSE, same(extension("basicConstraints"), "{ pathLenConstraint 0 }")),
        (TRUE, same(f"{EXTENSIONS}.3", "{ extnID 2.5.29.14, extnValue '04040102A0FF'H }")),
        (TRUE, same(extension("extKeyUsage"), "{ serverAuth, clientAuth }")),
        (FALSE, same(extension("extKeyUsage"), "{ clientAuth, serverAuth }")),
        (TRUE, same(f"{RDNS}.3", '"ou=East+ou=Sales"')),
        (FALSE, same(f"{RDNS}.3", '"ou=East+ou=Sales+ou=Sales"')),
        (FALSE, same(f"{RDNS}.3", '"ou=east+ou=Sales"')),
        (TRUE, item(f"{RDNS}.3", "directoryComponentsMatch", '"ou=east+ou=Sales"')),
        (TRUE, same(usage, "{ keyEncipherment, digitalSignature }")),
        (TRUE, same(usage, "'10100'B")),
        (TRUE, item(usage, "bitStringMatch", "'A0'H")),
        (FALSE, same(usage, "{ digitalSignature }")),
        (FALSE, same("tbsCertificate.subjectUniqueID", "'101'B")),
        (TRUE, same("signatureAlgorithm", "{ algorithm 1.2.840.113549.1.1.11, parameters NULL }")),
        (FALSE, same("signatureAlgorithm", "{ algorithm sha256WithRSAEncryption }")),
        (TRUE, same("tbsCertificate.validity",
                    f'{{ {start}, notAfter generalTime:"20500101000000Z" }}')),
        (FALSE, same(END, 'generalTime:"2050010100Z"')),
        (TRUE, item(END, "directoryComponentsMatch", 'generalTime:"2050010100Z"')),
        (FALSE, same(START, 'generalTime:"19500101000000Z"')),
        (FALSE, same(extension("subjectAltName", "2"), 'rfc822Name:"a.example"')),
        (TRUE, item(extension("subjectAltName", "2"), "directoryComponentsMatch",
                    'dNSName:"A.EXAMPLE"')),
        (TRUE, item(PHONE, "directoryComponentsMatch", '"+15550100"')),
        (TRUE, item(DIGITS, "directoryComponentsMatch", '"12345"')),
        # Which alternative a DirectoryString has does not matter.
        (TRUE, same(CN, 'printableString:"Ann Lee"')),
        (TRUE, same(ORGANIZATION, 'uTF8String:"Café  Müller"')),
        (FALSE, same(ORGANIZATION, '"Café Müller"')),
    ]) == []


def test_three_valued_logic(server):
    operands = {TRUE: YES, UNDEFINED: UNKNOWN, FALSE: NO}
    rank = [FALSE, UNDEFINED, TRUE].index
    cases = [(TRUE, all_of()), (FALSE, any_of())]
    for a, first in operands.items():
        cases += [(a, first), (a, f"not:not:{first}"), (a, nested(None, first))]
        for b, second in operands.items():
            cases += [(min(a, b, key=rank), all_of(first, second)),
                      (max(a, b, key=rank), any_of(first, second)),
                      (max(a, b, key=rank), nested(None, any_of(first, second)))]
            terms = "".join(component_filter("userCertificate", each) for each in (first, second))
            assert truth_of_filter(server, "sample", f"(&{terms})") == min(a, b, key=rank)
            assert truth_of_filter(server, "sample", f"(!(!(|{terms})))") == max(a, b, key=rank)
    assert wrong_answers(server, cases) == []


@pytest.mark.parametrize("mistake", [
    UNKNOWN, item(SERIAL, f"{PRIVATE}.5", "{ a 1, b \"}\" }"), present("nothing"),
    item(SERIAL, "integerMatch", '"1000"'), item(SERIAL, "booleanMatch", "TRUE"),
    item(SERIAL, "integerMatch", "1.5"), item(END, "generalizedTimeMatch", '"20500230000000Z"'),
    item(END, "generalizedTimeMatch", '"20500101000000"'), item(RDNS, "rdnMatch", '"c=US"'),
    item(RDNS, "distinguishedNameMatch", '"no name"'), item(CN, "caseIgnoreMatch", '"\ue000"'),
    item(CN, "caseIgnoreSubstringsMatch", '{ final:"e", initial:"a" }'),
    item(MAIL, "caseIgnoreIA5Match", '"é"'), nested("tbsCertificate", present("nothing")),
    nested("tbsCertificate", "5"),
])
def test_a_mistake_spoils_only_its_own_item(server, mistake):
    assert wrong_answers(server, [(UNDEFINED, mistake), (TRUE, any_of(mistake, YES)),
                                  (FALSE, all_of(mistake, NO))]) == []


def test_nesting_ties_assertions_to_one_member(server):
    critical = item("critical", "booleanMatch", "TRUE")

    def is_a(kind):
        return item("extnID", "objectIdentifierMatch", kind)

    unknown = item("extnID", "noSuchMatch", 1)
    assert wrong_answers(server, [
        (TRUE, nested(f"{EXTENSIONS}.*", all_of(is_a("keyUsage"), critical))),
        (FALSE, nested(f"{EXTENSIONS}.*", all_of(is_a("subjectAltName"), critical))),
        (TRUE, nested(f"{EXTENSIONS}.*", f"not:{critical}")),
        (UNDEFINED, nested(f"{EXTENSIONS}.*", all_of(critical, unknown))),
        (TRUE, nested(f"{EXTENSIONS}.*", any_of(critical, unknown))),
        (TRUE, nested(f"{EXTENSIONS}.*.extnValue", present("content.(keyUsage)"))),
        (FALSE, nested("tbsCertificate.issuerUniqueID", all_of())),
    ]) == []


@pytest.mark.parametrize("text", [
    "", "item", "item:", "item:{", "item:{ }", "ITEM" + YES[4:], YES[:-1], YES + " x", YES + YES,
    "xor:{ }", "not:", f"and:{{ {YES}, }}", f"or:{{ {YES} {YES} }}", f"or:{YES}",
    "item:{ rule presentMatch }", "item:{ value NULL, rule presentMatch }",
    'item:{ component "", rule presentMatch, value NULL }',
    "item:{ component tbsCertificate, rule presentMatch, value NULL }",
    "item:{ useDefaultValues yes, rule presentMatch, value NULL }",
    "item:{ rule presentMatch, value NULL, value NULL }", YES + "\0",
    any_of(YES, 'item:{ rule caseExactMatch, value "open }'),
    "not:not:" * 5000 + YES, "and:{" * 20000, any_of(*[YES] * 8193),
], ids=lambda text: text[:40].replace("\0", "NUL"))
def test_a_malformed_filter_is_undefined(server, text):
    filter = component_filter("userCertificate", text)
    assert truth_of_filter(server, "sample", filter) == UNDEFINED


def test_every_truncated_filter_is_undefined(server):
    whole = all_of(same(extension("keyUsage"), "'101'B"), nested(RDNS, item(
        "1", "rdnMatch", '"c=US"', use_defaults=False)), f"not:{NO}")
    assert value(server, whole) == TRUE
    assert {value(server, whole[:end]) for end in range(len(whole))} == {UNDEFINED}


def test_lenient_forms(server):
    assert wrong_answers(server, [
        (TRUE, f' or : {{\n\titem:{{component "{SERIAL}" ,\r\n rule\tintegerMatch,value 1000}}}} '),
        (TRUE, item(KEY_ID, "octetStringMatch", "'0102a0ff'H")),
        (TRUE, item(f"{RDNS}.1", "rdnMatch", '{ { type c, value "us" } }')),
    ]) == []


def test_rules_outside_a_component_filter(server):
    def ldap_value(rule, assertion, attribute="userCertificate"):
        return truth_of_filter(server, "sample", extensible(attribute, rule, assertion))

    assert ldap_value("1.2.36.79672281.1.13.2", YES) == TRUE
    assert ldap_value("COMPONENTFILTERMATCH", YES, "userCertificate;binary") == TRUE
    assert ldap_value("componentFilterMatch", YES, "cACertificate") == FALSE
    assert ldap_value("presentMatch", "NULL") == TRUE
    assert ldap_value("presentMatch", "NULL", "sn") == FALSE
    assert ldap_value("presentMatch", "x") == UNDEFINED
    assert ldap_value("allComponentsMatch", "sample", "cn") == TRUE
    assert ldap_value("allComponentsMatch", "SAMPLE", "cn") == FALSE
    assert ldap_value("directoryComponentsMatch", "SAMPLE", "cn") == TRUE


def test_times_are_instants_with_the_1950_pivot(slapd):
    times = {"1949": "19491231235959Z", "1950": "500101000000Z", "1999": "9912312359Z",
             "2000": "991231230000-0100", "2049": "491231235959Z", "2050": "20500101000000Z"}
    for label, text in times.items():
        store(slapd, label, {CERTIFICATE: pki.certificate(not_after=text)})
    for year in 1949, 1950, 1951, 2000, 2001, 2050, 2051:
        before = item(END, "generalizedTimeOrderingMatch", f'"{year}0101000000Z"')
        assert found(slapd, "userCertificate", before) == {y for y in times if int(y) < year}
    for label, text in ("1950", "500101000000Z"), ("2000", "000101000000Z"):
        assert found(slapd, "userCertificate", item(END, "uTCTimeMatch", f'"{text}"')) == {label}


def test_ber_that_is_not_der(slapd):
    """slapd checks only a certificate's outline, and only the first octet of a pair."""
    pieces = pki.indefinite(0x1E, octets(b"\0A\0"), pki.tlv(0x24, octets(b"n"), octets(b"\0n")))
    subject = sequence(pki.indefinite(0x31, pki.indefinite(0x30, oid("cn"), pieces)))
    names = pki.indefinite(0x30, pki.tlv(0xA2, octets(b"a."), octets(b"example")))
    usage = pki.tlv(0x23, pki.bits("10000000"), pki.bits("1"))
    loose = pki.certificate(
        b"\x02\x83\x00\x00\x01\x07", subject=subject,
        not_after=pki.tlv(0x37, octets(b"300101"), octets(b"000000Z")), extensions=[
            pki.indefinite(0x30, oid("subjectAltName"), b"\x01\x01\x01",
                           pki.indefinite(0x04, octets(names[:5]), octets(names[5:]))),
            pki.extension("keyUsage", usage)])
    store(slapd, "loose", {
        CERTIFICATE: loose,
        "crossCertificatePair;binary": pki.indefinite(0x30, pki.indefinite(0xA1, loose))})
    for assertion in [
        item(SERIAL, "integerMatch", 7), item(CN, "caseExactMatch", '"Ann"'),
        item(RDNS, "distinguishedNameMatch", '"cn=ann"'), same(RDNS, '"cn=Ann"'),
        item(END, "generalizedTimeMatch", '"20300101000000Z"'),
        item(f"{EXTENSIONS}.-2.critical", "booleanMatch", "TRUE"),
        same(extension("subjectAltName"), '{ dNSName:"a.example" }'),
        same(extension("keyUsage"), "{ digitalSignature, decipherOnly }"),
    ]:
        assert truth(slapd, "loose", "userCertificate", assertion) == TRUE, assertion
        assert truth(slapd, "loose", "crossCertificatePair", nested("reverse", assertion)) == TRUE


def test_supported_algorithms(slapd):
    store(slapd, "rsa", {"supportedAlgorithms;binary": pki.supported_algorithm(
        pki.algorithm("rsaEncryption", pki.NULL), "001", [f"{PRIVATE}.1", f"{PRIVATE}.2"])})
    store(slapd, "ec", {"supportedAlgorithms;binary": pki.supported_algorithm(
        pki.algorithm("ecPublicKey", oid("secp384r1")))})
    for assertion, expected in [
        (item("algorithmIdentifier.algorithm", "objectIdentifierMatch", "rsaEncryption"), "rsa"),
        (same("algorithmIdentifier.parameters.namedCurve", "secp384r1"), "ec"),
        (same("intendedUsage", "{ keyEncipherment }"), "rsa"),
        (same("intendedCertificatePolicies.-1.policyIdentifier", f"{PRIVATE}.2"), "rsa"),
        ("not:" + present("intendedUsage"), "ec"),
    ]:
        assert found(slapd, "supportedAlgorithms", assertion) == {expected}


def test_an_undecodable_part_is_undefined_and_hides_nothing(slapd):
    def with_names(serial, *values):
        return pki.certificate(
            serial, extensions=[pki.extension("subjectAltName", each) for each in values])

    good, damaged = sequence(pki.dns("a.example")), b"\x30\x05\x82"
    store(slapd, "bad", {CERTIFICATE: with_names(1, damaged)})
    store(slapd, "bad-first", {CERTIFICATE: [with_names(1, damaged), with_names(2, good)]})
    store(slapd, "bad-last", {CERTIFICATE: [with_names(1, good), with_names(2, damaged)]})
    store(slapd, "bad-member", {CERTIFICATE: with_names(1, damaged, good)})
    store(slapd, "bad-and-other", {CERTIFICATE: [pki.certificate(2), with_names(1, damaged)]})
    host = item(extension("subjectAltName", "*.dNSName"), "caseIgnoreMatch", '"a.example"')
    filter = component_filter("userCertificate", host)
    for label, expected in [("bad", UNDEFINED), ("bad-first", TRUE), ("bad-last", TRUE),
                            ("bad-member", TRUE), ("bad-and-other", UNDEFINED)]:
        assert truth_of_filter(slapd, label, filter) == expected, label
        assert truth_of_filter(slapd, label, f"(!(!{filter}))") == expected, label
    assert truth(slapd, "bad", "userCertificate", item(SERIAL, "integerMatch", 1)) == TRUE


def test_undecodable_values(slapd):
    pair = pki.certificate_pair(SAMPLE)
    values = [pair[:end] for end in range(2, len(pair), 7)] + [
        b"\x30\x80" * 3000, b"\x30\x84\xff\xff\xff\xff", sequence(integer(1)),
        sequence(pki.explicit(0, sequence(sequence())))]
    for label, each in enumerate(values):
        pki.store_unchecked(slapd, label, {"crossCertificatePair;binary": each})
    pki.store_unchecked(slapd, "good", {"crossCertificatePair;binary": [*values, pair]})
    assertion = nested("issuedToThisCA", YES)
    assert found(slapd, "crossCertificatePair", any_of(assertion, f"not:{assertion}")) == {"good"}
