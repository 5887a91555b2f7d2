"""gser filter means what it says, and gser match answers as slapd does."""

import pytest

import pki
from harness import SUFFIX, component_filter, ldif
from tool import BADGE_ASN1, badge_options, complaint, gser, run, saved

AWKWARD = r'''a"b'(c)*\2a }, x'''
MISNAMED = 'item:{ component "tbsCertificate.serial", rule integerMatch, value 1 }'
SAN = pki.subject_alt_name


def reason(code):
    return [pki.extension("reasonCode", pki.enumerated(code))]


ENTRIES = {
    "ann": {pki.CERTIFICATE: pki.certificate(
        0x0A1B, subject=pki.name(("o", "Example"), ("cn", "Ann Lee")), not_after="261231235959Z",
        extensions=[SAN(pki.email("a@example.com"), pki.upn("ann@corp")), pki.key_usage("101"),
                    pki.ext_key_usage("clientAuth")])},
    "web": {pki.CERTIFICATE: pki.certificate(
        256, subject=pki.name(("cn", AWKWARD)), not_after="270101120000Z", key=pki.ec_key(),
        extensions=[SAN(pki.dns("a.example.com"), pki.dns("z.example.org"),
                        pki.implicit(7, pki.octets(bytes([192, 0, 2, 1])))),
                    pki.basic_constraints(False, critical=None),
                    pki.ext_key_usage("serverAuth", "clientAuth")])},
    "ca": {pki.CERTIFICATE: pki.certificate(
        2**70, not_after="20500101000000Z",
        extensions=[pki.basic_constraints(path_length=2), SAN(pki.dns("*.example.com")),
                    pki.extension("2.5.29.18", pki.sequence(pki.email("a@example.com"))),
                    pki.extension("1.3.6.1.4.1.32473.9", pki.NULL)])},
    "two": {pki.CERTIFICATE: [pki.certificate(-5, not_after="250101000000Z", version=1),
                              pki.certificate(100, not_after="270102000000Z")]},
    "low": {pki.CRL: pki.crl([pki.revoked(1, "200101000000Z", reason(1)),
                              pki.revoked(9, "230101000000Z", reason(8))])},
    "mid": {pki.CRL: pki.crl([pki.revoked(5, "230101000000Z"), pki.revoked(1, "230101000000Z")])},
    "group": {"member": ["cn=a,ou=People,dc=com", "cn=b,ou=Hosts,dc=org"]},
    "badge": {"badge": '{ id 7, doors { lab } }'},
}

CERTIFICATE_CASES = [
    (["notAfter < 2027-01-01", "rfc822Name = a@example.com"], "ann"),
    (["rfc822Name = A@EXAMPLE.COM"], "ann"),
    (["issuerAltName.rfc822Name = a@example.com"], "ca"),
    (["userPrincipalName=ann@corp"], "ann"),
    (["notAfter < 2027-01-01"], "ann two"),
    (["notAfter <= 2027-01-01"], "ann two web"),
    (["notAfter = 2027-01-01"], "web"),
    (["notAfter > 2027-01-01"], "ca two"),
    (["notAfter >= 2027-01-01"], "ca two web"),
    (["notAfter = 2027-01-01T13:30+01:30"], "web"),
    (["notAfter = 2026-12-31 23:59:59"], "ann"),
    (["notAfter > 20270101120000Z"], "ca two"),
    (["notAfter > 2027-01-01T11:59:59.5Z", "notAfter <= 2027-01-01T12:00Z"], "web"),
    (["notBefore < now", "notAfter < now+99999d", "notAfter > now-36500d"], "ann ca two web"),
    (["serialNumber = 0A1B"], "ann"), (["serialNumber = 0a:1b"], "ann"),
    (["serialNumber = 0xA1B"], "ann"), (["serialNumber = 2587"], "ann"),
    (["serialNumber = 0100"], "web"), (["serialNumber = 100"], "two"),
    (["serialNumber = -05"], "two"), (["serialNumber >= 0x400000000000000000"], "ca"),
    (["serialNumber > -5", "serialNumber < 100"], ""),
    (["version = v1"], "two"),
    (["pathLenConstraint >= 0"], "ca"), (["pathLenConstraint > 2"], ""),
    (["pathLenConstraint != 2"], "ann two web"),
    (["cA = false"], "web"), (["keyUsage"], "ann"), (["!subjectAltName"], "two"),
    (["keyUsage = digitalSignature, keyEncipherment"], "ann"),
    (["extKeyUsage = serverAuth", "extKeyUsage = clientAuth"], "web"),
    (["extKeyUsage", "extKeyUsage != serverAuth"], "ann"),
    (["dNSName = a.example.com", "dNSName = z.example.org"], "web"),
    (["dNSName = *.example.com"], "ca"), (["dNSName ~ *.example.com"], "ca web"),
    ([r"dNSName ~ \**"], "ca"), (["dNSName ~ z*amp*.org"], "web"), (["dNSName ~ *"], "ca web"),
    (["dNSName", "dNSName !~ *.org"], "ca"),
    (["dNSName > b", "dNSName < y"], ""), (["dNSName > b"], "web"),
    (["iPAddress = 192.0.2.1"], "web"),
    (["extnID = basicConstraints", "critical = true"], "ca"),
    (["extnID = extKeyUsage", "critical = true"], ""),
    (["extnID = keyUsage", "rfc822Name = a@example.com"], "ann"),
    (["extnValue.(1.3.6.1.4.1.32473.9)"], "ca"),
    (["subject.cn = ann lee", "subject.o = example"], "ann"),
    (["subject = /O=Example/CN=Ann Lee"], "ann"), (["subject.-1 = cn=Ann Lee"], "ann"),
    ([f"subject.cn = {AWKWARD}"], "web"), (["subject.cn ~ *'(c)*"], "web"),
    (['subject.cn = x" }, item:{ rule presentMatch, value NULL'], ""),
    (["subjectPublicKeyInfo.algorithm = ecPublicKey"], "web"),
    (["toBeSigned.extensions.0 = 4"], "ca"),
    (["--any", "serialNumber = 256", "cA = TRUE"], "ca web"),
]

CRL_CASES = [
    (["serialNumber = 1"], "low mid"), (["serialNumber != 9"], "mid"),
    (["serialNumber > 5"], "low"), (["serialNumber >= 5"], "low mid"),
    (["serialNumber <= 1"], "low mid"),
    (["serialNumber > 1", "serialNumber < 9"], "mid"),
    (["serialNumber = 1", "serialNumber = 9"], "low"),
    (["serialNumber = 1", "revocationDate > 2022-01-01"], "mid"),
    (["serialNumber = 9", "reasonCode = keyCompromise"], ""),
    (["reasonCode != removeFromCRL", "serialNumber = 1"], "low mid"),
    (["reasonCode != removeFromCRL", "serialNumber = 9"], ""),
]

CASES = [
    *(("userCertificate", *case) for case in CERTIFICATE_CASES),
    *(("certificateRevocationList;binary", *case) for case in CRL_CASES),
    ("member", ["member.1 = dc=com", "member.2 = ou=people"], "group"),
    ("member", ["member.1 = dc=com", "member.2 = ou=hosts"], ""),
    ("member", ["ou ~ peo*"], "group"), ("member", [". = CN=A,OU=People,DC=com"], "group"),
    ("badge", ["id >= 7", "doors = lab", "site = hq"], "badge"), ("badge", ["doors = front"], ""),
]

INDEXES = """\
index gserKey eq
overlay gser
gser-index userCertificate tbsCertificate.serialNumber integerMatch range
gser-index userCertificate tbsCertificate.validity.notAfter generalizedTimeMatch range
gser-index userCertificate
 tbsCertificate.extensions.*.extnValue.content.(subjectAltName).*.dNSName caseIgnoreMatch
gser-index certificateRevocationList
 tbsCertList.revokedCertificates.*.userCertificate integerMatch range
"""


@pytest.fixture(scope="module", params=["", INDEXES], ids=["scanned", "indexed"])
def directory(request, make_module_slapd, tmp_path_factory):
    """A server with ENTRIES, its export as ldapsearch prints it, and the options for badges."""
    folder = tmp_path_factory.mktemp("filter")
    server = make_module_slapd(schema=gser("schema", "-", "1.3.6.1.4.1.32473.1", input=BADGE_ASN1),
                               database=request.param)
    for label, attributes in ENTRIES.items():
        pki.store(server, label, attributes)
    export = saved(folder, "export.ldif", server.client("ldapsearch", "-b", SUFFIX).stdout)
    return server, export, badge_options(folder)


def check_both(directory, filter, expected, has_mistake=False):
    server, export, options = directory
    assert pki.labels(server, filter) == set(expected.split())
    offline = gser("match", *options, filter, export,
                   status=2 if has_mistake else 0 if server.dns(filter) else 1)
    assert set(offline.splitlines()) == server.dns(filter)


@pytest.mark.parametrize("attribute, conditions, expected", CASES, ids=lambda part: str(part)[:60])
def test_conditions(directory, attribute, conditions, expected):
    check_both(directory, gser("filter", *directory[2], attribute, *conditions), expected)


def test_ldap_operators_and_undefined(directory):
    early = gser("filter", "userCertificate", "notAfter < 2026-01-01")
    late = gser("filter", "userCertificate", "notAfter > 2027-01-01")
    mistaken = component_filter("userCertificate",
                                'item:{ component "nothing", rule presentMatch, value NULL }')
    check_both(directory, f"(&{early}{late})", "two")
    check_both(directory, f"(&(userCertificate=*)(!{late}))", "ann web")
    check_both(directory, f"(|{mistaken}{early}(member=*))", "two group", has_mistake=True)
    check_both(directory, f"(!{mistaken})", "", has_mistake=True)


def test_every_row_of_paths_finds_its_value(directory):
    for label in ("ann", "web", "ca", "low"):
        (attribute, der), = ENTRIES[label].items()
        rows = [line.split("\t") for line in gser("paths", input=der).split("\n")]
        items = [f'item:{{ component "{reference}", rule {rules.split()[0]}, value {value} }}'
                 for reference, value, rules in rows if value != "..."]
        assert len(items) > 30
        filter = component_filter(attribute, f"and:{{ {', '.join(items)} }}")
        assert pki.labels(directory[0], filter) == {label}


def test_descriptors_that_the_stock_schema_gives_other_meanings(make_slapd):
    server = make_slapd(schema="include /etc/ldap/schema/msuser.schema")
    dn = pki.store(server, "a", {pki.CERTIFICATE: pki.certificate(
        key=pki.sequence(pki.algorithm("1.2.840.10040.4.1"), pki.bits(pki.integer(5))),
        extensions=[SAN(pki.upn("a@corp")), pki.extension("2.5.29.27", pki.integer(1)),
                    pki.extension("2.16.840.1.113730.1.13", pki.ia5("hello"))])})
    for condition in ("userPrincipalName = a@corp", "subjectPublicKeyInfo.algorithm = dsa",
                      "extnID = deltaCRL", "comment = hello"):
        assert server.dns(gser("filter", "userCertificate", condition)) == {dn}, condition


def test_the_filter_is_escaped_and_names_the_select():
    assert gser("filter", "userCertificate", "rfc822Name = \"(*)\\'") == (
        r'(userCertificate:componentFilterMatch:=item:{ component "tbsCertificate.extensions.\2a'
        r'.extnValue.content.\28subjectAltName\29.\2a.rfc822Name", rule caseIgnoreMatch, '
        r'value """\28\2a\29\5c\27" })')


@pytest.mark.parametrize("condition, cause", [
    ("cn = x", "\n  tbsCertificate.issuer.rdnSequence.*.*.value.(CN)\n  tbsCertificate.subject."),
    ("algorithm = rsaEncryption", "\n  tbsCertificate.subjectPublicKeyInfo.algorithm\n"),
    ("nothing = 1", 'no component "nothing"'), ("notAfter =< 2027-01-01", "NAME OPERATOR VALUE"),
    ("notAfter < 01/02/2027", "such as 2027-01-31"), ("notAfter < 2027-02-30", "day"),
    ("notAfter < 270101000000Z", "such as"), ("serialNumber = 010", "expected a number"),
    ("serialNumber =", "expected a value"), ("cA < true", "no order"),
    ("subject ~ *a*", "subject.cn"), ("extKeyUsage = nothing", "nothing"),
    ("cA = TRUE }, item:{ rule presentMatch, value NULL", "expected"),
])
def test_faulty_conditions(condition, cause):
    result = run("filter", "userCertificate", condition, status=2)
    assert cause in result.stderr and not result.stdout


def test_faulty_attributes():
    assert "--type" in complaint("filter", "badge", "id = 1", status=2)
    assert "expected an attribute" in complaint("filter", "cn=*)(member", "cn", status=2)


def test_names_in_recursive_types():
    assert gser("filter", "--raw", "subtreeSpecification", "and.not.item = 2.5.6.6") == (
        'item:{ component "specificationFilter.and.*.not.item", rule objectIdentifierMatch, '
        'value 2.5.6.6 }')


def test_match_takes_three_forms_and_names_the_values(tmp_path):
    bundle = saved(tmp_path, "bundle", pki.certificate(1) + pki.certificate(2))
    single = saved(tmp_path, "single", pki.certificate(2))
    item = 'item:{ component "tbsCertificate.serialNumber", rule integerMatch, value 2 }'
    for filter in ("serialNumber = 2", item, component_filter("cACertificate", item)):
        assert gser("match", filter, bundle, single) == f"{bundle}#2\n{single}"
    assert gser("match", "serialNumber = 3", bundle, status=1) == ""
    assert gser("match", "(!(userCertificate=*))", input="junk", status=1) == ""


@pytest.mark.parametrize("filter, cause", [
    ("(cn=a)", "need a server"), ("item:{ rule }", "filter:1:"), ("nothing = 1", "no component"),
    ('(member:componentFilterMatch:=item:{ component "*" })', r"write this * as \2a"),
    ("(&(cn=*)", "expected )"), (MISNAMED, 'no component "serial"'),
    (component_filter("userCertificate", MISNAMED), 'no component "serial"'),
    (f"(|(userCertificate=*){component_filter('member', MISNAMED)})", "no component"),
    ("item:{ rule integerMatch, value 1 }", "integerMatch"),
])
def test_match_refuses(filter, cause):
    assert cause in complaint("match", filter, input=pki.certificate(), status=2)


def test_a_filter_need_suit_only_one_type_in_a_bundle():
    item = 'item:{ component "tbsCertificate.serialNumber", rule integerMatch, value 1 }'
    assert gser("match", item, input=pki.crl() + pki.certificate(1)) == "(standard input)#2"


def test_explain(tmp_path):
    terms = ['item:{ component "id", rule integerMatch, value 8 }',
             'item:{ component "doors.*", rule presentMatch, value NULL }',
             'item:{ component "id", rule frobMatch, value 1 }',
             'item:{ component "site", rule componentFilterMatch, value %s }']
    inner = 'item:{ rule caseIgnoreMatch, value "hq" }'
    terms[3] %= inner
    shown = gser("match", "--explain", *badge_options(tmp_path), "--attribute", "badge",
                 f"or:{{ {', '.join(terms)} }}", input=ldif("cn=a", {"badge": "{ id 7 }"}),
                 status=2)
    assert shown.split("\n") == [
        "cn=a: TRUE", "  TRUE or",
        f"    FALSE {terms[0]}", "      found 7",
        f"    FALSE {terms[1]}", "      the value has no such component",
        f"    Undefined {terms[2]}", '      unknown matching rule "frobMatch"',
        f"    TRUE {terms[3]}", '      found "HQ"', f"        TRUE {inner}", '          found "HQ"',
    ]
