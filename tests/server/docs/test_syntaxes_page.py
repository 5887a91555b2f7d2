"""docs/syntaxes.md: each syntax's OID, components and example hold in the real server."""

import re
from collections import namedtuple

import ldap
import ldap.schema
import pytest

import pki
from harness import TOP, component_filter, extensible

PAGE = (TOP / "docs/syntaxes.md").read_text()
FILES = {
    "certificate.der": pki.certificate(),
    "crl.der": pki.crl([pki.revoked(1)]),
    "pair.der": pki.certificate_pair(pki.certificate()),
    "algorithm.der": pki.supported_algorithm(pki.SIGNATURE_ALGORITHM),
    "attribute-certificate.der": pki.attribute_certificate(),
}
PUBLISHED = {"attributeTypes", "objectClasses", "matchingRules", "matchingRuleUse", "ldapSyntaxes"}

Example = namedtuple("Example", "oid components description attribute value filter")


def example(oid, components, line, filter):
    description, is_file, value = re.fullmatch(r"([\w;]+):(<?) (.*)", line).groups()
    return Example("1.3.6.1.4.1.1466.115.121.1" * oid.startswith(".") + oid, components,
                   description, description.split(";")[0],
                   FILES[value.removeprefix("file:")] if is_file else value, filter)


def read_examples():
    for oid, line, item in re.findall(r"^\|.*\| `([\d.]+)` \| `.*` \| `(.*)` \| `(.*)` \|$", PAGE,
                                      re.M):
        yield example(oid, [], line, component_filter(line.split(":")[0], f"item:{{ {item} }}"))
    for section in PAGE.split("\n### ")[1:]:
        oid, components, line, filter = re.search(
            r"OID `([\d.]+)`.*?Components:(.*?)\n\n.*?```\n(.*?)\n(.*?)\n```", section,
            re.S).groups()
        yield example(oid, re.findall(r"`(.*?)`", components), line, filter)


EXAMPLES = list(read_examples())


def own_name(example):
    """What the server publishes cannot be written, so an attribute of that syntax stands in."""
    return "my" * (example.attribute in PUBLISHED) + example.attribute


@pytest.fixture(scope="module")
def server(make_module_slapd, config_form):
    server = make_module_slapd(config_form, schema=[
        f"attributetype ( 1.3.6.1.4.1.32473.2.{number} NAME '{own_name(each)}' SYNTAX {each.oid} )"
        for number, each in enumerate(EXAMPLES) if own_name(each).startswith("my")])
    for each in EXAMPLES:
        description = each.description.replace(each.attribute, own_name(each))
        pki.store(server, each.attribute, {description: each.value})
    return server


@pytest.fixture(scope="module")
def schema(server):
    return ldap.schema.SubSchema(server.admin.read_subschemasubentry_s("cn=Subschema"))


def syntax_of(schema, attribute):
    return schema.get_inheritedattr(ldap.schema.AttributeType, attribute, "syntax")


@pytest.mark.parametrize("each", EXAMPLES, ids=lambda each: each.attribute)
def test_example(server, schema, each):
    name = own_name(each)
    assert syntax_of(schema, each.attribute) == each.oid
    assert pki.labels(server, each.filter.replace(each.attribute, name, 1)) == {each.attribute}
    if each.attribute in PUBLISHED:
        assert server.dns(each.filter, base="cn=Subschema", scope=ldap.SCOPE_BASE)
    for component in each.components:
        item = f'item:{{ component "{component}", rule presentMatch, value NULL }}'
        is_defined = component_filter(name, f"or:{{ {item}, not:{item} }}")
        assert pki.labels(server, is_defined) == {each.attribute}, component


def test_page_lists_every_syntax_with_a_type(make_slapd, schema):
    # slapd lets any rule be used with its own assertion syntax.
    own = schema.get_obj(ldap.schema.MatchingRule, "componentFilterMatch").syntax
    oids = set(schema.listall(ldap.schema.LDAPSyntax)) - {own}
    server = make_slapd(schema=[
        f"attributetype ( 1.3.6.1.4.1.32473.2.{number} NAME 'probe{number}' SYNTAX {oid} )"
        for number, oid in enumerate(oids)])
    probed = ldap.schema.SubSchema(server.admin.read_subschemasubentry_s("cn=Subschema"))
    applies = probed.get_obj(ldap.schema.MatchingRuleUse, "componentFilterMatch").applies
    assert {syntax_of(probed, name) for name in applies if name.startswith("probe")} == {
        each.oid for each in EXAMPLES}


def test_page_names_the_rules_by_their_oids(schema):
    rules = re.findall(r"^\| `(\w+Match)` \| `([\d.]+)` \|", PAGE, re.M)
    assert len(rules) == 5
    for name, oid in rules:
        assert schema.get_obj(ldap.schema.MatchingRule, name).oid == oid


def test_whole_values_compare_by_their_components(server):
    def fax(rule, value):
        return pki.labels(server, extensible("facsimileTelephoneNumber", rule, value))

    reordered = "+61 3 9896 7801$FINERESOLUTION$twoDimensional"
    assert fax("allComponentsMatch", reordered)
    assert not fax("allComponentsMatch", reordered.replace(" ", ""))
    assert fax("directoryComponentsMatch", reordered.replace(" ", ""))
    assert not fax("directoryComponentsMatch", "+61 3 9896 7801$twoDimensional")


def test_schema_search_command(server):
    control = re.search(r"'(mv=.*)'", PAGE)[1]
    printed = server.ldapsearch("-s", "base", "-E", control, "(objectClass=*)", "objectClasses",
                                base="cn=Subschema")
    assert re.findall(r"NAME '(\w+)'", printed) == ["person"]
