"""Pins the normal forms to docs/normal-forms.md. Databases hold them: no row may ever change."""

import re

import pytest

from codec import codec_fixture  # noqa: F401
from doc_examples import table_rows
from own_syntax import attribute, syntax

PAGE = "normal-forms.md"
TEXT_ROWS = table_rows(PAGE, "Type", "Value", "Exact", "Directory")
BER_ROWS = table_rows(PAGE, "Type", "BER", "Stored for `directoryComponentsMatch")


@pytest.mark.parametrize("type, value, exact, directory", TEXT_ROWS)
def test_row(codec, type, value, exact, directory):
    codec.load(f"T ::= {type}")
    for form, normal in ("exact", exact), ("directory", directory or exact):
        assert codec.convert(value, form) == normal
        assert codec.convert(normal, form, "strict") == normal


def normal_form_in_slapd(server, name, value):
    """slapd logs a filter with its assertion normalized."""
    server.dns(f"({name}=" + "".join(f"\\{byte:02x}" for byte in value) + ")")
    logged = re.findall(rf'filter="\({name}=(.*)\)"$', server.log, re.M)[-1]
    return re.sub(rb"\\(..)", lambda pair: bytes.fromhex(pair[1].decode()), logged.encode())


def test_slapd_uses_these_forms(make_slapd):
    cases = [(type, "gser", rule, value.encode(), normal.encode())
             for type, value, exact, directory in TEXT_ROWS
             for rule, normal in [("all", exact), ("directory", directory or exact)]]
    cases += [(type, "ber", "directory", bytes.fromhex(value), bytes.fromhex(normal))
              for type, value, normal in BER_ROWS]
    schema = []
    for n, (type, encoding, rule, _, _) in enumerate(cases, 1):
        more = f"X-GSER-ENCODING '{encoding}' "
        schema += ["ldapsyntax " + syntax(n, f"T ::= {type}", more=more),
                   "attributetype " + attribute(n, f"a{n}", rule=f"{rule}ComponentsMatch")]
    server = make_slapd(schema=schema, log_level="stats")
    for n, (type, _, _, value, normal) in enumerate(cases, 1):
        assert normal_form_in_slapd(server, f"a{n}", value) == normal, type
        assert normal_form_in_slapd(server, f"a{n}", normal) == normal, type


def test_prohibited_character_has_no_directory_form(codec):
    codec.load("T ::= SET { s UTF8String }")
    assert codec.convert('{ s "\ue000" }', "exact") == '{ s "\ue000" }'
    refusal = codec.refusal('{ s "\ue000" }', "directory")
    assert refusal.component == "s" and "RFC 4518 prohibits" in refusal.message


@pytest.mark.parametrize("form", ["exact", "directory"])
def test_changes_that_keep_normal_forms(codec, form):
    value = "{ n 1, e b, c x:NULL }"
    for text in [
        "T ::= SEQUENCE { n INTEGER, e ENUMERATED { a, b }, c CHOICE { x NULL } }",
        "M DEFINITIONS AUTOMATIC TAGS ::= BEGIN T ::= [APPLICATION 1] SEQUENCE { "
        "new INTEGER DEFAULT 0, n INTEGER { one(1) } (0..9), e ENUMERATED { z, b(9), a }, "
        "c CHOICE { w NULL, x NULL }, newer NULL OPTIONAL } END",
    ]:
        codec.load(text)
        assert codec.convert(value, form) == value
