"""Attributes whose syntax is defined in ASN.1: storing, equality, names and slapd's tools."""

import ldap
import pytest
from ldap import MOD_ADD, MOD_DELETE
from ldap.controls.libldap import MatchedValuesControl
from ldap.dn import escape_dn_chars

from harness import SHARED, SUFFIX, SUFFIX_ENTRY, TOP, component_filter, extensible, ldif
from own_syntax import ARC, add_holder, attribute, holder, syntax

PACKED = ("T ::= SEQUENCE { id INTEGER (0..99), site UTF8String DEFAULT \"HQ\", "
          "doors SET OF INTEGER OPTIONAL, rest [0] ANY OPTIONAL }")
SCHEMA = [
    f"include {TOP}/schema/badge.schema",
    f"attributetype {attribute(2, 'exactBadge', 1, 'allComponentsMatch')}",
    f"attributetype {attribute(3, 'looseBadge', 1, None)}",
    "ldapsyntax " + syntax(4, PACKED, more="X-GSER-ENCODING 'ber' "),
    f"attributetype {attribute(4, 'packed')}",
    "ldapsyntax " + syntax(5, 'T ::= PrintableString (FROM ("A".."Z"))'),
    f"attributetype {attribute(5, 'capitals')}",
]
NAMES = "badge,exactBadge,packed"
SETUPS = {
    "scan": {},
    "index": {"database": f"index objectClass,{NAMES} eq"},
    "sortvals": {"globals": "sortvals " + NAMES.replace(",", " ")},
    "multival": {"database": [f"index {NAMES} eq", f"multival {NAMES} 3,2"]},
}
# For each attribute: a value, another spelling of it, and a value that differs.
SPELLINGS = {
    "badge": ('{ id 7, doors { lab, front } }', '{id 7,site " hq",doors {front,lab},new 1}',
              '{ id 7, doors { lab, front, lab } }'),
    "exactBadge": ('{ id 7, doors { lab, front } }', '{id 7,site "HQ",doors {front,lab}}',
                   '{ id 7, site "hq", doors { lab, front } }'),
    "packed": (bytes.fromhex("3010 020107 3106 020101 020102 a003 0401aa"),
               bytes.fromhex("3080 020107 0c026871 3106 020102 020101 a003 0401aa 0000"),
               bytes.fromhex("3010 020107 3106 020101 020102 a003 0401ab")),
}


def as_bytes(value):
    return value if isinstance(value, bytes) else value.encode()


def equals(name, value):
    return f"({name}=" + "".join(f"\\{byte:02x}" for byte in as_bytes(value)) + ")"


def fillers(name):
    numbers = (9, 30, 2, 10, 5)
    return [bytes([0x30, 3, 2, 1, n]) if name == "packed" else b"{ id %d }" % n for n in numbers]


@pytest.fixture(scope="module", params=SETUPS)
def tuned(request, make_module_slapd):
    return make_module_slapd(schema=SCHEMA, **SETUPS[request.param])


@pytest.fixture(scope="module")
def server(make_module_slapd, config_form):
    return make_module_slapd(config_form, schema=SCHEMA, log_level="stats")


@pytest.mark.parametrize("name", SPELLINGS)
def test_two_spellings_are_one_value(tuned, name):
    value, same, other = map(as_bytes, SPELLINGS[name])
    dn = add_holder(tuned, name, **{name: [*fillers(name), value]})
    neighbour = add_holder(tuned, f"{name} neighbour", **{name: [other, *fillers(name)]})
    assert tuned.dns(equals(name, same)) == {dn}
    assert tuned.dns(equals(name, other)) == {neighbour}
    assert tuned.dns(f"(&({name}=*)(!{equals(name, same)}))") == {neighbour}
    assert all(tuned.dns(equals(name, filler)) == {dn, neighbour} for filler in fillers(name))
    assert tuned.admin.compare_s(dn, name, same)
    assert not tuned.admin.compare_s(dn, name, other)
    control = MatchedValuesControl(True, equals(name, same))
    assert tuned.search(f"(cn={name})", [name], serverctrls=[control]) == {dn: {name: [value]}}

    with pytest.raises(ldap.TYPE_OR_VALUE_EXISTS):
        tuned.modify(dn, (MOD_ADD, name, same))
    with pytest.raises(ldap.TYPE_OR_VALUE_EXISTS):
        add_holder(tuned, "twice", **{name: [value, *fillers(name), same]})
    with pytest.raises(ldap.NO_SUCH_ATTRIBUTE):
        tuned.modify(dn, (MOD_DELETE, name, other))
    tuned.modify(dn, (MOD_ADD, name, other), (MOD_DELETE, name, same))
    assert tuned.dns(equals(name, value)) == set()
    assert tuned.dns(equals(name, other)) == {dn, neighbour}
    assert sorted(tuned.search(f"(cn={name})")[dn][name]) == sorted([other, *fillers(name)])


def test_malformed_assertion_is_undefined(tuned):
    dn = add_holder(tuned, "undefined", badge="{ id 41 }")
    assert tuned.dns("(|(badge={ id x })(!(badge={ id x })))") == set()
    with pytest.raises(ldap.INVALID_SYNTAX):
        tuned.admin.compare_s(dn, "badge", b"{ id x }")
    tuned.admin.delete_s(dn)


@pytest.mark.parametrize("name", ["badge", "exactBadge"])
def test_names(tuned, name):
    def rdn(value):
        return f"{name}={escape_dn_chars(value.replace('id 7', 'id 8'))}"

    value, same, other = SPELLINGS[name]
    tuned.add(f"{rdn(value)},{SUFFIX}", holder(cn="named"))
    with pytest.raises(ldap.ALREADY_EXISTS):
        tuned.add(f"{rdn(same)},{SUFFIX}", holder(cn="named"))
    with pytest.raises(ldap.INVALID_DN_SYNTAX):
        tuned.add(f"{name}={{ id x }},{SUFFIX}", holder(cn="named"))
    tuned.add(f"cn=child,{rdn(same)},{SUFFIX}", holder(cn="child"))
    tuned.admin.rename_s(f"{rdn(same)},{SUFFIX}", rdn(other))
    [entry] = tuned.search("(cn=named)", base=f"{rdn(other)},{SUFFIX}").values()
    assert entry[name] == [other.replace("id 7", "id 8").encode()]
    assert tuned.dns(equals(name, value.replace("id 7", "id 8"))) == set()
    tuned.admin.delete_s(f"cn=child,{rdn(other)},{SUFFIX}")
    tuned.admin.delete_s(f"{rdn(other)},{SUFFIX}")


def test_name_whose_normal_form_breaks_a_constraint(server):
    dn = server.add(f'capitals=\\"AB\\",{SUFFIX}', holder(cn="capitals"))
    server.add(f"cn=child,{dn}", holder(cn="child"))
    server.admin.rename_s(dn, 'capitals=\\"CD\\"')
    [(dn, entry)] = server.search('(capitals="cd")').items()
    assert entry["capitals"] == [b'"CD"']
    assert len(server.dns("(cn=*)", base=dn)) == 2


def test_either_rule_in_an_extensible_filter(server):
    value = '{ id 50, site "Lab" }'
    dn = add_holder(server, "either", badge=value, exactBadge=value, looseBadge=value)
    for name in "badge", "exactBadge", "looseBadge":
        assert server.dns(extensible(name, "allComponentsMatch", '{id 50,site "Lab"}')) == {dn}
        assert server.dns(extensible(name, "allComponentsMatch", value.lower())) == set()
        assert server.dns(extensible(name, "directoryComponentsMatch", value.lower())) == {dn}
        item = 'item:{ component "site", rule caseExactMatch, value "%s" }'
        assert server.dns(component_filter(name, item % "Lab")) == {dn}
        assert server.dns(component_filter(name, item % "lab")) == set()


def test_server_returns_strict_gser_with_unknown_components(server):
    dn = add_holder(server, "lenient", badge=' {\n\tid 51 , pin {a\'0f\'H}, site"x"}\n')
    assert server.search("(cn=lenient)")[dn]["badge"] == [b"{ id 51, pin {a '0F'H}, site \"x\"}"]


def test_component_search_in_ber(server):
    dn = add_holder(server, "ber", packed=SPELLINGS["packed"][1])
    item = 'item:{ component "doors.*", rule integerMatch, value %d }'
    assert server.dns(component_filter("packed", item % 2)) == {dn}
    assert server.dns(component_filter("packed", item % 3)) == set()


@pytest.mark.parametrize("name, value, reason", [
    ("badge", "{ id 1, doors { lab, roof } }",
     '1: component doors.2, byte 22: expected one of front, lab, found "roof"'),
    ("looseBadge", "{ id x\nforged }",
     '1: component id, byte 6: expected a whole number without leading zeros, found "x\\0Aforged'),
    ("packed", bytes.fromhex("3003020164"),
     '4: component id, byte 3: expected a value within the constraint "(0..99)"'),
    ("packed", "{ id 1 }", "4: byte 1: expected the BER of T"),
    ("badge", "", "1: byte 1: expected {, but the text ends"),
])
def test_refused_value_is_logged(server, name, value, reason):
    with pytest.raises(ldap.INVALID_SYNTAX):
        add_holder(server, "refused", **{name: value})
    assert f"gser: refused a value for syntax {ARC}.1.{reason}" in server.log


def test_offline_tools(make_slapd, config_form):
    server = make_slapd(config_form, start=False, schema=SCHEMA, **SETUPS["index"])
    dn = f"cn=a,{SUFFIX}"
    packed, same_packed, _ = SPELLINGS["packed"]
    server.slapadd(ldif(SUFFIX, SUFFIX_ENTRY) + ldif(dn, holder(
        cn="a", badge="{ id 1 , doors {lab,front} }", looseBadge="{\tid 2 }", packed=packed)), "-q")
    for name, value in [("badge", "{ id }"), ("looseBadge", "{ id }"), ("capitals", '"ab"'),
                        ("packed", bytes.fromhex("3003020164"))]:
        entry = ldif(f"cn=b,{SUFFIX}", holder(cn="b", **{name: value}))
        result = server.slapadd(entry, "-q", check=False)
        assert result.returncode != 0 and "gser: refused a value" in result.stderr

    change = f"dn: {dn}\nchangetype: modify\nadd: exactBadge\nexactBadge: %s\n"
    server.tool("slapmodify", input=change % '{ id 3 , site "HQ" }')
    result = server.tool("slapmodify", input=change % "{ id x }", check=False)
    assert result.returncode != 0 and "component id, byte 6" in result.stderr

    dump = server.slapcat()
    assert {"badge: { id 1, doors {lab,front} }", "looseBadge: { id 2 }",
            'exactBadge: { id 3, site "HQ" }'} <= set(dump.splitlines())
    copy = make_slapd(config_form, start=False, schema=SCHEMA)
    copy.slapadd(dump)
    assert copy.slapcat() == dump
    server.slapindex("-t", "-q")
    for each in server, copy:
        each.start()
        assert each.dns("(&(badge={ id 1, doors { front, lab } })(exactBadge={ id 3 })"
                        f"{equals('packed', same_packed)})") == {dn}
        assert each.dns("(cn=b)") == set()


def test_certificates_as_a_syntax_of_ones_own(make_slapd):
    files = sorted((SHARED / "pkits/certs").glob("*.crt"))
    if not files:
        pytest.skip("the PKITS certificates are missing")
    server = make_slapd(database="index whole eq", schema=[
        f"ldapsyntax ( {ARC}.1.1 X-GSER-TYPE 'Certificate' X-GSER-ENCODING 'ber' )",
        f"attributetype {attribute(1, 'whole')}"])
    holders = {}
    for file in files:
        der = file.read_bytes()
        holders.setdefault(der, set()).add(add_holder(server, file.stem, whole=der))
    for der, dns in holders.items():
        assert server.dns(equals("whole", der)) == dns


def test_subtree_specification(server):
    values = {
        "full": '{ base "ou=People", specificExclusions { chopBefore:"ou=Old", chopAfter:"cn=x" },'
                ' minimum 1, maximum 3, specificationFilter and:{ item:person, not:item:device } }',
        "empty": "{}",
        "malformed": "{ minimum many }",
    }
    for cn, value in values.items():
        server.add(f"cn={cn},{SUFFIX}",
                   {"objectClass": "subentry", "cn": cn, "subtreeSpecification": value})

    def found(reference, rule, value, template="%s"):
        item = f'item:{{ component "{reference}", rule {rule}, value {value} }}'
        entries = server.search(
            template % component_filter("subtreeSpecification", item), ["cn"],
            serverctrls=[ldap.controls.RequestControl("1.3.6.1.4.1.4203.1.10.1", True, b"\1\1\1")])
        return {entry["cn"][0].decode() for entry in entries.values()}

    assert found("base", "distinguishedNameMatch", '"OU=people"') == {"full"}
    assert found("specificExclusions.*.chopBefore", "distinguishedNameMatch",
                 '"ou=old"') == {"full"}
    assert found("specificationFilter.and.*.not.item", "objectIdentifierMatch",
                 "2.5.6.14") == {"full"}
    assert found("minimum", "integerMatch", 0) == {"empty"}
    assert found("minimum", "integerMatch", 0, "(!%s)") == {"full"}
    dn = f"cn=malformed,{SUFFIX}"
    assert server.search("(cn=*)", ["subtreeSpecification"], base=dn, scope=ldap.SCOPE_BASE) == {
        dn: {"subtreeSpecification": [values["malformed"].encode()]}}
