"""Write the fuzz targets' first inputs, made from the project's own tests, schema and manual.

Usage: seeds.py FOLDER
"""

import ast
import hashlib
import random
import re
import subprocess
import sys
from pathlib import Path

TOP = Path(__file__).resolve().parents[2]
sys.path.insert(0, str(TOP / "tests/server"))

import generated  # noqa: E402
import pki  # noqa: E402
from harness import BUILD  # noqa: E402
from random_types import Speller, random_type  # noqa: E402

NUMBERS = ("{ flag FALSE, nothing NULL, count -300, real 1.5E3, colour green, oid 1.2.840, "
           "relative 8.571, bits '101'B, named { a, b }, octets 'C0FFEE'H }")
TEXTS = ('{ utf8:"Å  ""b""", numeric:"1 2", printable:"Ab", teletex:"é", videotex:"v", ia5:"a@B", '
         'graphic:"g", visible:"V", general:"G", universal:"😀", bmp:"ﬁ", descriptor:"d", '
         'utc:"9912312359+0100", time:"20200229120000.5Z", time:"20200101000000Z", directory:"ß", '
         'phone:"+1 5-5", name:rdnSequence:"cn=A+sn=b,c=US", rdn:"o=x", lines:{ "a", "B" } }')
# Values of the types in types.asn1 and of some built-in ones, each with items that suit it.
VALUES = [
    ("Numbers", NUMBERS, ["count integerOrderingMatch 7", "real.mantissa integerMatch 15",
                          "named bitStringMatch { a, b }", "flag booleanMatch FALSE",
                          "oid objectIdentifierMatch 1.2.840", "colour allComponentsMatch red",
                          "octets octetStringSubstringsMatch { initial:'C0'H, final:'EE'H }"]),
    ("Numbers", "{ real { mantissa 3, base 2, exponent -4 } }", ["count integerMatch 1"]),
    ("Texts", TEXTS, ['*.printable caseIgnoreMatch "aB"', '*.ia5 caseExactIA5Match "a@B"',
                      '*.utf8 caseIgnoreSubstringsMatch { initial:"å", any:"b" }',
                      '*.numeric numericStringMatch "12"', '*.phone telephoneNumberMatch "+155"',
                      '*.time generalizedTimeOrderingMatch "2021010100Z"', "0 integerMatch 20",
                      '*.name distinguishedNameMatch "SN=B+cn=a,c=us"', '-2.rdn rdnMatch "O=X"',
                      '*.lines caseIgnoreListMatch { "A", "b" }',
                      '*.utc uTCTimeMatch "9912312259Z"']),
    ("Tree", '{ label "a", children { { }, { children { { label "x" } }, weight 0, rank 2 } } }',
     ['children.*.label caseExactMatch "x"', "children.1 directoryComponentsMatch { }"]),
    ("Bounded", '{ small 21, ratio 5E-1, code "abc", list { 1, 5 }, numbers { real 0 }, '
     "packed '3003820107'H, later TRUE, last NULL }",
     ["packed.content.count integerMatch 7", "last presentMatch NULL"]),
    ("Open", "{ id 3, values { { id 1, values { { count 2 } } }, { id 9, values { { a 1 } } } } }",
     ["values.*.(3).values.*.count integerMatch 2", "values.*.id integerMatch 9"]),
    ("Named", "{ { name '04'H, value 2E0 }, { name '02'H, value { bmp:\"b\" } } }",
     ["*.value.('02'H).1.bmp caseIgnoreMatch \"B\"", "*.value allComponentsMatch 2E0"]),
    ("Entries", '{ { serial 1, note "n" }, { serial 128, wrapped "w", anything 1.2.3 } }',
     ["*.serial integerMatch 128", "*.anything objectIdentifierMatch 1.2.3"]),
    ("Name", 'rdnSequence:{ { { type 2.5.4.6, value "US" } }, { { type cn, value "a b" } } }',
     ['rdnSequence distinguishedNameMatch "cn=A  b,c=us"',
      'rdnSequence.*.*.value.(cn) caseIgnoreMatch "a b"']),
    ("ORAddress", '"/G=a/S=b/OU=u/O=c/PRMD=p/ADMD=d/C=GB/DD.x=y/"',
     ['built-in-standard-attributes.organization-name caseIgnoreMatch "C"']),
    ("SubtreeSpecification", '{ base "ou=a", specificExclusions { chopBefore:"cn=b" }, minimum 1, '
     "specificationFilter and:{ item:2.5.6.6, not:item:2.5.6.7 } }", ["minimum integerMatch 1"]),
]
ISSUER = '"cn=Example CA,o=Example,c=US"'
EXTENSION = "tbsCertificate.extensions.*.extnValue.content"
ENCODED = [
    ("Certificate", generated.CERTIFICATES[:8], [
        "toBeSigned.serialNumber integerMatch 1",
        f"tbsCertificate.issuer distinguishedNameMatch {ISSUER}",
        f'{EXTENSION}.(2.5.29.17).*.rfc822Name caseIgnoreIA5SubstringsMatch {{ any:"@" }}',
        f'{EXTENSION}.(2.5.29.17).*.otherName.value.(userPrincipalName) caseIgnoreMatch "a@b"',
        f"{EXTENSION}.cA booleanMatch TRUE",
        f" certificateExactMatch {{ serialNumber 1, issuer rdnSequence:{ISSUER} }}",
        f" certificateMatch {{ issuer rdnSequence:{ISSUER}, keyUsage {{ digitalSignature }}, "
        'certificateValid utcTime:"210101000000Z", policy { 2.5.29.32.0 } }',
        ' certificateMatch { nameConstraints { permittedSubtrees { { base dNSName:"com" } } }, '
        'pathToName rdnSequence:"c=US", subjectAltName builtinNameForm:dNSName }']),
    ("CertificateList", generated.CRLS[:5], [
        "tbsCertList.revokedCertificates.*.userCertificate integerMatch 1",
        ' certificateListMatch { minCRLNumber 0, dateAndTime utcTime:"220601000000Z" }']),
    ("CertificatePair", generated.PAIRS[1:2], [" presentMatch NULL"]),
    ("AttributeCertificate", generated.ATTRIBUTE_CERTIFICATES[:2], [" presentMatch NULL"]),
]
NAMES = ["", "CN=a\\,b+sn=\\23c,O=é,C=US", 'cn = "a;b" ; OID.2.5.4.10=x', "1.2.3=#0C0161,dc=a",
         "2.5.4.45=#03020780", "seeAlso=cn\\=a\\,o\\=b", "postalAddress=a$b", "cn=#1E0200E9",
         "emailAddress=A@b,telephoneNumber=\\+1 2,x121Address=1 2", "cn=\\ a\\00\\ ",
         'nest={ inner { text:\\"A\\" } }', "numbers=#3003820107+uidNumber=-5",
         "uniqueMember=cn=a#'01'B,createTimestamp=202001010000-0100",
         "seeAlso=seeAlso=seeAlso=seeAlso=cn=A"]
C_STRINGS = r'((?:"(?:[^"\\\n]|\\.)*"\s*)+)'


def write(target, *parts):
    data = b"".join(part if isinstance(part, bytes) else part.encode() for part in parts)
    folder = Path(sys.argv[1], target)
    folder.mkdir(parents=True, exist_ok=True)
    (folder / hashlib.sha1(data).hexdigest()).write_bytes(data)


def convert(type, command, form, value):
    """Ask the codec driver for a value in another form; None if it has none."""
    requests = [("load", "-", (TOP / "tests/fuzz/types.asn1").read_bytes()),
                ("type", "-", type.encode()), (command, form, value)]
    script = b"".join(f"{a} {b} {len(data)}\n".encode() + data for a, b, data in requests)
    reply = subprocess.run([BUILD / "tests/unit/codec_driver"], input=script, check=True,
                           stdout=subprocess.PIPE).stdout
    found = re.fullmatch(rb"ok 0\nok 0\nok \d+\n(.*)", reply, re.S)
    return found and found[1]


def filters(items):
    """Each item alone, and some under each kind of node."""
    texts = []
    for reference, rule, value in (item.split(" ", 2) for item in items):
        component = f'component "{reference.replace(chr(34), 2 * chr(34))}", ' if reference else ""
        texts.append(f"item:{{ {component}rule {rule}, value {value} }}")
    return texts + [f"and:{{ {texts[0]}, or:{{ not:{texts[-1]}, and:{{ }} }} }}",
                    "item:{ useDefaultValues FALSE, rule componentFilterMatch, "
                    f"value {texts[0]} }}"]


def write_values():
    for type, text, items in VALUES:
        write("gser", type, "\n", text)
        if der := convert(type, "lenient", "der", text.encode()):
            write("ber", type, "\n", der)
        for filter in filters(items):
            write("filter", type, "\n", filter, "\0", text)
    for type, values, items in ENCODED:
        for number, der in enumerate(values):
            write("ber", type, "\n", der)
            write("gser", type, "\n", convert(type, "unchecked", "gser", der) or "")
            for filter in filters(items) if number in (1, 3, 4) else []:
                write("filter", type, "\n", filter, "\0", der)


def write_notation():
    chance = random.Random(1)
    for _ in range(40):
        type = random_type(chance, 2)
        write("asn1", f"T ::= {type.notation}\0",
              type.spell(type.make(chance), Speller(chance, True)))
    module = (TOP / "tests/fuzz/types.asn1").read_text()
    for type, text, _ in VALUES[:7]:
        write("asn1", module.replace("END", f"T ::= {type} END", 1), "\0", text)
    for node in ast.walk(ast.parse((TOP / "tests/server/lib/test_asn1_notation.py").read_text())):
        if isinstance(node, ast.Constant) and "::=" in str(node.value):
            write("asn1", node.value, "\0{ }")


def write_strings():
    for name in NAMES:
        write("dn", name)
    for name in map(generated.some_name, range(8)):
        write("dn", name[2 + (name[1] & 0x7F if name[1] > 0x7F else 0):])
    write("dn", pki.rdn(("cn", "a"), ("o", "b")))
    arc = "1.3.6.1.4.1.1466.115.121.1."
    rows = re.findall(r"\{(\d+),\s*" + C_STRINGS,
                      (TOP / "tests/unit/test_string_syntaxes.c").read_text())
    for number, literals in rows:
        write("ldapstr", arc, number, "\n", ast.literal_eval(f"({literals})"))
    for literals in re.findall(C_STRINGS, (TOP / "tests/unit/test_or_address.c").read_text()):
        if "=" in literals:
            write("ldapstr", arc, "33\n", ast.literal_eval(f"({literals})"))
    for number, value in re.findall(r"`\.(\d+)` \| `[^`]*` \| `\w+: ([^`]*)`",
                                    (TOP / "docs/syntaxes.md").read_text()):
        write("ldapstr", arc, number, "\n", value)
    write("ldapstr", arc, "45\n", VALUES[-1][1])
    write("ldapstr", "1.3.6.1.1.16.1\n00112233-4455-6677-8899-aabbccddeeff")
    write("ldapstr", "1.2.36.79672281.1.5.0\ncn=a+sn=b")


write_values()
write_notation()
write_strings()
