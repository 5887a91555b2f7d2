"""BER in all its forms: checked against its type, and written as DER and as GSER (X.690)."""

import pytest

from codec import codec_fixture  # noqa: F401

RECORD = "SEQUENCE { a INTEGER, b SET OF BOOLEAN OPTIONAL }"
DECIDED = "INSTANCE OF TYPE-IDENTIFIER ({ { BOOLEAN IDENTIFIED BY { 1 2 } }, ... })"


def text(tag, characters):
    return f"{tag}{len(characters):02x}{characters.encode().hex()}"


# A type, BER, its DER, and its GSER.
VALUES = [
    ("BOOLEAN", "01810101", "0101ff", "TRUE"),
    ("INTEGER { low(-128) }", "0202ff80", "020180", "low"),
    ("INTEGER", "02088000000000000000", None, "-9223372036854775808"),
    ("INTEGER", "0209ff0000000000000000", None, "-18446744073709551616"),
    ("BIT STRING", "2380 030200a0 030204ff 0000", "030304a0f0", "'A0F'H"),
    ("BIT STRING { a(0), b(1) }", "030300c000", "030206c0", "{ a, b }"),
    ("BIT STRING { a(0) }", "030205a0", None, "'101'B"),
    ("BIT STRING { a(0) }", "030100", None, "{ }"),
    ("OCTET STRING", "2408 0401aa 2403 0401bb", "0402aabb", "'AABB'H"),
    ("BMPString", "3e06 040100 040141", "1e020041", '"A"'),
    ("TeletexString", "1404 1b2547 41", None, '"A"'),
    ("DirectoryString", "0c0161", None, 'utf8String:"a"'),
    ("DirectoryString", "130161", None, '"a"'),
    ("REAL", "0903 a4 01 03", "0903 80 05 03", "{ mantissa 3, base 2, exponent 5 }"),
    ("REAL", "0904 93 01 ff 02", "0903 80 fe 01", "{ mantissa 1, base 2, exponent -2 }"),
    ("REAL", "0903 80 00 00", "0900", "0"),
    ("REAL", text("09", "\1 +20"), text("09", "\0032.E1"), "2E1"),
    ("REAL", text("09", "\2-0,50"), text("09", "\3-5.E-1"), "-5E-1"),
    ("GeneralizedTime", text("18", "2024010100,5+01"), text("18", "20231231233000Z"),
     '"2024010100,5+01"'),
    ("SET { a [1] NULL, b [APPLICATION 9] BOOLEAN, c CHOICE { d INTEGER, e [2] NULL } }",
     "310c a1020500 6903010100 020101", "310c 020101 6903010100 a1020500",
     "{ a NULL, b FALSE, c d:1 }"),
    ("SEQUENCE { a INTEGER DEFAULT 1, ... }", "3005 020101 0500", "3000", "{ a 1 }"),
    ("ANY", "0101ff", None, "TRUE"),
    ("ANY", "130161", None, "'130161'H"),
    ("ANY", "a080 0500 0000", None, "'A08005000000'H"),
    (DECIDED, "2808 06012a a003010101", "2808 06012a a0030101ff", "{ type-id 1.2, value TRUE }"),
]

# A type, BER with a ^ before the element at fault, and the component.
FAULTS = [
    ("NULL", "^0500 00", ""), ("NULL", "^050100", ""), ("BOOLEAN", "^0100", ""),
    ("INTEGER", "^0200", ""), ("ENUMERATED { a }", "^0a0101", ""),
    ("OBJECT IDENTIFIER", "^06028001", ""), ("RELATIVE-OID", "^0d0181", ""),
    ("BIT STRING", "^03020800", ""), ("OCTET STRING", "^2402 0500", ""),
    ("REAL", "^090142", ""), ("REAL", "^090143", ""), ("REAL", "^0903b00001", ""),
    ("REAL", "^09028000", ""), ("REAL", "^" + text("09", "\0031.E"), ""),
    ("REAL", "^0904 817fff 01", ""),
    ("UTF8String", "^0c01ff", ""), ("BMPString", "^1e0100", ""), ("BMPString", "^1e02d800", ""),
    ("UniversalString", "^1c0400110000", ""), ("UTCTime", "^170130", ""),
    (RECORD, "3002 ^0500", "a"), (RECORD, "300a 020101 3105 0101ff ^0500", "b.2"),
    (RECORD, "3005 020101 ^0500", ""), (RECORD, "3007 020101 3102 ^0100", "b.1"),
    ("CHOICE { a NULL }", "^0101ff", ""), ("CHOICE { a NULL }", "^050100", "a"),
    (DECIDED, "2807 06012a a002 ^0500", "value"),
]


@pytest.mark.parametrize("type, ber, der, gser", VALUES)
def test_value(codec, type, ber, der, gser):
    codec.load(f"T ::= {type}")
    assert codec.convert(bytes.fromhex(ber), "der", "ber") == bytes.fromhex(der or ber)
    assert codec.convert(bytes.fromhex(ber), "gser", "ber") == gser


@pytest.mark.parametrize("type, marked, component", FAULTS)
def test_fault(codec, type, marked, component):
    codec.load(f"T ::= {type}")
    ber = bytes.fromhex(marked.replace("^", ""))
    refusal = codec.refusal(ber, "der", "ber")
    position = len(bytes.fromhex(marked.split("^")[0]))
    assert (refusal.position, refusal.component) == (position, component)
    assert codec.refusal(ber, "exact", "unchecked").component == component


@pytest.mark.parametrize("type, ber, gser", [
    ("PrintableString", "13012a", '"*"'), ("BMPString", "1e04d83dde00", '"\U0001f600"')])
def test_certificates_may_break_character_sets_that_own_syntaxes_keep(codec, type, ber, gser):
    codec.load(f"T ::= {type}")
    assert codec.convert(bytes.fromhex(ber), "gser", "unchecked") == gser
    assert codec.refusal(bytes.fromhex(ber), "gser", "ber").message == "expected the BER of T"


@pytest.mark.parametrize("type, value, cause", [
    ("GeneralizedTime", '"2024010100"', "DER needs a valid time with a zone"),
    ("UTCTime", '"4912312359-0100"', "within the years of its type"),
    ("GeneralizedTime", '"9999123123-01"', "outside the years 0000 to 9999"),
    ("ANY", "{ a 1 }", "nothing decides this value's type"),
    ("ANY", "'05'H", "nothing decides this value's type"),
])
def test_value_without_der(codec, type, value, cause):
    codec.load(f"T ::= {type}")
    assert cause in codec.refusal(value, "der").message


def test_indented(codec):
    codec.load(f"T ::= {RECORD}")
    assert codec.convert("{ a 1, b { TRUE } }", "indented") == "{\n  a 1,\n  b {\n    TRUE\n  }\n}"


def test_name_that_no_string_can_hold_stays_a_structure(codec):
    codec.load("T ::= RelativeDistinguishedName")
    assert codec.convert("{{type 1.2.3 , value {a 1}}}", "mended") == (
        "{ { type 1.2.3, value { a 1 } } }")
