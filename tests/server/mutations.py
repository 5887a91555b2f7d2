"""Seeded changes to the structure of BER values and of assertions."""

import re

import pki

TAGS = [0, 2, 3, 4, 5, 6, 12, 18, 19, 20, 22, 23, 24, 28, 30, 0x2C, 0x30, 0x31, 0xA0, 0xA4, 0x1F]
CONTENTS = [b"", b" ", b"\0", b"1 2", b"cn=a", b"cn=a#'1'B", b"a$\\", b"\xff", b"\xfc", b"\0\0\1",
            b"220101000000Z", b"20220101000000Z", b"x" * 300]
ENDINGS = [b"\n", b"\0", b"\0\0", b"\r\n", b"\x05\x00", b"0"]
TOKENS = ['"', '""', "{", "}", ",", " ", "$", "'", "'H", "0x", "-", "\\", "\0", "é", "#", "+", "=",
          "issuer ", "serial ", "serialNumber ", "thisUpdate ", "rdnSequence:", "utcTime:",
          "seeAlso=", "x121Address=", "userCertificate=", "9" * 70]


class Element:
    """A tag, and either bytes or a list of elements. `length_error` makes its length a lie."""

    def __init__(self, tag, contents):
        self.tag, self.contents, self.length_error, self.is_indefinite = tag, contents, 0, False

    def encode(self):
        body = self.contents if isinstance(self.contents, bytes) else b"".join(
            member.encode() for member in self.contents)
        if self.is_indefinite:
            return pki.indefinite(self.tag, body)
        claimed = max(0, len(body) + self.length_error)
        header = pki.tlv(self.tag, bytes(claimed))
        return header[:len(header) - claimed] + body

    def walk(self):
        yield self
        for member in [] if isinstance(self.contents, bytes) else self.contents:
            yield from member.walk()


def parse(der):
    """The elements of well-formed DER."""
    elements = []
    while der:
        start = 2 + (der[1] & 0x7F if der[1] & 0x80 else 0)
        end = start + (int.from_bytes(der[2:start], "big") if der[1] & 0x80 else der[1])
        elements.append(Element(der[0], parse(der[start:end]) if der[0] & 0x20 else der[start:end]))
        der = der[end:]
    return elements


def _change(element, chance):
    members = element.contents if isinstance(element.contents, list) else None
    kind = chance.randrange(8 if members else 5)
    if kind == 0:
        element.tag = chance.choice(TAGS)
    elif kind in (1, 2):
        element.contents = chance.choice(CONTENTS)
    elif kind == 3:
        element.length_error = chance.choice([-9, -2, -1, 1, 2, 9, 70000])
    elif kind == 4:
        element.is_indefinite = True
    elif kind == 5:
        del members[chance.randrange(len(members))]
    else:
        (added,) = parse(chance.choice([pki.NULL, pki.set_of(), pki.sequence(), pki.utf8("third"),
                                        pki.rdn(("cn", "a")), pki.rdn(("cn", "a"), ("o", "b")),
                                        pki.sequence(pki.oid("o"), pki.utf8("b"))]))
        members.insert(chance.choice([len(members), chance.randint(0, len(members))]), added)


def mutated_value(der, issuer, chance):
    """The value with up to three changes, mostly in its issuer, and perhaps bytes after it."""
    (root,) = parse(der)
    everything = list(root.walk())
    (*_, name) = [element for element in everything if element.encode() == issuer]
    for _ in range(chance.choice([0, 1, 1, 1, 2, 3])):
        _change(chance.choice(list(name.walk()) if chance.random() < 0.7 else everything), chance)
    return root.encode() + (chance.choice(ENDINGS) if chance.random() < 0.4 else b"")


def mutated_text(text, chance):
    """The text with tokens dropped, put in or cut off; its last brace mostly stays."""
    tokens = re.findall(r"\w+|.", text)
    for _ in range(chance.randint(1, 3)):
        at = chance.randrange(len(tokens))
        end = chance.choice([at, at + 1, at + 1, len(tokens) - 1])
        tokens[at:end] = [chance.choice(TOKENS + [""] * 10)]
    return "".join(tokens)
