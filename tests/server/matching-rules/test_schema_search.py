"""RFC 3687's section 7 on the live server. python-ldap's schema parser gives the answers."""

import ldap
import pytest
from ldap.controls.libldap import MatchedValuesControl
from ldap.schema import AttributeType, DITContentRule, LDAPSyntax, MatchingRule, MatchingRuleUse
from ldap.schema import ObjectClass

import pki
from harness import component_filter

ARC = "1.3.6.1.4.1.32473"
SCHEMA = [
    f"objectidentifier exampleArc {ARC}",
    "attributetype ( exampleArc:2.1 NAME 'productCodes' OBSOLETE EQUALITY integerMatch"
    " ORDERING integerOrderingMatch SYNTAX 1.3.6.1.4.1.1466.115.121.1.27{9} )",
    f"objectclass ( {ARC}.4.1 NAME ( 'foobar' 'b' 'c' ) DESC 'A Bogus class' OBSOLETE AUXILIARY"
    " MUST cn X-ORIGIN 'test' )",
    f"objectclass ( {ARC}.4.2 SUP top AUXILIARY MAY ( 2.5.4.3 $ sn ) )",
    "ditcontentrule ( 2.5.6.6 NAME 'personRule' AUX dcObject MUST title MAY l NOT seeAlso )",
]
AUXILIARY = 2


def item(component, rule, value):
    return f'item:{{ component "{component}", rule {rule}, value {value} }}'


def holds(component, descriptor):
    return item(f"{component}.*", "objectIdentifierMatch", descriptor)


def has_cn(names):
    return bool({"cn", "commonname", "2.5.4.3"} & {name.lower() for name in names})


IS_AUXILIARY = item("information.kind", "allComponentsMatch", "auxiliary")
HAS_DESCRIPTION = item("description", "presentMatch", "NULL")
FEW_NAMES = item("name.0", "integerOrderingMatch", 3)
MUST_CN, MAY_CN = holds("information.mandatories", "cn"), holds("information.optionals", "cn")

CASES = {
    ("objectClasses", ObjectClass): [
        (item("identifier", "objectIdentifierMatch", "2.5.6.18"), lambda c: c.oid == "2.5.6.18"),
        (item("name.*", "caseIgnoreMatch", '"foobar"'), lambda c: "foobar" in c.names),
        (item("name.0", "integerMatch", 1), lambda c: len(c.names) == 1),
        (HAS_DESCRIPTION, lambda c: c.desc),
        (f"not:{HAS_DESCRIPTION}", lambda c: not c.desc),
        (item("description", "caseIgnoreSubstringsMatch", '{ any:"bogus" }'),
         lambda c: "bogus" in (c.desc or "").lower()),
        (item("obsolete", "booleanMatch", "TRUE"), lambda c: c.obsolete),
        (item("obsolete", "booleanMatch", "FALSE"), lambda c: not c.obsolete),
        # The string encoding cannot say FALSE outright.
        ('not:item:{ component "obsolete", useDefaultValues FALSE, rule booleanMatch,'
         ' value FALSE }', lambda c: True),
        (IS_AUXILIARY, lambda c: c.kind == AUXILIARY),
        (f"and:{{ {IS_AUXILIARY}, {MUST_CN} }}", lambda c: c.kind == AUXILIARY and has_cn(c.must)),
        (f"and:{{ {IS_AUXILIARY}, or:{{ {MUST_CN}, {MAY_CN} }} }}",
         lambda c: c.kind == AUXILIARY and has_cn(c.must + c.may)),
        (FEW_NAMES, lambda c: 0 < len(c.names) < 3),
        (f"or:{{ not:{item('name', 'presentMatch', 'NULL')}, {FEW_NAMES} }}",
         lambda c: len(c.names) < 3),
        (holds("information.subclassOf", "2.5.6.6"), lambda c: "person" in c.sup),
    ],
    ("attributeTypes", AttributeType): [
        ("and:{ }", lambda a: True),
        (item("information.derivation", "objectIdentifierMatch", "2.5.4.41"),
         lambda a: "name" in a.sup),
        (item("information.equalityMatch", "objectIdentifierMatch", "2.5.13.14"),
         lambda a: a.equality == "integerMatch"),
        (item("information.orderingMatch", "presentMatch", "NULL"), lambda a: a.ordering),
        (item("information.substringsMatch", "presentMatch", "NULL"), lambda a: a.substr),
        (item("information.attributeSyntax", "caseExactMatch", '"1.3.6.1.4.1.1466.115.121.1.27"'),
         lambda a: a.syntax == "1.3.6.1.4.1.1466.115.121.1.27"),
        (item("information.multi-valued", "booleanMatch", "FALSE"), lambda a: a.single_value),
        (item("information.collective", "booleanMatch", "FALSE"), lambda a: not a.collective),
        (item("information.userModifiable", "booleanMatch", "FALSE"), lambda a: a.no_user_mod),
        (item("information.application", "allComponentsMatch", "dSAOperation"),
         lambda a: a.usage == 3),
        (item("obsolete", "booleanMatch", "TRUE"), lambda a: a.obsolete),
    ],
    ("matchingRules", MatchingRule): [
        ("and:{ }", lambda r: True),
        (item("name.*", "caseIgnoreSubstringsMatch", '{ initial:"certificate" }'),
         lambda r: r.names[0].startswith("certificate")),
    ],
    ("matchingRuleUse", MatchingRuleUse): [
        ("and:{ }", lambda u: True),
        (holds("information", "productCodes"), lambda u: "productCodes" in u.applies),
    ],
    ("ldapSyntaxes", LDAPSyntax): [
        ("and:{ }", lambda s: True),
        (item("description", "caseExactSubstringsMatch", '{ final:"Guide" }'),
         lambda s: s.desc.endswith("Guide")),
    ],
    ("dITContentRules", DITContentRule): [
        (f"and:{{ {item('structuralObjectClass', 'objectIdentifierMatch', 'person')},"
         f" {holds('auxiliaries', 'dcObject')}, {holds('mandatory', 'title')},"
         f" {holds('optional', 'l')}, {holds('precluded', 'seeAlso')} }}", lambda r: True),
    ],
}


@pytest.fixture(scope="module")
def server(make_module_slapd):
    server = make_module_slapd(schema=SCHEMA)
    for label, attributes in {
        "legg": {"uniqueMember": "cn=Steven Legg,o=Adacel,c=AU#'1'B",
                 "seeAlso": "cn=Steven Legg,o=Adacel,c=AU"},
        "together": {"seeAlso": "cn=A+telephoneNumber=1,o=Adacel,c=US"},
        "apart": {"seeAlso": "telephoneNumber=1,cn=Steven Legg,ou=Adacel Labs,c=AU",
                  "uniqueMember": "cn=Other,o=Adacel,c=AU"},
    }.items():
        pki.store(server, label, attributes)
    return server


def definitions(server, attribute, **options):
    entries = server.search("(objectClass=*)", [attribute], "cn=Subschema", ldap.SCOPE_BASE,
                            **options)
    return set(entries["cn=Subschema"].get(attribute, []))


@pytest.mark.parametrize("attribute, kind, filter, wanted", [
    (*key, *case) for key, cases in CASES.items() for case in cases])
def test_matched_definitions(server, attribute, kind, filter, wanted):
    expected = {text for text in definitions(server, attribute) if wanted(kind(text.decode()))}
    filter = component_filter(attribute, filter)
    assert expected
    assert definitions(server, attribute,
                       serverctrls=[MatchedValuesControl(True, f"({filter})")]) == expected
    assert server.dns(filter, base="cn=Subschema", scope=ldap.SCOPE_BASE) == {"cn=Subschema"}


def both_types(reference):
    return (f"and:{{ {item(reference, 'objectIdentifierMatch', 'cn')},"
            f" {item(reference, 'objectIdentifierMatch', 'telephoneNumber')} }}")


@pytest.mark.parametrize("attribute, filter, expected", [
    ("uniqueMember", item("dn", "distinguishedNameMatch", '"cn=Steven Legg,o=Adacel,c=AU"'),
     "legg"),
    ("seeAlso", item("*", "rdnMatch", '"o=Adacel"'), "legg together"),
    ("seeAlso", item("-1", "rdnMatch", '"cn=Steven Legg"'), "legg"),
    ("seeAlso", "and:{ %s, %s }" % (item(1, "rdnMatch", '"c=AU"'),
                                    item(2, "rdnMatch", '"o=Adacel"')), "legg"),
    ("seeAlso", item("*", "componentFilterMatch", both_types("*.type")), "together"),
    ("seeAlso", both_types("*.*.type"), "together apart"),
    ("seeAlso", item("*.*.value.(2.5.4.11)", "caseIgnoreSubstringsMatch", '{ any:"Adacel" }'),
     "apart"),
])
def test_names(server, attribute, filter, expected):
    assert pki.labels(server, component_filter(attribute, filter)) == set(expected.split())


def test_each_value_is_matched_alone(make_slapd):
    server = make_slapd(schema=SCHEMA[1].replace("exampleArc:", ARC + ".").replace("OBSOLETE", ""))
    pki.store(server, "outside", {"productCodes": ["1", "10"]})
    pki.store(server, "inside", {"productCodes": ["1", "7"]})
    assert pki.labels(server, component_filter(
        "productCodes", "and:{ not:item:{ rule integerOrderingMatch, value 3 },"
        " item:{ rule integerOrderingMatch, value 8 } }")) == {"inside"}
