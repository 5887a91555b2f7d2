"""RFC 3687 on open types: the examples of 3.1.6.1 and 3.1.7.1, and rule (o) of 6.2."""

import pytest

import pki
from filters import FALSE, TRUE, UNDEFINED, item, truth
from own_syntax import add_holder, attribute, syntax

TYPES = {
    "pair": "T ::= AttributeTypeAndValue",
    "extension": "T ::= Extension",
    "tagged": "T ::= SEQUENCE { id TYPE-IDENTIFIER.&id ({Known}), "
              "v TYPE-IDENTIFIER.&Type ({Known}{@id}) } Known TYPE-IDENTIFIER ::= { "
              "{ SET OF INTEGER IDENTIFIED BY { 1 1 } } | "
              "{ SEQUENCE OF INTEGER IDENTIFIED BY { 1 2 } }, ... }",
    "either": "T ::= SEQUENCE { v TYPE-IDENTIFIER.&Type (NULL | IA5String | Point) } "
              "Point ::= SEQUENCE { x INTEGER }",
}
VALUES = {
    "fax": ("pair", '{ type 2.5.4.23, value { telephoneNumber "+1 555" } }'),
    "phone": ("pair", '{ type 2.5.4.20, value "+1 555" }'),
    "ca": ("extension", "{ extnID 2.5.29.19, extnValue '30030101FF'H }"),
    "user": ("extension", "{ extnID 2.5.29.19, extnValue '3000'H }"),
    "usage": ("extension", "{ extnID 2.5.29.15, extnValue '03020780'H }"),
    "set": ("tagged", "{ id 1.1, v { 1, 2 } }"),
    "list": ("tagged", "{ id 1.2, v { 1, 2 } }"),
    "unknown": ("tagged", "{ id 1.3, v { 1, 2 } }"),
    "text": ("either", '{ v "A" }'),
    "point": ("either", "{ v { x 1 } }"),
}


@pytest.fixture(scope="module")
def server(make_module_slapd):
    schema = []
    for number, (name, asn1) in enumerate(TYPES.items(), start=1):
        schema += [f"ldapsyntax {syntax(number, asn1)}", f"attributetype {attribute(number, name)}"]
    server = make_module_slapd(schema=schema)
    for label, (name, value) in VALUES.items():
        add_holder(server, label, **{name: value})
    return server


@pytest.mark.parametrize("label, reference, rule, value, expected", [
    # 3.1.6.1
    ("fax", "value", "presentMatch", "NULL", TRUE),
    ("fax", "value.(2.5.4.23)", "allComponentsMatch", '{ telephoneNumber "+1 555" }', TRUE),
    ("fax", "value.(facsimileTelephoneNumber)", "allComponentsMatch",
     '{ telephoneNumber "+1 555" }', TRUE),
    ("fax", "value.(2.5.4.23).telephoneNumber", "telephoneNumberMatch", '"+1-555"', TRUE),
    ("fax", "value.(2.5.4.23).telephoneNumber", "telephoneNumberMatch", '"+1 556"', FALSE),
    ("phone", "value.(2.5.4.23)", "presentMatch", "NULL", FALSE),
    ("phone", "value.(2.5.4.23).telephoneNumber", "telephoneNumberMatch", '"+1 555"', FALSE),
    # 3.1.7.1
    ("ca", "extnValue", "octetStringMatch", "'30030101FF'H", TRUE),
    ("ca", "extnValue.content", "presentMatch", "NULL", TRUE),
    ("ca", "extnValue.content.(2.5.29.19)", "allComponentsMatch", "{ cA TRUE }", TRUE),
    ("ca", "extnValue.content.(2.5.29.19).cA", "booleanMatch", "TRUE", TRUE),
    ("user", "extnValue.content.(2.5.29.19).cA", "booleanMatch", "TRUE", FALSE),
    ("user", "extnValue.content.(2.5.29.19).cA", "booleanMatch", "FALSE", TRUE),
    ("usage", "extnValue.content.(2.5.29.19)", "presentMatch", "NULL", FALSE),
    # 6.2 (o): the same according to the actual type, and Undefined if that is unknown
    ("set", None, "allComponentsMatch", "{ id 1.1, v { 2, 1 } }", TRUE),
    ("list", None, "allComponentsMatch", "{ id 1.2, v { 2, 1 } }", FALSE),
    ("list", None, "allComponentsMatch", "{ id 1.1, v { 1, 2 } }", FALSE),
    ("set", "v", "allComponentsMatch", "{ 2, 1 }", TRUE),
    ("list", "v", "allComponentsMatch", "{ 2, 1 }", FALSE),
    ("unknown", "v", "allComponentsMatch", "{ 1, 2 }", UNDEFINED),
    ("unknown", None, "allComponentsMatch", "{ id 1.3, v { 2, 1 } }", UNDEFINED),
    ("unknown", None, "allComponentsMatch", "{ id 1.3, v { 1, 2 } }", UNDEFINED),
    # An open type that a constraint lists the types of
    ("text", "v", "caseIgnoreIA5Match", '"a"', TRUE),
    ("text", None, "allComponentsMatch", "{ v NULL }", FALSE),
    ("text", "v.x", "integerMatch", "1", FALSE),
    ("point", "v.x", "integerMatch", "1", TRUE),
])
def test_truth(server, label, reference, rule, value, expected):
    assert truth(server, label, VALUES[label][0], item(reference, rule, value)) == expected


def test_a_value_of_unknown_type_is_still_found_by_its_attributes_equality(server):
    assert pki.labels(server, "(tagged={ id 1.3, v { 1, 2 } })") == {"unknown"}
