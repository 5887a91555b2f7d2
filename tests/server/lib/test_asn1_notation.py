"""The ASN.1 that loads, what its constraints allow, and the ASN.1 that is refused.

Expected encodings were worked out from X.680 and X.690.
"""

import pytest

from codec import Refused, codec_fixture  # noqa: F401


def module(body, header="", name="M"):
    return f"{name} DEFINITIONS {header} ::= BEGIN {body} END "


KINDS = """
KIND ::= CLASS { &id INTEGER UNIQUE, &Type OPTIONAL, &size INTEGER DEFAULT 2, &next KIND OPTIONAL,
                 &Others KIND OPTIONAL, &sample &Type OPTIONAL, &Sizes INTEGER OPTIONAL }
    WITH SYNTAX { [SAMPLE &sample] [TYPE &Type] [SIZE &size [OF &Sizes]] [NEXT &next]
                  [ALSO &Others] ID &id }
flag KIND ::= { TYPE BOOLEAN ID 1 }
text KIND ::= { TYPE IA5String SIZE 3 OF { 4 | 5 } NEXT flag ALSO { flag | bare } ID 2 }
bare KIND ::= { ID 3 }
Kinds KIND ::= { flag | text | bare }
Tagged { KIND : Set } ::= SEQUENCE { id KIND.&id ({Set}), value KIND.&Type ({Set}{@id}) }
"""

# What is shown: (ASN.1 that defines T, a value, its DER)
CONSTRUCTS = {
    "header": ('M { iso(1) 2 } "/ISO/2" DEFINITIONS EXPLICIT TAGS ::= BEGIN EXPORTS T; '
               "T ::= [1] NULL END", "NULL", "a1020500"),
    "implicit tags": (module("T ::= SEQUENCE { a [0] NULL, b [1] EXPLICIT NULL, "
                             "c [2] CHOICE { d NULL } }", "IMPLICIT TAGS"),
                      "{ a NULL, b NULL, c d:NULL }", "300a 8000 a1020500 a2020500"),
    "automatic tags": (module("T ::= SEQUENCE { a NULL, ..., b NULL, ..., c CHOICE { d NULL } }",
                              "AUTOMATIC TAGS"),
                       "{ a NULL, b NULL, c d:NULL }", "3008 8000 8200 a1028000"),
    "one tag ends automatic tagging": (module("T ::= SEQUENCE { a NULL, b [5] NULL }",
                                              "AUTOMATIC TAGS"),
                                       "{ a NULL, b NULL }", "3004 0500 8500"),
    "automatic tags and DEFAULT": (module("T ::= SET { a INTEGER DEFAULT 1, b INTEGER DEFAULT 1 }",
                                          "AUTOMATIC TAGS"), "{ a 1, b 2 }", "3103 810102"),
    "tag classes": ("T ::= [APPLICATION 31] [PRIVATE n] IMPLICIT [3] NULL  n INTEGER ::= 200",
                    "NULL", "7f1f06 ff814802 0500"),
    "comments": ("T /* a /* nested */ one */ ::= -- closed -- NULL -- open\n", "NULL", "0500"),
    "imports": (module("IMPORTS U, n FROM N { 1 2 } V{} FROM O oid WITH SUCCESSORS; "
                       "T ::= SEQUENCE { a U (n), b V {N.U} }")
                + module("IMPORTS U FROM O; n INTEGER ::= 4", name="N")
                + module("U ::= [0] INTEGER V {X} ::= SET OF X", "IMPLICIT TAGS", "O"),
                "{ a 4, b { 1 } }", "3008 800104 3103800101"),
    "one name from two modules": (
        module("IMPORTS U FROM N U FROM O; T ::= SEQUENCE { a U, b O.U }")
        + module("U ::= NULL", name="N") + module("U ::= BOOLEAN", name="O"),
        "{ a NULL, b TRUE }", "3005 0500 0101ff"),
    "built-in module": (module("IMPORTS GeneralName FROM PKIX1Implicit88; T ::= GeneralName"),
                        'dNSName:"a"', "820161"),
    "X.500's classes": (module(
        "IMPORTS ATTRIBUTE, Name FROM InformationFramework ALGORITHM FROM AuthenticationFramework;"
        "age ATTRIBUTE ::= { WITH SYNTAX INTEGER SINGLE VALUE TRUE ID { 1 2 } } "
        "Plain ALGORITHM ::= { { IDENTIFIED BY { 1 3 } } | { NULL IDENTIFIED BY { 1 4 } } } "
        "T ::= SEQUENCE { age age.&Type, name Name, how ALGORITHM.&id ({Plain}) }"),
        '{ age 1, name rdnSequence:"", how 1.3 }', "3008 020101 3000 06012b"),
    "RFC 5912's classes": (module(
        "IMPORTS EXTENSION, Extensions{}, MATCHING-RULE FROM PKIX-CommonTypes-2009; "
        "Mine EXTENSION ::= { { SYNTAX NULL IDENTIFIED BY { 1 2 } } } T ::= Extensions {{Mine}} "
        "U ::= MATCHING-RULE.&id"),
        "{ { extnID 1.2, extnValue '0500'H } }", "3009 3007 06012a 04020500"),
    "redefined string type": ("UTF8String ::= [UNIVERSAL 12] IMPLICIT OCTET STRING "
                              "T ::= UTF8String", '"a"', "0c0161"),
    "instructions for other encodings": (module(
        "T ::= SEQUENCE { a [ATTRIBUTE] [TAG: 1] [XER:TEXT] NULL } ENCODING-CONTROL XER ANY",
        "XER INSTRUCTIONS AUTOMATIC TAGS EXTENSIBILITY IMPLIED"), "{ a NULL }", "3002 8100"),
    "COMPONENTS OF": ("T ::= SEQUENCE { COMPONENTS OF U, c NULL } "
                      "U ::= SEQUENCE { a BOOLEAN, ..., b INTEGER }",
                      "{ a TRUE, b 1, c NULL }", "3005 0101ff 0500"),
    "selection": ("T ::= SEQUENCE { a b < U, b < U } U ::= CHOICE { a NULL, b [1] BOOLEAN }",
                  "{ a TRUE, b FALSE }", "300a a1030101ff a103010100"),
    "recursion": ("T ::= SEQUENCE OF item CHOICE { leaf NULL, tree T }",
                  "{ tree:{ leaf:NULL } }", "3004 3002 0500"),
    "groups": ("T ::= SEQUENCE { ... ! 1, [[ 2: a NULL, b BOOLEAN OPTIONAL ]], c INTEGER }",
               "{ a NULL }", "3002 0500"),
    "enumeration numbers": ("T ::= SEQUENCE OF ENUMERATED { a, b(0), ... ! 1, c, d(7), e }",
                            "{ a, b, c, e }", "300c 0a0101 0a0100 0a0102 0a0108"),
    "OID values": ("T ::= OBJECT IDENTIFIER ({ root rest n x(n) }) n INTEGER ::= 5 "
                   "root OBJECT IDENTIFIER ::= { iso member-body } rest RELATIVE-OID ::= { 3 4 }",
                   "1.2.3.4.5.5", "0605 2a03040505"),
    "own descriptor": ("T ::= OBJECT IDENTIFIER  id-mine OBJECT IDENTIFIER ::= { 1 2 3 }",
                       "id-mine", "06022a03"),
    "parameters": ("T ::= List { BOOLEAN, 1 } "
                   "List { X, INTEGER : n } ::= SEQUENCE { x X, y INTEGER DEFAULT n, "
                   "rest [0] List { X, n } OPTIONAL }",
                   "{ x TRUE, y 1, rest { x FALSE } }", "300a 0101ff a005 3003010100"),
    "a parameter is tagged explicitly": (module("T ::= U {NULL} U {X} ::= [0] X", "IMPLICIT TAGS"),
                                         "NULL", "a0020500"),
    "object set": (KINDS + "T ::= SEQUENCE OF Tagged {{Kinds}}",
                   '{ { id 1, value TRUE }, { id 2, value "a" } }',
                   "3010 3006020101 0101ff 3006020102 160161"),
    "fields of objects": (KINDS + "T ::= SEQUENCE { a text.&next.&Type, b INTEGER (text.&size), "
                          "c INTEGER (flag.&size), d text.&Sizes, e KIND.&next.&id, f Kinds.&id }",
                          "{ a TRUE, b 3, c 2, d 5, e 0, f 1 }",
                          "3012 0101ff 020103 020102 020105 020100 020101"),
    "class without WITH SYNTAX": (
        "C ::= CLASS { &id INTEGER, &Type, &value &Type OPTIONAL } D ::= C "
        "S D ::= { { &id 1, &Type IA5String }, ... } "
        "T ::= SET { id D.&id ({S}), in SEQUENCE { v D.&value ({S}{@..id}) } }",
        '{ id 1, in { v "a" } }', "3108 020101 3003160161"),
    "path to the selector": (
        KINDS + "T ::= SEQUENCE { in SEQUENCE { head SEQUENCE { id KIND.&id ({Kinds}) }, "
        "v KIND.&Type ({Kinds}{@in.head.id}) } }",
        '{ in { head { id 2 }, v "a" } }', "300a 3008 3003020102 160161"),
    "selector through COMPONENTS OF": (
        KINDS + "T ::= SEQUENCE { n NULL, COMPONENTS OF Tagged {{Kinds}} }",
        '{ n NULL, id 2, value "a" }', "3008 0500 020102 160161"),
    "INSTANCE OF": ("S TYPE-IDENTIFIER ::= { { IA5String IDENTIFIED BY { 1 2 } } } "
                    "T ::= INSTANCE OF TYPE-IDENTIFIER ({S})",
                    '{ type-id 1.2, value "a" }', "2808 06012a a003160161"),
    "open type with one type": (module("T ::= [0] TYPE-IDENTIFIER.&Type (IA5String)",
                                       "IMPLICIT TAGS"), '"a"', "a003160161"),
    "ANY DEFINED BY": ("T ::= SEQUENCE { id INTEGER, v SET OF ANY DEFINED BY id }",
                       "{ id 1, v { '160161'H, 1.2, \"a\" } }",
                       "300e 020101 3109 06012a0c0161160161"),
    "own name type": ("T ::= RDNSequence RDNSequence ::= SEQUENCE OF RelativeDistinguishedName "
                      "RelativeDistinguishedName ::= SET OF "
                      "SEQUENCE { t OBJECT IDENTIFIER, v ANY }",
                      '"C=US"', "300d 310b 3009 0603550406 13025553"),
    "a value that is named like a series": (
        "T ::= OBJECT IDENTIFIER ({ 0 0 x }) x INTEGER ::= 1", "0.0.1", "06020001"),
    "open type of several types": (
        "T ::= SEQUENCE OF TYPE-IDENTIFIER.&Type (NULL | IA5String | A | B | C) "
        "A ::= SEQUENCE { a BOOLEAN OPTIONAL } B ::= SEQUENCE { b T } C ::= CHOICE { c [0] NULL }",
        '{ NULL, "a", { b { { a TRUE } } }, c:NULL }',
        "3012 0500 160161 3007 3005 30030101ff a0020500"),
    "own DirectoryString": ("T ::= DirectoryString {4} DirectoryString {INTEGER:n} ::= CHOICE "
                            "{ t T61String, u UTF8String, p PrintableString }", '"a"', "130161"),
    "attribute": ("T ::= Attribute", '{ type c, values { "US", "@" } }',
                  "300e 0603550406 3107 0c0140 13025553"),
}

# A type, the ASN.1 notation of a value, and the GSER of the same value.
VALUES = [
    ("BOOLEAN", "TRUE", "TRUE"), ("NULL", "NULL", "NULL"), ("INTEGER", "-007", "-7"),
    ("INTEGER { a(3) }", "a", "3"), ("ENUMERATED { a, b }", "b", "b"),
    ("REAL", "-0.50e+02", "-5E1"), ("REAL", "12", "12E0"), ("REAL", "0.0", "0"),
    ("REAL", "1.e-3", "1E-3"), ("REAL", "PLUS-INFINITY", "PLUS-INFINITY"),
    ("REAL", "{ mantissa 2, base 2, exponent 0 }", "{ mantissa 1, base 2, exponent 1 }"),
    ("OCTET STRING", "'1010 1'B", "'A8'H"), ("OCTET STRING", "'A B'H", "'AB'H"),
    ("BIT STRING", "'01'B", "'01'B"), ("BIT STRING { a(0), b(2) }", "{ b }", "'0010'B"),
    ("UTF8String", '"a ""\n   b"', '"a ""b"'),
    ("UTF8String", '{ "a", { 0, 0, 32, 172 }, { 2, 2 }, word }', '"a€""z"'),
    ("DirectoryString", "word", '"z"'), ("DirectoryString", '"z"', 'bmpString:"z"'),
    ("SET { a NULL, b INTEGER, c BOOLEAN OPTIONAL }", "{ b 1, a NULL }", "{ a NULL, b 1 }"),
    ("SET OF INTEGER", "{ 2, 1 }", "{ 1, 2 }"), ("CHOICE { a NULL }", "a : NULL", "a:NULL"),
    ("SEQUENCE { v ANY }", "{ v NULL }", "{ v NULL }"), ("ANY", "INTEGER : 1", "1"),
    ("OBJECT IDENTIFIER", "{ itu-t recommendation x 680 }", "0.0.24.680"),
    ("OBJECT IDENTIFIER", "{ 0 0 a }", "0.0.1"), ("OBJECT IDENTIFIER", "{ ccitt 0 z }", "0.0.26"),
    ("ANY", "word", '"z"'), ("GeneralizedTime", '"2024010100"', '"2024010100"'),
    ("Name", 'rdnSequence : { { { type { 2 5 4 6 }, value UTF8String : "US" } } }',
     'rdnSequence:"c=US"'),
]

# A type, values that it allows, and values that it does not.
CONSTRAINTS = [
    ("INTEGER (1..3 | 7)", ["1", "3", "7"], ["0", "4", "-7"]),
    ("INTEGER (1<..<4)", ["2", "3"], ["1", "4"]),
    ("INTEGER (MIN..-300 UNION 18446744073709551616..MAX)", ["-300", "-99999", "2" * 20],
     ["-299", "18446744073709551615"]),
    ("INTEGER ((0..9) ^ (5..20) EXCEPT 7)", ["5", "9"], ["4", "7", "10"]),
    ("INTEGER (ALL EXCEPT 0)", ["1"], ["0"]),
    ("INTEGER (0..9) (5..20)", ["5"], ["4", "10"]),
    ("INTEGER (0..9, ..., 20 ! 1)", ["0", "20", "99"], []),
    ("INTEGER (CONSTRAINED BY { -- odd -- }) (1 | 2 ^ CONSTRAINED BY {})", ["2"], ["3"]),
    ("INTEGER (Small | INCLUDES Large) Small INTEGER ::= { 1 | 2 } Large ::= INTEGER (99)",
     ["2", "99"], ["3"]),
    ("REAL (0<..0.1)", ["1E-1", "1E-20000", "{ mantissa 1, base 2, exponent -4 }"],
     ["0", "1.0000000000000000000001E-1", "{ mantissa 1, base 2, exponent -3 }", "-1E-2",
      "PLUS-INFINITY"]),
    ("REAL (MIN..-1.5 | 0.5)", ["MINUS-INFINITY", "-2E0", "{ mantissa 1, base 2, exponent -1 }"],
     ["-1.4E0", "5E0"]),
    ("BOOLEAN (TRUE)", ["TRUE"], ["FALSE"]),
    ("ENUMERATED { a, b, c } (a | c)", ["a", "c"], ["b"]),
    ("OBJECT IDENTIFIER ({ 1 2 3 })", ["1.2.3"], ["1.2", "1.3.3"]),
    ("UTF8String (SIZE (2))", ['"é€"', '""""""'], ['"é"', '"abc"']),
    ("BMPString (SIZE (1))", ['"€"'], ['""']),
    ("DirectoryString (SIZE (1..2))", ['"ab"', 'bmpString:"ab"'], ['"abc"']),
    ('IA5String (FROM ("a".."c" | "xy") ^ SIZE (0..3))', ['""', '"acy"'], ['"d"', '"aaaa"']),
    ('IA5String (FROM (Digits)) Digits ::= PrintableString (SIZE (1) ^ FROM ("0".."9"))',
     ['"12"'], ['"1a"', '"@"']),
    ("UTF8String (NumericString)", ['"1 2"'], ['"a"']),
    ('BMPString ("on" | "off")', ['"on"'], ['"On"']),
    ("OCTET STRING (SIZE (2))", ["'ABC'H"], ["'AB'H"]),
    ("OCTET STRING ('AB'H)", ["'AB'H"], ["'AC'H"]),
    ("BIT STRING (SIZE (3))", ["'000'B"], ["'0'H", "''B"]),
    ("BIT STRING { a(0), e(4) } (SIZE (3))", ["{ a }", "'10000'B"], ["{ e }"]),
    ("SET SIZE (1..2) OF NULL", ["{ NULL }"], ["{ }", "{ NULL, NULL, NULL }"]),
    ("SEQUENCE (SIZE (1)) OF NULL", ["{ NULL }"], ["{ }"]),
    ("U (WITH COMPONENT (1..2)) U ::= SET OF INTEGER", ["{ }", "{ 2 }"], ["{ 1, 3 }"]),
    ("U ({ 1, 2 }) U ::= SET OF INTEGER", ["{ 2, 1 }"], ["{ 1 }"]),
    ("CHOICE { a NULL, b [0] NULL } (a : NULL)", ["a:NULL"], ["b:NULL"]),
    ("CHOICE { a NULL, b INTEGER } (WITH COMPONENTS { b (1) })", ["b:1"], ["b:2", "a:NULL"]),
    ("SEQUENCE { a NULL OPTIONAL, b INTEGER DEFAULT 2, c BOOLEAN OPTIONAL } "
     "(WITH COMPONENTS { ..., a PRESENT, b (1) } | WITH COMPONENTS { a ABSENT, c OPTIONAL })",
     ["{ a NULL, b 1, c TRUE }", "{ c TRUE }", "{ }"], ["{ a NULL }", "{ b 1 }"]),
    ("SEQUENCE { ..., [[ a NULL, b BOOLEAN ]], c INTEGER }",
     ["{ }", "{ c 1 }", "{ a NULL, b TRUE }"], ["{ a NULL }", "{ b TRUE, c 1 }"]),
    ("OCTET STRING (CONTAINING INTEGER (1..5))", ["'020105'H"], ["'020106'H", "'0500'H", "''H"]),
    ("BIT STRING (CONTAINING NULL ENCODED BY { 2 1 2 1 })", ["'0500'H"], ["'05000'H"]),
    (f"Tagged {{{{Kinds}}}} {KINDS}", ["{ id 3, value 1 }"],
     ["{ id 4, value 1 }", "{ id 1, value 1 }"]),
    (f"Tagged {{{{flag, ...}}}} {KINDS}", ["{ id 4, value 1 }"], ["{ id 1, value 1 }"]),
    (f"KIND.&id ({{Kinds EXCEPT flag}}) {KINDS}", ["2", "3"], ["1"]),
    (f"KIND.&id ({{(flag | text) ^ text.&Others}}) {KINDS}", ["1"], ["2", "3"]),
    ("ANY (NULL | INTEGER (1..2) | SET OF BOOLEAN)", ["NULL", "2", "{ TRUE }"],
     ["TRUE", "3", "{ 1 }"]),
    ("Extension", ["{ extnID sctList, extnValue '0401FF'H }"], []),
    ("Extension", ["{ extnID basicConstraints, extnValue '3000'H }",
                   "{ extnID 1.2, extnValue 'FF'H }"],
     ["{ extnID basicConstraints, extnValue '0500'H }"]),
]

# A § stands before the place that the error names.
REFUSALS = [
    ("T ::= §DATE", "the type DATE is not supported"),
    ("T ::= §OID-IRI", "the type OID-IRI is not supported"),
    ("OBJECT-TYPE §MACRO ::= BEGIN END", "MACRO is not supported"),
    ('T ::= IA5String (§PATTERN "a")', '"PATTERN" constraints are not supported'),
    ("T ::= REAL (WITH COMPONENTS §{ base (2) })", "not supported on REAL"),
    ("T ::= OCTET STRING (ENCODED BY §{ 2 1 3 0 0 })", "only for BER, CER and DER"),
    ("T ::= SET { a OCTET STRING } (WITH COMPONENTS { a (§CONTAINING NULL) })",
     "CONTAINING is not supported inside a constraint"),
    ("§m DEFINITIONS ::= BEGIN T ::= NULL END", "a module begins with a capital letter"),
    ("T ::= NULL §m { 1 2 } DEFINITIONS ::= BEGIN END", "a module begins with a capital letter"),
    ("v OBJECT IDENTIFIER ::= { iso standard §x }", '"x" is not defined'),
    (KINDS + "S KIND ::= { §ALL EXCEPT flag }", "ALL EXCEPT is not supported in an object set"),
    (KINDS + "T ::= SEQUENCE { v KIND.&Type ({Kinds}{§@id}), id KIND.&id }",
     "decided by a later component is not supported"),
    (KINDS + "T ::= SEQUENCE { i KIND.&id, v KIND.&Type ({Kinds}{@i,@i,@i,@i,§@i}) }",
     "more than 4 @ references"),
    (KINDS + "T ::= KIND.&Type ({Kinds}{§@id})", "no enclosing type"),
    (KINDS + "T ::= SET { v KIND.&Type ({Kinds}{@§v}) }", "cannot decide the open type"),
    (KINDS + "T ::= KIND.§&other", 'the class has no field "&other"'),
    (KINDS + "T ::= bare.§&Type", 'the object does not set "&Type"'),
    (KINDS + "x KIND ::= { TYPE NULL §}", 'expected "ID"'),
    (KINDS + "T ::= §Kinds", '"Kinds" is not a type'),
    ("C ::= CLASS { &id INTEGER } c C ::= §{ }", 'does not set "&id"'),
    ("C ::= CLASS { §id INTEGER }", "expected a field"),
    ("C ::= CLASS { &id INTEGER } T ::= SET OF §C", '"C" is not a type'),
    ("U ::= NULL T ::= §U.&id", '"U" is not a class'),
    ("T ::= ANY DEFINED BY §id", "must stand in a SEQUENCE or SET"),
    ("T ::= SET { v ANY DEFINED BY §id }", 'no component "id"; it has v'),
    ("T ::= §U", '"U" is not defined'),
    (module("IMPORTS U FROM N; T ::= §U"), 'comes from module "N", which is not given'),
    (module("T ::= M.§U"), "which does not define it"),
    (module("") + "§" + module(""), 'module "M" is given twice'),
    ("M DEFINITIONS ::= BEGIN T ::= NULL§", 'expected "END", but the text ends'),
    ("M DEFINITIONS §SOME TAGS ::= BEGIN END", 'expected "EXPLICIT"'),
    (module("IMPORTS U FROM §n;"), "expected a module's name"),
    ("T ::= NULL §T ::= NULL", '"T" is defined twice'),
    ("§t ::= NULL", "begins with a capital letter"),
    ("T §: NULL", 'expected "::="'),
    ("T ::= §U U ::= [0] T", '"T" is defined through itself'),
    ("T ::= SEQUENCE §{ COMPONENTS OF T }", "takes its components from itself"),
    ("T ::= SET { COMPONENTS §OF U } U ::= SEQUENCE { }", "needs a SET here"),
    ("T ::= SEQUENCE { a T DEFAULT §{ a { } } }", "DEFAULT value is defined through itself"),
    ("T ::= SET { a NULL, §a NULL }", "two components named a"),
    ("T ::= SET { §A NULL }", "begins with a lower-case letter"),
    ("T ::= SET { a NULL §b NULL }", 'expected "," or "}"'),
    ("T ::= SET { [§[ a NULL ]] }", "must follow an extension marker"),
    ("T ::= CHOICE §{ }", "needs an alternative"),
    ("T ::= §a < NULL", "needs a CHOICE"),
    ("T ::= [0] §IMPLICIT CHOICE { a NULL }", "cannot be tagged IMPLICIT"),
    ("T ::= [§268435455] NULL", "out of range"),
    ("T ::= [§OTHER] NULL", "expected a tag"),
    ("T ::= [GSER:§OTHER] NULL", 'GSER has no instruction "OTHER"'),
    ("T ::= [GSER:§CHOICE-OF-STRINGS] NULL", "must stand before a CHOICE"),
    ("T ::= [GSER:§CHOICE-OF-STRINGS] CHOICE { a IA5String, b [0] IA5String }", "different string"),
    ("T ::= [GSER:CHOICE-OF-STRINGS PRECEDENCE §b] CHOICE { a IA5String }", 'no component "b"'),
    ("T ::= ENUMERATED { a, §a }", '"a" is named twice'),
    ("T ::= INTEGER §{ a(1), b(1) }", "a and b have the same number"),
    ("T ::= INTEGER { a(§1234567890123456789) }", "at most 18 digits"),
    ("T ::= BIT STRING { §a(4096) }", "from 0 to 4095"),
    ("T ::= INTEGER (§SIZE (1))", '"SIZE" does not apply to INTEGER'),
    ("T ::= CHOICE { a NULL } (§SIZE (1))", '"SIZE" does not apply to CHOICE'),
    ('T ::= INTEGER (§FROM ("a"))', '"FROM" does not apply'),
    ('T ::= IA5String ("a"§.."b")', '".." does not apply'),
    ("T ::= INTEGER (§BOOLEAN)", "does not apply to INTEGER"),
    ("T ::= INTEGER (§CONTAINING NULL)", "does not apply to INTEGER"),
    ("T ::= NULL (WITH §COMPONENT (1))", "does not apply to NULL"),
    ("T ::= NULL (WITH COMPONENTS { §a })", "has no components"),
    (module("T ::= SET { a INTEGER (1..2) DEFAULT §3 }", "AUTOMATIC TAGS"), "the constraint"),
    ("T ::= SET { a ENUMERATED { x } DEFAULT §y }", "expected one of x"),
    ("v BOOLEAN ::= §1", "expected TRUE or FALSE"),
    ("v BOOLEAN ::= §w  w NULL ::= NULL", '"w" is a value of NULL, not of BOOLEAN'),
    ("v REAL ::= §NOT-A-NUMBER", "a REAL value that GSER can write"),
    ("v BIT STRING ::= §'12'B", "only 0 and 1"),
    ("v OCTET STRING ::= §1", "expected '...'B or '...'H"),
    ("v IA5String ::= §1", "expected a string"),
    ("v IA5String ::= { §8, 0 }", "not the code of a character"),
    ('v NumericString ::= §"a"', "a character that NumericString allows"),
    ("v SET { a NULL } ::= { a NULL, §a NULL }", "given twice"),
    ("v OBJECT IDENTIFIER ::= { 1 §w } w OBJECT IDENTIFIER ::= { 1 2 }", "cannot stand here"),
    ("T ::= U {§NULL, NULL} U {X} ::= X", "takes 1 parameters, not 2"),
    ("T ::= U {§} U {X} ::= X", "1 to 16 parameters"),
    ("T ::= U {NULL} U {§X Y} ::= X", "expected a parameter"),
    (module("IMPORTS §1 FROM N;"), "expected a name to import"),
    (module("IMPORTS U FROM N WITH §HEIRS;"), 'expected "DESCENDANTS"'),
    ("T ::= NULL §1", "expected an assignment"),
    ("T ::= ENUMERATED { §A }", "begins with a lower-case letter"),
    ("T ::= SET { a CHOICE §}", 'expected "{"'),
    ("T ::= SET { a SET §}", 'expected "{" or OF'),
    ("T ::= SET { a §1 }", "expected a type"),
    ("T ::= SET { a ANY DEFINED BY §B }", "expected a component's name"),
    ("T ::= SET { a NULL DEFAULT §}", "expected a value"),
    ("v INTEGER ::= §TRUE", "expected a number"),
    ("T ::= NULL §/* open", "no closing */"),
    ('v IA5String ::= §"open', "no closing quote"),
    ("v BIT STRING ::= §'0'X", "expected digits and then 'B or 'H"),
    ("T ::= My§_Type", 'unexpected character "_"'),
    ("T ::= SET §{ a NULL", "never closed"),
    ("T ::= SET { a NULL §)", "closes nothing"),
]


@pytest.mark.parametrize("name", CONSTRUCTS)
def test_construct(codec, name):
    text, value, der = CONSTRUCTS[name]
    assert codec.load(text) == ""
    assert codec.convert(value, "der").hex() == der.replace(" ", "")
    written = codec.convert(bytes.fromhex(der), "gser", "ber")
    assert codec.convert(written, "der", "strict").hex() == der.replace(" ", "")


@pytest.mark.parametrize("type, notation, value", VALUES)
def test_value_notation(codec, type, notation, value):
    codec.load(f'T ::= SEQUENCE {{ x {type} DEFAULT {notation} }} word IA5String ::= "z"')
    assert codec.convert(f"{{ x {value} }}", "exact") == "{ }"


@pytest.mark.parametrize("type, allowed, refused", CONSTRAINTS, ids=lambda x: str(x)[:40])
def test_constraint(codec, type, allowed, refused):
    codec.load(f"T ::= {type}")
    for value in allowed:
        der = codec.convert(value, "der")
        assert codec.convert(der, "der", "ber") == der
    for value in refused:
        assert "expected" in codec.refusal(value).message, value


def test_an_open_type_takes_only_its_listed_types_in_ber(codec):
    codec.load("T ::= ANY (A | B) A ::= SEQUENCE { a NULL } B ::= SEQUENCE { b NULL }")
    assert "within the constraint" in codec.refusal(b"\5\0", "gser", "ber").message
    assert "could not be told" in codec.refusal("{ b NULL }").message


@pytest.mark.parametrize("marked, cause", REFUSALS, ids=lambda text: text[-40:])
def test_refusal(codec, marked, cause):
    with pytest.raises(Refused) as caught:
        codec.load(marked.replace("§", ""), None)
    assert cause in caught.value.message
    assert caught.value.position == marked.index("§")


@pytest.mark.parametrize("type, values", [
    ("CHOICE { a INTEGER, b INTEGER }", ["a:1", "b:1"]),
    ("SEQUENCE { a INTEGER DEFAULT 0, b INTEGER OPTIONAL }", ["{ }", "{ a 1 }", "{ b 1 }"]),
    ("SET { a ANY OPTIONAL, b NULL OPTIONAL }", ["{ a NULL }", "{ b NULL }"]),
    ("CHOICE { leaf NULL, more T }", ["leaf:NULL", "more:leaf:NULL"]),
])
def test_components_that_ber_cannot_tell_apart(codec, type, values):
    assert "need distinct tags for BER" in codec.load(f"T ::= {type}")
    assert [codec.convert(value, "exact") for value in values] == values


def test_type_named_with_its_module(codec):
    codec.load(module("T ::= NULL") + module("T ::= BOOLEAN", name="N"), "N.T")
    assert codec.convert("TRUE", "der") == b"\1\1\xff"
