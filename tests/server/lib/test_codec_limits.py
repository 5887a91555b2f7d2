"""The limits on values and on ASN.1 text: what fits is read, and what does not is refused.

The driver runs under a cap on processor time, far above what these need and far below what
any of them would take if its cost were quadratic.
"""

import resource
import sys

import pytest

from codec import Codec, Refused

DIGITS, NESTING = 20000, 1024
sys.set_int_max_str_digits(0)


@pytest.fixture
def codec():
    codec = Codec()
    resource.prlimit(codec.process.pid, resource.RLIMIT_CPU, (20, 20))
    yield codec
    codec.close()


def tlv(tag, contents):
    return bytes([tag, 0x84]) + len(contents).to_bytes(4, "big") + contents


def chain(count, line):
    return " ".join(line.replace("#", str(i)).replace("+", str(i + 1)) for i in range(count))


def test_largest_numbers(codec):
    nines = "9" * DIGITS
    codec.load("T ::= INTEGER")
    for number in int(nines), -int(nines):
        assert int.from_bytes(codec.convert(str(number), "der")[4:], "big", signed=True) == number
    for type, largest, too_large in [
        ("INTEGER", f"-{nines}", f"1{nines}"),
        ("OBJECT IDENTIFIER", f"2.{nines}.{nines}", f"2.1{nines}"),
        ("REAL", f"{nines}E-20000", f"1{nines}E0"),
        ("REAL", "1E20000", "10E20000"),
        ("REAL", "1E-20000", f"1E-{nines}"),
        ("REAL", f"{{ mantissa {nines}, base 2, exponent 20000 }}",
         f"{{ mantissa 1, base 2, exponent {nines} }}"),
    ]:
        codec.load(f"T ::= {type}")
        assert codec.convert(largest, "exact") == largest
        assert "limited to 20000 digits" in codec.refusal(too_large).message


@pytest.mark.parametrize("type, tag, first", [
    ("INTEGER", 2, b"\1"), ("OBJECT IDENTIFIER", 6, b"\x81"), ("REAL", 9, b"\x80")])
def test_huge_number_in_ber(codec, type, tag, first):
    codec.load(f"T ::= {type}")
    ber = tlv(tag, first + b"\x81" * 4_000_000 + b"\1")
    assert "limited to 20000 digits" in codec.refusal(ber, "exact", "unchecked").message


def test_largest_value(codec):
    codec.load("T ::= NULL")
    text = b"NULL".ljust((64 << 20) + 1)
    assert codec.convert(text[:-1], "mended") == "NULL"
    for source in "gser", "ber":
        assert "limited to 64 MiB" in codec.refusal(text, "der", source).message


def test_nesting(codec):
    codec.load("T ::= SET OF T")
    assert codec.convert("{" * NESTING + "}" * NESTING, "exact").count("{") == NESTING
    assert codec.refusal("{" * 1_000_000).position == NESTING
    ber = tlv(0x31, codec.convert("{" * NESTING + "}" * NESTING, "der"))
    for source, form in ("ber", "der"), ("unchecked", "exact"):
        assert "deeper than 1024" in codec.refusal(ber, form, source).message
    codec.load("T ::= SET { }")
    for unknown in "{", "a:", "{ a ":
        assert "deeper than 1024" in codec.refusal("{ a " + unknown * 1_000_000).message


@pytest.mark.parametrize("is_in_segments, levels", [(False, NESTING), (True, 8)])
def test_strings_that_contain_themselves(codec, is_in_segments, levels):
    codec.load("T ::= CHOICE { end NULL, more OCTET STRING (CONTAINING T) }")
    ber = b"\5\0"
    for level in range(levels + 1):
        ber = tlv(0x24, tlv(4, ber)) if is_in_segments else tlv(4, ber)
        if level == 3:
            codec.convert(ber, "exact", "ber")
    assert "deeper than 1024" in codec.refusal(ber, "exact", "ber").message


def test_large_set(codec):
    codec.load("T ::= SET SIZE (1..MAX) OF INTEGER (0..MAX)")
    members = [str(n * 7919 % 400_000) for n in range(400_000)]
    assert codec.convert("{%s}" % ",".join(members), "exact") == (
        "{ %s }" % ", ".join(sorted(members)))


def test_subtypes_that_name_each_other(codec):
    codec.load(chain(60, "A# ::= INTEGER (A+ | A+)") + " A60 ::= INTEGER (1)", "A0")
    assert codec.convert("1", "exact") == "1"
    assert "could not be tested" in codec.refusal("2").message


NAMES = ",".join(f"n{i}" for i in range(1024))
FIELDS = NAMES.replace(",", " NULL,") + " NULL"
EXPANDS = "expand to more than"
HOSTILE = {
    "size": (" " * (1 << 20) + " ", "limited to 1048576 bytes"),
    "brackets": ("T ::= " + "SET { a " * 1100 + "}" * 1100, "deeper than 1024"),
    "prefixes": ("T ::= " + "SET OF " * 140_000 + "NULL", "deeper than 1024"),
    "aliases": (chain(1100, "A# ::= A+") + " A1100 ::= NULL", "deeper than 1024"),
    "explicit tags": ("A0 ::= NULL " + chain(40_000, "A+ ::= [0] A#"), "16 explicit tags"),
    "modules": (chain(20_000, "M# DEFINITIONS ::= BEGIN END"), "256 modules"),
    "components": (f"T ::= SET {{ {FIELDS}, x NULL }}", "1024 components"),
    "names": (f"T ::= ENUMERATED {{ {NAMES}, x }}", "1024 names"),
    "class fields": ("C ::= CLASS { %s &A }" % chain(1024, "&A#,"), "1024 fields"),
    "parameters": ("T ::= P {NULL} P {X} ::= SET { a P {SET OF X}, b P {[0] X} }", EXPANDS),
    "doubling value": ("L ::= SET OF L " + chain(60, "v# L ::= { v+, v+ }") + " v60 L ::= { }",
                       "more than"),
    "doubling string": (chain(60, "v# IA5String ::= { v+, v+ }") + ' v60 IA5String ::= ""',
                        EXPANDS),
    "doubling set": (chain(60, "S# TYPE-IDENTIFIER ::= { S+ | S+ }")
                     + " S60 TYPE-IDENTIFIER ::= { ... }", EXPANDS),
    "growing set": (chain(60, "S# TYPE-IDENTIFIER ::= { S+ | S+ }")
                    + " S60 TYPE-IDENTIFIER ::= { { NULL IDENTIFIED BY { 1 2 } } }", "64 MiB"),
    "types in a set": ("T ::= INSTANCE OF TYPE-IDENTIFIER ({ %s ... })"
                       % chain(2100, "{ NULL IDENTIFIED BY { 1 2 # } },"), "2048 types"),
    "copied components": (f"U ::= SEQUENCE {{ {FIELDS} }} "
                          + chain(20_000, "T# ::= SEQUENCE { COMPONENTS OF U }"), EXPANDS),
    "long number, often used": (f"n INTEGER ::= {'0' * 500_000} v SET OF INTEGER ::= {{"
                                + "n," * 200_000 + "n}", EXPANDS),
    "long type, often used": (f"n ENUMERATED {{ {NAMES} }} ::= n0 v SET OF ANY ::= {{"
                              + "n," * 200_000 + "n}", EXPANDS),
    "chain of defaults": ("A0 ::= SET { a A0 OPTIONAL } "
                          + chain(5000, "A+ ::= SET { a A# DEFAULT { a { } } }"), "32 others"),
}


@pytest.mark.parametrize("name", HOSTILE)
def test_hostile_text(codec, name):
    text, cause = HOSTILE[name]
    with pytest.raises(Refused, match=cause):
        codec.load(text, None)


def test_many_imports(codec):
    symbols = ",".join(f"A{i}" for i in range(60_000))
    codec.load(f"IMPORTS {symbols} FROM M; T ::= BOOLEAN " + chain(30_000, "B#::=UUID"))
    assert codec.convert("TRUE", "exact") == "TRUE"
