"""RFC 4518, against an implementation built on Python's Unicode 3.2 tables."""

import random
import re
import stringprep
import unicodedata

import ldap.dn
import pytest

import pki
from filters import FALSE, TRUE, UNDEFINED, found, item, quoted, truth
from name_data import SCHEMA
from pki import CERTIFICATE, store
from stored_data import normal_forms

OLD = unicodedata.ucd_3_2_0
HYPHENS = "-\u058a\u2010\u2011\u2212\ufe63\uff0d"


def mapped(character):
    if character in "\t\n\v\f\r\x85":
        return " "
    if stringprep.in_table_b1(character) or character == "\ufffc":
        return ""
    category = OLD.category(character)
    return "" if category in ("Cc", "Cf") else " " if category[0] == "Z" else character


def folded(character):
    """A capital that got its small letter after Unicode 3.2 is equal to it, as that is allowed."""
    small = character.lower()
    return small if OLD.category(small[0]) == "Cn" else stringprep.map_table_b2(character)


def normalized(text, fold):
    """Sections 2.2 to 2.4; None if prohibited."""
    text = "".join(map(mapped, text))
    text = "".join(map(folded, text)) if fold else text
    text = OLD.normalize("NFKC", text)
    tables = [stringprep.in_table_c3, stringprep.in_table_c4, stringprep.in_table_c8]
    return None if any(table(c) or c == "\ufffd" for c in text for table in tables) else text


def split_at(separators, text):
    """Section 2.6: a separator counts only where no combining mark follows it."""
    pieces = [""]
    for character, following in zip(text, text[1:] + "."):
        if character in separators and unicodedata.category(following)[0] != "M":
            pieces.append("")
        else:
            pieces[-1] += character
    return pieces


def whole(text, fold):
    return " ".join(filter(None, split_at(" ", normalized(text, fold))))


def substring(text, fold, role):
    pieces = split_at(" ", normalized(text, fold))
    words = "  ".join(filter(None, pieces))
    if not words:
        return "  " if role == "value" else " "
    return (" " * (role in ("value", "initial") or not pieces[0]) + words
            + " " * (role in ("value", "final") or not pieces[-1]))


def stored_forms(server, kind, texts):
    """Each text's prepared form, read from the normal form of a name; None if it has none."""
    names = {}
    for start in range(0, len(texts), 500):
        part = texts[start:start + 500]
        name = ",".join(f"{kind}=#{pki.utf8(text).hex()}" for text in part)
        dn = store(server, start, {"holder": name})
        names[server.search("(cn=*)", ["holder"], base=dn)[dn]["holder"][0]] = part
    server.stop()
    forms, prepared = normal_forms(server, "holder"), {}
    for name, part in names.items():
        values = re.findall(r"[\d.]+=((?:\\.|[^,\\])*)(?:,|$)", forms[name].decode())
        assert len(values) == len(part)
        for text, value in zip(part, values):
            prepared[text] = None if value[:1] == "#" else (
                value and ldap.dn.str2dn(f"cn={value}")[0][0][1])
    return prepared


def differences(server, kind, texts, expected):
    forms = stored_forms(server, kind, texts)
    return {ascii(text): (forms[text], expected(text)) for text in texts
            if forms[text] != expected(text)}


@pytest.mark.parametrize("kind, fold", [("cn", True), ("labeledURI", False)])
def test_every_character_of_unicode_3_2(make_slapd, kind, fold):
    # Unicode's Corrigendum 4 changed these five decompositions.
    corrected = "\U0002f868\U0002f874\U0002f91f\U0002f95f\U0002f9bf"
    # Cherokee was given small letters later, which fold to the old ones; Python goes the other way.
    texts = [f"a{c}b" for c in map(chr, range(0xF0000))
             if OLD.category(c) not in ("Cn", "Cs") and c not in corrected
             and not (fold and "\u13a0" <= c <= "\u13f4")]
    texts += ["\ufdd0", "\ufffe", "\U0001ffff", "\U000f0000", "\U0010fffd"]
    assert differences(make_slapd(schema=SCHEMA), kind, texts,
                       lambda text: normalized(text, fold) and whole(text, fold)) == {}


def random_texts(seed, count, letters, longest):
    chance = random.Random(seed)
    return sorted({"".join(chance.choices(letters, k=chance.randint(1, longest)))
                   for _ in range(count)})


MIXED = "aAsSßİıΣςéEＡﬁ℡ǅ가\u1100\u1161\u11a8\u0301\u0323\u00a8"
MIXED += "   \t\u00a0\u3000\u00ad\u200b\0" + HYPHENS


@pytest.mark.parametrize("kind, expected", [
    ("cn", lambda text: whole(text, True)),
    ("labeledURI", lambda text: whole(text, False)),
    ("x121Address", lambda text: "".join(split_at(" ", normalized(text, True)))),
    ("telephoneNumber", lambda text: "".join(split_at(" " + HYPHENS, normalized(text, True)))),
])
def test_random_strings(make_slapd, kind, expected):
    texts = random_texts(1, 5000, MIXED, 8)
    assert differences(make_slapd(schema=SCHEMA), kind, texts, expected) == {}


def test_characters_assigned_since_are_allowed(make_slapd):
    texts = {"😀": "😀", "₿": "₿", "ẞ": "ss", "Ⱥ": "ⱥ", "🄰": "a", "a\u2066b": "ab",
             "\uab70": "\u13a0", "\u13a0": "\u13a0", "가\u11a7": "가\u11a7", "\U000e0fff": None,
             "a" + "\u0301" * 65: None}
    assert stored_forms(make_slapd(schema=SCHEMA), "cn", list(texts)) == texts


@pytest.mark.parametrize("rule, fold", [("caseIgnore", True), ("caseExact", False)])
def test_substrings_and_ordering(make_slapd, rule, fold):
    server, chance = make_slapd(), random.Random(2)
    texts = dict(enumerate(random_texts(3, 150, "aAbé  \u0301", 7)))
    for label, text in texts.items():
        store(server, label, {"description": text})

    def matching(test):
        return {str(label) for label, text in texts.items() if test(text)}

    pieces = random_texts(4, 100, "aAbé  ", 3)
    for _ in range(300):
        roles = [role for role in ("initial", "any", "any", "final") if chance.random() < 0.4]
        parts = [(role, chance.choice(pieces)) for role in roles or ["any"]]
        pattern = "".join(".*" * (role != "initial") + re.escape(substring(text, fold, role))
                          + "$" * (role == "final") for role, text in parts)
        gser = "{ " + ", ".join(f"{role}:{quoted(text)}" for role, text in parts) + " }"
        assert found(server, "description", item(None, f"{rule}SubstringsMatch", gser)) == matching(
            lambda text: re.match(pattern, substring(text, fold, "value"))), gser
    for bound in pieces:
        less = item(None, f"{rule}OrderingMatch", quoted(bound))
        assert found(server, "description", less) == matching(
            lambda text: substring(text, fold, "value") < substring(bound, fold, "value")), less


@pytest.mark.parametrize("string, text, expected", [
    (pki.teletex("Ærø ÿ"), "ærø Ÿ", TRUE),
    (pki.tlv(0x14, b"\xc2e"), "é", FALSE),  # T.61's accent prefix; as Latin-1 it is a letter
    (pki.tlv(0x14, b"\xc2e"), "âe", TRUE),
    (pki.bmp("Жук 中"), "жУК 中", TRUE),
    (pki.universal("𐐀 É"), "𐐨 e\u0301", TRUE),
    (pki.visible("A~b"), "a~B", TRUE),
    (pki.ia5("a\tb"), "a b", TRUE),
    (pki.numeric("1  2"), "1 2", TRUE),
    (pki.printable("a@b_*"), "A@B_*", TRUE),
    *((pki.tlv(tag, b"Ab"), "aB", TRUE) for tag in (0x15, 0x19, 0x1B)),
    (pki.utf8("bank.example\0.evil.example"), "bank.example", FALSE),
    (pki.utf8("a\ufffd"), "a", UNDEFINED),
    (pki.tlv(0x0C, b"\xc1\x81"), "a", UNDEFINED),
    (pki.tlv(0x1E, b"\0a\0"), "a", UNDEFINED),
    (pki.tlv(0x1E, b"\xd8\0"), "a", UNDEFINED),
    (pki.tlv(0x1C, b"\0\x11\0\0"), "a", UNDEFINED),
])
def test_string_types(make_slapd, string, text, expected):
    server = make_slapd()
    store(server, "a", {CERTIFICATE: pki.certificate(subject=pki.name(("cn", string)))})
    for reference in "1.1.value", "1.1.value.(cn)":
        assertion = item(f"tbsCertificate.subject.rdnSequence.{reference}", "caseIgnoreMatch",
                         quoted(text))
        assert truth(server, "a", "userCertificate", assertion) == expected
    name = item("tbsCertificate.subject", "distinguishedNameMatch", quoted(f"cn={text}"))
    assert truth(server, "a", "userCertificate", name) == (TRUE if expected == TRUE else FALSE)
