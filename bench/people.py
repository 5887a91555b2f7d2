"""Numbered people, each with a distinct certificate of about 600 bytes.

Everything follows from a person's number, so a scenario knows what a search must find. Keys and
signatures are filler of the right shape: slapd checks neither.
"""

import hashlib
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import cache

from harness import SUFFIX, ldif

ISSUER = "cn=Example Issuing CA,o=Example,c=US"
NOT_BEFORE = datetime(2025, 1, 1)
FIRST_EXPIRY = datetime(2027, 1, 1)

BOOLEAN, INTEGER, BIT_STRING, OCTET_STRING, OID = 0x01, 0x02, 0x03, 0x04, 0x06
UTF8_STRING, PRINTABLE_STRING, UTC_TIME, SEQUENCE, SET = 0x0C, 0x13, 0x17, 0x30, 0x31
CONTEXT, CONSTRUCTED_CONTEXT = 0x80, 0xA0


def der(tag: int, *parts: bytes) -> bytes:
    """One DER element of less than 64 KiB."""
    content = b"".join(parts)
    size = len(content)
    if size < 0x80:
        return bytes((tag, size)) + content
    if size < 0x100:
        return bytes((tag, 0x81, size)) + content
    return bytes((tag, 0x82, size >> 8, size & 0xFF)) + content


@cache
def oid(dotted: str) -> bytes:
    first, second, *rest = map(int, dotted.split("."))
    content = bytearray()
    for arc in (40 * first + second, *rest):
        high_shifts = range((arc.bit_length() - 1) // 7 * 7, 0, -7)
        content.extend([*(0x80 | arc >> shift & 0x7F for shift in high_shifts), arc & 0x7F])
    return der(OID, bytes(content))


def integer(value: int) -> bytes:
    return der(INTEGER, value.to_bytes(value.bit_length() // 8 + 1, "big"))


def utc_time(time: datetime) -> bytes:
    return der(UTC_TIME, time.strftime("%y%m%d%H%M%SZ").encode())


@cache
def rdn_of(text: str) -> bytes:
    """An RDN written as type=value, with nothing escaped."""
    name, value = text.split("=")
    attribute = {"cn": "2.5.4.3", "c": "2.5.4.6", "o": "2.5.4.10", "ou": "2.5.4.11"}[name]
    tag = PRINTABLE_STRING if name == "c" else UTF8_STRING
    return der(SET, der(SEQUENCE, oid(attribute), der(tag, value.encode())))


def name_of(dn: str) -> bytes:
    return der(SEQUENCE, *map(rdn_of, reversed(dn.split(","))))


def extension(dotted: str, value: bytes, critical: bool = False) -> bytes:
    flag = der(BOOLEAN, b"\xff") if critical else b""
    return der(SEQUENCE, oid(dotted), flag, der(OCTET_STRING, value))


ECDSA_WITH_SHA256 = der(SEQUENCE, oid("1.2.840.10045.4.3.2"))
P256_KEY = der(SEQUENCE, oid("1.2.840.10045.2.1"), oid("1.2.840.10045.3.1.7"))
SHARED_EXTENSIONS = b"".join([
    extension("2.5.29.19", der(SEQUENCE), critical=True),  # basicConstraints: not a CA
    extension("2.5.29.15", der(BIT_STRING, b"\x07\x80"), critical=True),  # digitalSignature
    extension("2.5.29.37", der(SEQUENCE, oid("1.3.6.1.5.5.7.3.2"), oid("1.3.6.1.5.5.7.3.4"))),
    extension("2.5.29.35", der(SEQUENCE, der(CONTEXT, bytes(range(20))))),  # the issuer's key
])


@dataclass(frozen=True)
class Person:
    number: int

    @property
    def uid(self) -> str:
        return f"user{self.number:07}"

    @property
    def dn(self) -> str:
        return f"uid={self.uid},{SUFFIX}"

    @property
    def surname(self) -> str:
        return f"Person {self.number:07}"

    @property
    def subject(self) -> str:
        return f"cn={self.surname},ou=Unit {self.number % 100},o=Example,c=US"

    @property
    def issuer(self) -> str:
        return ISSUER

    @property
    def key_identifier(self) -> bytes:
        return self._filler("key identifier", 20)

    @property
    def email(self) -> str:
        return f"{self.uid}@example.com"

    @property
    def principal_name(self) -> str:
        return f"{self.uid}@ad.example.com"

    @property
    def serial(self) -> int:
        """Long and scattered, as CAs issue them; the low bits keep it distinct."""
        return int.from_bytes(self._filler("serial", 11), "big") << 32 | self.number

    @property
    def not_after(self) -> datetime:
        """Later for each person, so that a range of dates is a range of numbers."""
        return FIRST_EXPIRY + timedelta(minutes=self.number)

    def _filler(self, purpose: str, size: int) -> bytes:
        return hashlib.shake_128(f"{purpose} {self.number}".encode()).digest(size)

    def alternative_names(self) -> list[bytes]:
        principal_name = der(CONSTRUCTED_CONTEXT, der(UTF8_STRING, self.principal_name.encode()))
        return [der(CONTEXT | 1, self.email.encode()),
                der(CONSTRUCTED_CONTEXT, oid("1.3.6.1.4.1.311.20.2.3"), principal_name)]

    def certificate(self) -> bytes:
        # subjectAltName comes last, so that a search for it passes every other extension.
        extensions = der(
            SEQUENCE,
            SHARED_EXTENSIONS,
            extension("2.5.29.14", der(OCTET_STRING, self.key_identifier)),
            extension("2.5.29.17", der(SEQUENCE, *self.alternative_names())),
        )
        to_be_signed = der(
            SEQUENCE,
            der(CONSTRUCTED_CONTEXT, integer(2)),
            integer(self.serial),
            ECDSA_WITH_SHA256,
            name_of(self.issuer),
            der(SEQUENCE, utc_time(NOT_BEFORE), utc_time(self.not_after)),
            name_of(self.subject),
            der(SEQUENCE, P256_KEY, der(BIT_STRING, b"\0\4", self._filler("key", 64))),
            der(CONSTRUCTED_CONTEXT | 3, extensions),
        )
        r_and_s = (der(INTEGER, b"\1", self._filler(half, 31)) for half in "rs")
        signature = der(BIT_STRING, b"\0", der(SEQUENCE, *r_and_s))
        return der(SEQUENCE, to_be_signed, ECDSA_WITH_SHA256, signature)

    def ldif(self) -> str:
        return str(ldif(self.dn, {
            "objectClass": "inetOrgPerson",
            "uid": self.uid,
            "cn": self.surname,
            "sn": self.surname,
            "userCertificate;binary": self.certificate(),
        }))
