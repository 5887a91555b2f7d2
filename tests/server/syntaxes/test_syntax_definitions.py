"""Defining, changing and deleting syntaxes with X-GSER-TYPE."""

import itertools

import ldap
import pytest
from ldap import MOD_ADD, MOD_DELETE, MOD_REPLACE

from harness import BUILD, DATABASE_DN, SUFFIX, SlapdError, component_filter, escape
from own_syntax import ARC, add_holder, attribute, syntax

SYNTAXES, TYPES, CLASSES = "olcLdapSyntaxes", "olcAttributeTypes", "olcObjectClasses"
NUMBER = syntax(1, "T ::= SEQUENCE { n INTEGER }")
FLAG = syntax(1, "T ::= SEQUENCE { n BOOLEAN }")
SPARE = syntax(2, "T ::= NULL")
PLAIN = f"( {ARC}.1.3 X-SUBST '1.3.6.1.4.1.1466.115.121.1.15' )"
ALIKE = f"( {ARC}.1.4 X-SUBST '{ARC}.1.1' )"
NEW = syntax(5, "T ::= INTEGER")
BAD = syntax(9, "T ::= SEQUENCE { n Missing }")
BAD_CLASS = f"( {ARC}.3.1 NAME 'bad' AUXILIARY MAY missing )"
THING = attribute(1, "thing")
names = (f"e{number}" for number in itertools.count())


def add_schema(server, **attributes):
    name = next(names)
    server.add(f"cn={name},cn=schema,cn=config",
               {"objectClass": "olcSchemaConfig", "cn": name, **attributes})
    [dn] = server.dns(f"(cn=*}}{name})", base="cn=schema,cn=config")
    return dn


def published(server):
    """The example syntaxes and attribute types that the running server has."""
    [entry] = server.search("(objectClass=*)", ["ldapSyntaxes", "attributeTypes"],
                            base="cn=Subschema", scope=ldap.SCOPE_BASE).values()
    return sorted(" ".join(value.decode().split()) for values in entry.values()
                  for value in values if ARC.encode() in value or b"939384.1.0." in value)


def assert_works(server, good, bad, name="thing"):
    dn = add_holder(server, next(names), **{name: good})
    assert dn in server.dns(f"({name}={escape(good)})")
    with pytest.raises(ldap.INVALID_SYNTAX):
        add_holder(server, next(names), **{name: bad})


def now_and_after_restart(server):
    yield
    server.restart()
    yield


def refusal(action, *arguments, **options):
    """slapd's own refusals have the first code, and from 2.7 the last."""
    with pytest.raises((ldap.OTHER, ldap.UNWILLING_TO_PERFORM, ldap.INVALID_SYNTAX)) as caught:
        action(*arguments, **options)
    return caught.value.args[0].get("info", "")


@pytest.fixture
def server(make_slapd):
    return make_slapd("cn=config")


def test_live_add(server):
    add_schema(server, **{TYPES: THING, SYNTAXES: NUMBER})
    for _ in now_and_after_restart(server):
        assert published(server) == sorted([NUMBER, THING])
        assert_works(server, "{ n 1 }", "{ n TRUE }")
        assert server.dns(component_filter("thing", 'item:{ component "n", rule integerMatch, '
                                           'value 1 }'))


def test_bad_definitions_are_refused_with_their_cause(server):
    cases = {
        "X-GSER-TYPE 'T' X-GSER-ASN 'T ::= SET OF U'": 'line 1, column 14, at "U": "U" is not',
        "X-GSER-TYPE 'T' X-GSER-ASN ( 'T ::= U' 'U ::= DATE' )":
            'line 2, column 7, at "DATE": the type DATE is not supported',
        "X-GSER-TYPE 'U' X-GSER-ASN 'T ::= NULL'": 'there is no type "U"',
        "X-GSER-TYPE 'T' X-GSER-ASN 'T {X} ::= SET OF X'": "without parameters",
        "X-GSER-TYPE 'T' X-GSER-ASN 'T ::= NULL' X-GSER-ASN1 'T ::= NULL'": "ASN is given twice",
        "X-GSER-TYPE 'U'": "and no X-GSER-ASN",
        "X-GSER-ASN 'T ::= NULL'": "X-GSER-TYPE is missing",
        "X-GSER-TYPE ( 'NULL' 'REAL' )": "X-GSER-TYPE takes one value",
        "X-GSER-TYPE 'NULL' X-GSER-TYPE 'REAL'": "X-GSER-TYPE is given twice",
        "X-GSER-TYPE 'NULL' X-GSER-KIND 'a'": 'unknown extension "X-GSER-KIND"',
        "X-GSER-TYPE 'NULL' X-GSER-ENCODING 'per'": "is 'gser' or 'ber', not \"per\"",
        "X-GSER-TYPE 'NULL' X-SUBST '1.3.6.1.4.1.1466.115.121.1.15'": "cannot be combined",
        "X-GSER-TYPE 'T' X-GSER-ENCODING 'ber' X-GSER-ASN 'T ::= SET { a NULL, b NULL }'":
            "the components of T need distinct tags for BER",
    }
    for extensions, cause in cases.items():
        assert cause in refusal(add_schema, server, **{SYNTAXES: f"( {ARC}.1.1 {extensions} )"})
    assert "Duplicate" in refusal(add_schema, server, **{
        SYNTAXES: "( 1.3.6.1.4.1.1466.115.121.1.15 X-GSER-TYPE 'NULL' )"})
    assert published(server) == []
    add_holder(server, "text", description="still a Directory String")


def test_bad_definition_stops_the_start(make_slapd):
    with pytest.raises(SlapdError, match='slapd.conf: line .*"Missing" is not defined'):
        make_slapd(schema=f"ldapsyntax {BAD}")


@pytest.mark.parametrize("entry", [
    {SYNTAXES: [FLAG, PLAIN, BAD], TYPES: THING},
    {SYNTAXES: [FLAG, PLAIN], TYPES: THING, CLASSES: BAD_CLASS},
], ids=["bad syntax", "bad class"])
def test_failed_add_leaves_nothing(server, entry):
    refusal(add_schema, server, **entry)
    assert published(server) == []
    assert "Syntax not found" in refusal(add_schema, server, **{TYPES: THING})
    add_schema(server, **{SYNTAXES: [NUMBER, PLAIN], TYPES: THING})
    for _ in now_and_after_restart(server):
        assert published(server) == sorted([NUMBER, PLAIN, THING])
        assert_works(server, "{ n 1 }", "{ n TRUE }")


FAILING_CHANGES = {
    "add, then bad add": [(MOD_ADD, SYNTAXES, [NEW, BAD])],
    "add, then delete in use": [(MOD_ADD, SYNTAXES, NEW), (MOD_DELETE, SYNTAXES, "{0}")],
    "add, then replace in use": [(MOD_ADD, SYNTAXES, NEW), (MOD_REPLACE, SYNTAXES, FLAG)],
    "add and use, then bad class": [(MOD_ADD, SYNTAXES, NEW), (MOD_ADD, TYPES, attribute(5, "new")),
                                    (MOD_ADD, CLASSES, BAD_CLASS)],
    "delete in use": [(MOD_DELETE, SYNTAXES, "{0}")],
    "delete unused, then in use": [(MOD_DELETE, SYNTAXES, [SPARE, NUMBER])],
    "delete all": [(MOD_DELETE, SYNTAXES, None)],
    "delete each": [(MOD_DELETE, SYNTAXES, [NUMBER, SPARE, PLAIN, ALIKE])],
    "replace in use": [(MOD_REPLACE, SYNTAXES, [FLAG, SPARE, PLAIN, ALIKE])],
    "replace with a bad one": [(MOD_REPLACE, SYNTAXES, [NUMBER, BAD, ALIKE])],
    "delete what X-SUBST names": [(MOD_DELETE, TYPES, "{0}"), (MOD_DELETE, SYNTAXES, "{0}")],
    "delete both, then bad class": [(MOD_DELETE, TYPES, None), (MOD_DELETE, SYNTAXES, ALIKE),
                                    (MOD_DELETE, SYNTAXES, NUMBER), (MOD_ADD, CLASSES, BAD_CLASS)],
    "use after delete": [(MOD_DELETE, SYNTAXES, SPARE), (MOD_ADD, TYPES, attribute(2, "spare"))],
    "change, then bad class": [(MOD_DELETE, TYPES, None), (MOD_DELETE, SYNTAXES, ALIKE),
                               (MOD_REPLACE, SYNTAXES, FLAG), (MOD_ADD, TYPES, THING),
                               (MOD_ADD, CLASSES, BAD_CLASS)],
}


@pytest.mark.parametrize("order", [(SYNTAXES, TYPES), (TYPES, SYNTAXES)], ids=lambda o: o[0])
def test_failed_modify_leaves_nothing(server, order):
    """slapd undoes a change in the order of the entry's attributes."""
    values = {SYNTAXES: [NUMBER, SPARE, PLAIN, ALIKE], TYPES: [THING, attribute(4, "alike")]}
    dn = add_schema(server, **{SYNTAXES: values[SYNTAXES]})
    server.modify(dn, (MOD_ADD, TYPES, values[TYPES]))
    server.modify(dn, (MOD_REPLACE, order[1], values[order[1]]))
    entry = server.search("(objectClass=*)", list(order), base=dn)
    assert tuple(entry[dn]) == order
    for label, changes in FAILING_CHANGES.items():
        refusal(server.modify, dn, *changes)
        assert published(server) == sorted(values[SYNTAXES] + values[TYPES]), label
        assert server.search("(objectClass=*)", list(order), base=dn) == entry, label
        assert_works(server, "{ n 1 }", "{ n TRUE }")
        assert_works(server, "{ n 1 }", "{ n TRUE }", "alike")
    server.restart()
    assert published(server) == sorted(values[SYNTAXES] + values[TYPES])


def test_refusal_names_what_uses_the_syntax(server):
    dn = add_schema(server, **{SYNTAXES: NUMBER})
    add_schema(server, **{TYPES: THING})
    for change in (MOD_DELETE, SYNTAXES, None), (MOD_REPLACE, SYNTAXES, FLAG):
        assert "cannot be changed or deleted while thing uses it" in refusal(
            server.modify, dn, change)


def test_replace_that_keeps_the_type(server):
    dn = add_schema(server, **{SYNTAXES: [NUMBER, PLAIN], TYPES: THING})
    stored = add_holder(server, "stored", thing="{ n 7 }")
    described = NUMBER.replace(" X-GSER-TYPE", " DESC 'Now described' X-GSER-TYPE")
    server.modify(dn, (MOD_REPLACE, SYNTAXES, [SPARE, described, PLAIN]))
    for _ in now_and_after_restart(server):
        assert published(server) == sorted([SPARE, described, PLAIN, THING])
        assert server.dns("(thing={n 7})") == {stored}
        assert_works(server, "{ n 1 }", "{ n TRUE }")


def test_delete_and_add_again(server):
    dn = add_schema(server, **{SYNTAXES: NUMBER, TYPES: THING})
    for definition, good, bad in [(FLAG, "{ n TRUE }", "{ n 1 }"),
                                  (NUMBER, "{ n 1 }", "{ n TRUE }")] * 2:
        server.modify(dn, (MOD_DELETE, TYPES, None), (MOD_DELETE, SYNTAXES, None))
        assert published(server) == []
        assert "deleted" in refusal(server.modify, dn, (MOD_ADD, TYPES, THING))
        assert "deleted" in refusal(server.modify, dn, (MOD_ADD, SYNTAXES, ALIKE))
        server.modify(dn, (MOD_ADD, SYNTAXES, definition), (MOD_ADD, TYPES, THING))
        assert_works(server, good, bad)
        if definition == NUMBER:
            server.restart()
            assert_works(server, good, bad)
    server.modify(dn, (MOD_DELETE, TYPES, None), (MOD_DELETE, SYNTAXES, None))
    assert published(server.restart()) == []


def test_stored_values_outlive_their_definition(server):
    dn = add_schema(server, **{SYNTAXES: NUMBER, TYPES: THING})
    stored = add_holder(server, "stored", thing="{ n 7 }")
    server.modify(dn, (MOD_DELETE, TYPES, None), (MOD_REPLACE, SYNTAXES, FLAG))
    assert server.dns("(cn=stored)") == {stored}
    server.modify(dn, (MOD_ADD, TYPES, THING))
    for _ in now_and_after_restart(server):
        assert server.search("(cn=stored)")[stored]["thing"] == [b"{ n 7 }"]
        item = component_filter("thing", 'item:{ component "n", rule booleanMatch, value TRUE }')
        assert server.dns(f"(&(cn=stored)(|{item}(!{item})))") == set()
    server.modify(stored, (MOD_REPLACE, "thing", "{ n TRUE }"))
    assert server.dns("(thing={ n TRUE })") == {stored}


@pytest.mark.parametrize("is_live", [True, False])
def test_type_in_use_gains_a_component(server, is_live):
    things = f"( {ARC}.3.1 NAME 'things' AUXILIARY MAY thing )"
    wider = syntax(1, "T ::= SEQUENCE { n INTEGER, b BOOLEAN OPTIONAL }")
    dn = add_schema(server, **{SYNTAXES: NUMBER, TYPES: THING, CLASSES: things})
    server.modify(DATABASE_DN, (MOD_ADD, "olcDbIndex", "thing eq"))
    entry = {"objectClass": ["organizationalRole", "things"]}
    old = server.add(f"cn=old,{SUFFIX}", {**entry, "thing": "{ n 7 }"})
    if is_live:
        server.modify(dn, (MOD_DELETE, TYPES, None), (MOD_REPLACE, SYNTAXES, wider),
                      (MOD_ADD, TYPES, THING))
    else:
        server.stop()
        server.tool("slapmodify", "-n", "0", input=(
            f"dn: {dn}\nchangetype: modify\nreplace: {SYNTAXES}\n{SYNTAXES}: {wider}\n"))
        server.start()
    new = server.add(f"cn=new,{SUFFIX}", {**entry, "thing": "{ n 7, b TRUE }"})
    for _ in now_and_after_restart(server):
        assert server.dns("(thing={n 7})") == {old}
        assert server.dns("(thing={n 7,b TRUE})") == {new}


def test_plain_syntax_in_use_does_not_become_ours(server):
    dn = add_schema(server, **{SYNTAXES: PLAIN, TYPES: attribute(3, "text", rule=None)})
    assert "while text uses it" in refusal(
        server.modify, dn, (MOD_REPLACE, SYNTAXES, syntax(3, "T ::= NULL")))
    add_holder(server, "a", text="any text")


def test_syntax_read_before_the_module(make_slapd):
    server = make_slapd(module=None, schema=[
        f"ldapsyntax {NUMBER}", f"ldapsyntax {ALIKE}", f"moduleload {BUILD}/gser.la",
        f"attributetype {THING}", f"attributetype {attribute(4, 'alike')}"])
    assert_works(server, "{ n 1 }", "{ n TRUE }")
    assert_works(server, "{ n 1 }", "{ n TRUE }", "alike")


def test_schema_in_slapd_conf_itself_converts(make_slapd, tmp_path):
    """The included file uses what precedes it, and is used by what follows."""
    between = attribute(2, "between", 1)
    after = f"( {ARC}.2.3 NAME 'after' SUP between )"
    (tmp_path / "between.schema").write_text(f"attributetype {between}\n")
    server = make_slapd("cn=config", schema=[
        f"objectidentifier example {ARC}", f"ldapsyntax {NUMBER}", f"attributetype {THING}",
        f"include {tmp_path}/between.schema", f"attributetype {after}",
        "objectclass ( example:3.1 NAME 'things' AUXILIARY MAY ( thing $ after ) )",
        "ditcontentrule ( 2.5.6.14 AUX things )"])
    assert published(server) == sorted([NUMBER, THING, between, after])
    assert server.dns("(olcDitContentRules=*)", base="cn=config") == {
        "cn={6}slapd,cn=schema,cn=config"}
    for name in "thing", "between", "after":
        assert_works(server, "{ n 1 }", "{ n TRUE }", name)


def test_standard_syntax_with_a_component_rule_converts(make_slapd):
    server = make_slapd("cn=config", schema=(
        f"attributetype ( {ARC}.2.1 NAME 'thing' EQUALITY allComponentsMatch "
        "SYNTAX 1.3.6.1.4.1.1466.115.121.1.27 )"))
    assert_works(server, "1", "one")


def test_root_entry_holds_no_syntax_of_ours(server):
    assert "under cn=schema" in refusal(server.modify, "cn=config", (MOD_ADD, SYNTAXES, NUMBER))
    server.modify("cn=config", (MOD_ADD, SYNTAXES, PLAIN))
    refusal(server.modify, "cn=config", (MOD_DELETE, SYNTAXES, None))
    assert published(server) == [PLAIN]


def test_deleting_one_entrys_syntaxes_spares_the_others(server):
    dn = add_schema(server, **{SYNTAXES: [SPARE, PLAIN]})
    add_schema(server, **{SYNTAXES: NUMBER, TYPES: THING})
    server.modify(dn, (MOD_DELETE, SYNTAXES, None))
    assert published(server) == sorted([NUMBER, THING])


def test_ways_of_writing_the_text(make_slapd, config_form):
    texts = [
        "'T ::= SEQUENCE { /* the\n  number */ n INTEGER }'",
        "'T ::= SEQUENCE { n INTEGER -- the number -- }'",
        "( 'T ::= SEQUENCE { -- x NULL,'\n  'n INTEGER -- the number'\n  '}' )",
        r"""'T ::= SEQUENCE { n INTEGER, b OCTET STRING DEFAULT \270A\27H,
             s IA5String DEFAULT "\5C" }'""",
    ]
    schema = [f"ldapsyntax ( {ARC}.1.{n} X-GSER-TYPE 'T' X-GSER-ASN {text} )\n"
              f"attributetype {attribute(n, f'a{n}')}" for n, text in enumerate(texts, 1)]
    server = make_slapd(config_form, schema=[
        *schema, f"ldapsyntax ( {ARC}.1.9 X-GSER-TYPE 'GeneralName' )",
        f"attributetype {attribute(9, 'builtin')}"])
    for number in range(1, len(texts) + 1):
        assert_works(server, "{ n 1 }", "{ }", f"a{number}")
    assert server.dns("(a4=%s)" % escape("""{ n 1, b '0A'H, s "\\" }"""))
    assert_works(server, 'dNSName:"example.com"', '"example.com"', "builtin")


@pytest.mark.parametrize("indent", [" ", "    ", "\t"])
@pytest.mark.parametrize("lines", [
    ["a INTEGER, -- the first", "b NULL"],
    ["-- x NULL,", "a INTEGER,", "-- y NULL,", "b NULL"],
])
def test_comment_that_joining_would_change_is_refused(make_slapd, lines, indent):
    text = f"\n{indent}".join(["T ::= SEQUENCE {", *lines, "}"])
    with pytest.raises(SlapdError, match=r"slapd joins lines; write it as /\* ... \*/"):
        make_slapd(schema=f"ldapsyntax {syntax(1, text)}")


def test_line_ends_in_cn_config_keep_comments(server):
    text = "T ::= SEQUENCE { -- x NULL,\n n INTEGER -- the number\n}"
    add_schema(server, **{SYNTAXES: syntax(1, text), TYPES: THING})
    for _ in now_and_after_restart(server):
        assert_works(server, "{ n 1 }", "{ }")
    assert server.dns("(thing=*)", base=SUFFIX)
