"""Component filters on ordinary attributes, and wherever slapd takes a filter."""

import ldap
import pytest
from ldap.controls.libldap import AssertionControl, MatchedValuesControl

import pki
from filters import FALSE, TRUE, UNDEFINED, all_of, extension, found, item, truth, truth_of_filter
from harness import DATABASE_DN, SUFFIX, component_filter, escape, extensible
from pki import CERTIFICATE, labels, store

BOSS = "cn=Big Boss+uid=bb,ou=Sales,o=Example,c=AU"


def serial_is(number, rule="integerMatch"):
    return component_filter("userCertificate", item("tbsCertificate.serialNumber", rule, number))


@pytest.fixture(scope="module")
def server(make_module_slapd, config_form):
    server = make_module_slapd(config_form, schema=[
        "attributetype ( 1.3.6.1.4.1.32473.2.1 NAME 'flag' SYNTAX 1.3.6.1.4.1.1466.115.121.1.7 )"])
    store(server, "Ann", {
        "seeAlso": BOSS, "member": "", "uniqueMember": f"{BOSS}#'0101'B", "sn": "Lée",
        "uidNumber": "-12345678901234567890", "mail": "Ann@Example.com", "c": "AU",
        "telephoneNumber": "+61 3-1234", "x121Address": "12 34", "x500UniqueIdentifier": "'101'B",
        "userPassword": b"\0\xff", "flag": "TRUE", "serialNumber": "A-1",
        CERTIFICATE: [pki.certificate(serial) for serial in (1, 2, 3)]})
    store(server, "Bob", {"uniqueMember": BOSS, "description": "Ann",
                          CERTIFICATE: pki.certificate(4)})
    return server


@pytest.mark.parametrize("attribute, reference, rule, true, false", [
    ("seeAlso", "1", "rdnMatch", '"c=au"', '"o=example"'),
    ("seeAlso", "-1", "rdnMatch", '"uid=BB+cn=big boss"', '"cn=big boss"'),
    ("seeAlso", "*", "rdnMatch", '"ou=sales"', '"ou=sale"'),
    ("seeAlso", "0", "integerMatch", 4, 5),
    ("seeAlso", "*.*.type", "objectIdentifierMatch", "uid", "sn"),
    ("seeAlso", "*.*.value.(cn)", "caseExactMatch", '"Big Boss"', '"big boss"'),
    ("seeAlso", "*.*.value", "caseIgnoreSubstringsMatch", '{ final:"boss" }', '{ final:"big" }'),
    ("seeAlso", None, "distinguishedNameMatch", f'"{BOSS.upper()}"', '"c=AU"'),
    ("member", "0", "integerMatch", 0, 1),
    ("uniqueMember", "dn", "distinguishedNameMatch", f'"{BOSS}"', '""'),
    ("uniqueMember", "dn.2", "rdnMatch", '"o=example"', '"c=au"'),
    ("uniqueMember", "uid", "bitStringMatch", "'0101'B", "'01010'B"),
    ("uniqueMember", None, "uniqueMemberMatch", f"{{ dn \"{BOSS}\", uid '5'H }}",
     f'{{ dn "{BOSS}" }}'),
    ("entryDN", "-1.1.value", "caseExactMatch", '"Ann"', '"ann"'),
    ("entryDN", "2", "rdnMatch", '"dc=example"', '"dc=com"'),
    ("structuralObjectClass", None, "objectIdentifierMatch", "2.5.6.14", "person"),
    ("sn", None, "caseExactMatch", '"Lée"', '"lée"'),
    ("uidNumber", None, "integerOrderingMatch", -12345678901234567889, -12345678901234567890),
    ("mail", None, "caseExactIA5Match", '"Ann@Example.com"', '"ann@example.com"'),
    ("c", None, "caseIgnoreMatch", '"au"', '"at"'),
    ("serialNumber", None, "caseIgnoreOrderingMatch", '"a-2"', '"a-1"'),
    ("telephoneNumber", None, "telephoneNumberMatch", '"+6131234"', '"+61"'),
    ("x121Address", None, "numericStringMatch", '"1234"', '"123"'),
    ("x500UniqueIdentifier", None, "bitStringMatch", "'101'B", "'1010'B"),
    ("userPassword", None, "octetStringMatch", "'00FF'H", "'00'H"),
    ("flag", None, "booleanMatch", "TRUE", "FALSE"),
    ("createTimestamp", None, "generalizedTimeOrderingMatch", '"9999010100Z"', '"2000010100Z"'),
])
def test_ordinary_attributes(server, attribute, reference, rule, true, false):
    assert truth(server, "Ann", attribute, item(reference, rule, true)) == TRUE
    assert truth(server, "Ann", attribute, item(reference, rule, false)) == FALSE
    assert truth(server, "Ann", attribute, item("nothing", rule, true)) == UNDEFINED


def test_an_optional_uid(server):
    assert found(server, "uniqueMember", "not:" + item("uid", "presentMatch")) == {"Bob"}


def test_object_classes_and_subtypes(server):
    for descriptor in "DEVICE", "2.5.6.14":
        is_device = item(None, "objectIdentifierMatch", descriptor)
        assert found(server, "objectClass", is_device) == {"Ann", "Bob"}
    assert found(server, "objectClass", item(None, "objectIdentifierMatch", "person")) == set()
    assert found(server, "name", item(None, "caseIgnoreMatch", '"lée"')) == {"Ann"}
    assert found(server, "distinguishedName", item("1", "rdnMatch", '"c=au"')) == {"Ann"}


def test_one_value_must_satisfy_the_whole_filter(server):
    first, second = (item("tbsCertificate.serialNumber", "integerMatch", n) for n in (1, 2))
    assert found(server, "userCertificate", all_of(first, second)) == set()
    assert labels(server, f"(&{serial_is(1)}{serial_is(2)})") == {"Ann"}
    assert found(server, "userCertificate", f"not:{first}") == {"Ann", "Bob"}
    assert labels(server, f"(!{serial_is(1)})") == {"Bob"}


def test_without_an_attribute(server):
    serial = item("tbsCertificate.serialNumber", "integerMatch", 4)
    assert found(server, "", serial) == {"Bob"}
    assert found(server, "", item(None, "caseExactMatch", '"Ann"')) == {"Ann", "Bob"}
    assert found(server, "", item("dn.1", "rdnMatch", '"c=au"')) == {"Ann", "Bob"}
    assert found(server, "", item("1", "rdnMatch", '"c=au"')) == {"Ann"}
    assert labels(server, f"(!{component_filter('', serial)})") == {"Ann"}
    assert truth_of_filter(server, "Ann", component_filter("", "item:")) == UNDEFINED


@pytest.mark.parametrize("attribute", ["dc", ""])
def test_attributes_of_the_dn(server, attribute):
    example, other = (item(None, "caseIgnoreMatch", f'"{text}"') for text in ("EXAMPLE", "other"))
    assert found(server, f"{attribute}:dn", example) == {"Ann", "Bob"}
    assert found(server, f"{attribute}:dn", other) == set()
    assert found(server, attribute, example) == set()


def test_rdn_match_outside_a_component_filter_is_still_slapds(server, make_slapd):
    filter = extensible("seeAlso", "rdnMatch", "c=AU")
    alone = make_slapd(module=None)
    store(alone, "Ann", {"seeAlso": BOSS})
    assert truth_of_filter(server, "Ann", filter) == truth_of_filter(alone, "Ann", filter)


def test_matched_values(server):
    def returned(*filters, attribute=CERTIFICATE):
        control = MatchedValuesControl(criticality=True, filterstr=f"({''.join(filters)})")
        (entry,) = server.search("(cn=Ann)", [attribute], serverctrls=[control]).values()
        return entry.get(attribute, [])

    assert returned(serial_is(2)) == [pki.certificate(2)]
    assert returned(serial_is(3, "integerOrderingMatch")) == [pki.certificate(n) for n in (1, 2)]
    assert returned(serial_is(1), serial_is(3)) == [pki.certificate(n) for n in (1, 3)]
    assert returned(serial_is(9)) == []
    assert returned(serial_is(1, "noSuchMatch"), serial_is(3)) == [pki.certificate(3)]
    assert returned(serial_is(2).replace("userCertificate", "")) == [pki.certificate(2)]
    exact = component_filter("seeAlso", item("*.*.value", "caseExactMatch", '"Big Boss"'))
    assert returned(exact, attribute="seeAlso") == [BOSS.encode()]
    printed = server.ldapsearch("-E", f"!mv={serial_is(2)}", serial_is(2), "userCertificate")
    assert printed.count("userCertificate;binary::") == 1


def test_assertion_control(slapd):
    damaged = pki.certificate(1, extensions=[pki.extension("keyUsage", b"\3")])
    dn = store(slapd, "Ann", {CERTIFICATE: damaged})
    undefined = component_filter("userCertificate", item(
        "tbsCertificate.extensions.1.extnValue.content.(keyUsage)", "bitStringMatch", "'1'B"))
    operations = [
        lambda controls: slapd.admin.search_ext_s(dn, ldap.SCOPE_BASE, serverctrls=controls),
        lambda controls: slapd.admin.compare_ext_s(dn, "cn", b"Ann", controls),
        lambda controls: slapd.admin.modify_ext_s(dn, [(ldap.MOD_ADD, "sn", [b"x"])], controls),
        lambda controls: slapd.admin.rename_s(dn, "cn=ANN", serverctrls=controls),
        lambda controls: slapd.admin.delete_ext_s(dn, controls),
    ]
    for operation in operations:
        for filter in serial_is(2), f"(!{serial_is(1)})", undefined, f"(!{undefined})":
            with pytest.raises(ldap.ASSERTION_FAILED):
                operation([AssertionControl(True, filter)])
        operation([AssertionControl(True, serial_is(1))])
    assert labels(slapd, "(cn=*)") == set()


@pytest.fixture(params=["slapd.conf", "cn=config", "olcAccess"])
def guarded(request, make_slapd):
    """Make a server with two ACLs: `access` to what a filter matches, and `rest` to all else."""
    def make(filter, access, rest, section="database"):
        rules = ['to filter="%s" by * %s' % (filter.replace('"', "\\22"), access),
                 f"to * by * {rest}"]
        if request.param != "olcAccess":
            lines = ["access " + rule.replace("\\", "\\\\") for rule in rules]
            return make_slapd(request.param, **{section: lines})
        server = make_slapd("cn=config")
        dn = DATABASE_DN if section == "database" else "olcDatabase={-1}frontend,cn=config"
        server.modify(dn, (ldap.MOD_REPLACE, "olcAccess", rules))
        return server

    return make


def readable(server):
    """The labels that anyone can read, which a restart must not change."""
    def search():
        entries = server.connect(None).search_s(SUFFIX, ldap.SCOPE_ONELEVEL, attrlist=["1.1"])
        return {dn[3:dn.index(",")] for dn, _ in entries}

    before = search()
    server.restart()
    assert search() == before
    return before


def test_acl_filter(guarded):
    secret = item(extension("subjectAltName", "*.dNSName"), "caseIgnoreMatch", '"secret.example"')
    server = guarded(component_filter("userCertificate", secret), "none", "read")
    for host in "secret", "public":
        store(server, host, {CERTIFICATE: pki.certificate(
            extensions=[pki.subject_alt_name(pki.dns(f"{host}.example"))])})
    assert readable(server) == {"public"}


@pytest.mark.parametrize("section", ["database", "globals"])
def test_undefined_under_not_grants_nothing(guarded, section):
    is_ca = item(extension("basicConstraints", "cA"), "booleanMatch", "TRUE")
    server = guarded(f"(!{component_filter('userCertificate', is_ca)})", "read", "none", section)
    for label, constraints in [("ca", pki.sequence(pki.boolean(True))), ("user", pki.sequence()),
                               ("damaged", b"\x30\x03")]:
        store(server, label, {CERTIFICATE: pki.certificate(
            extensions=[pki.extension("basicConstraints", constraints)])})
    assert readable(server) == {"user"}


def test_a_filter_cannot_look_inside_a_value_that_acls_protect(make_slapd):
    server = make_slapd(database=["access to attrs=userCertificate by * none",
                                  "access to * by * read"])
    store(server, "Ann", {CERTIFICATE: pki.certificate(1)})
    anywhere = f"(:componentFilterMatch:={escape(item('tbsCertificate', 'presentMatch'))})"
    for filter in serial_is(1), anywhere:
        assert labels(server, filter) == {"Ann"}
        assert server.connect(None).search_s(SUFFIX, ldap.SCOPE_SUBTREE, filter) == []
