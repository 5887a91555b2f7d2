"""Certificates, CRLs and their kin for tests: generated ones, and the real ones at hand.

Everything here is DER as bytes, so any part can be swapped for one that no library would write.
Keys and signatures are placeholders; slapd checks neither.

    certificate(serial=7, subject=name(("c", "US"), ("cn", "Ann")), not_after="20500101000000Z",
                extensions=[subject_alt_name(email("ann@example.com"), upn("ann@corp"))])
"""

import ssl
from pathlib import Path

import pytest

from harness import SHARED, SUFFIX, ldif

# DER


def tlv(tag, *contents):
    """One element; tag is its identifier octet. Contents that are None are left out."""
    body = b"".join(part for part in contents if part is not None)
    if len(body) < 128:
        return bytes([tag, len(body)]) + body
    length = len(body).to_bytes((len(body).bit_length() + 7) // 8, "big")
    return bytes([tag, 0x80 | len(length)]) + length + body


def indefinite(tag, *contents):
    """A constructed element of indefinite length, which is BER but not DER."""
    return bytes([tag | 0x20, 0x80]) + b"".join(contents) + b"\0\0"


def sequence(*members):
    return tlv(0x30, *members)


def set_of(*members):
    """The members stay in the order given."""
    return tlv(0x31, *members)


def explicit(number, element):
    return element and tlv(0xA0 | number, element)


def implicit(number, element):
    return element and bytes([0x80 | element[0] & 0x20 | number]) + element[1:]


def integer(number, tag=0x02):
    size = (number if number >= 0 else ~number).bit_length() // 8 + 1
    return tlv(tag, number.to_bytes(size, "big", signed=True))


def enumerated(number):
    return integer(number, 0x0A)


def boolean(value):
    return tlv(0x01, b"\xff" if value else b"\0")


def octets(value):
    return tlv(0x04, value)


def bits(value):
    """A BIT STRING from bytes, or from digits such as "101"."""
    if isinstance(value, bytes):
        return tlv(0x03, b"\0", value)
    unused = -len(value) % 8
    number = int("0" + value, 2) << unused
    return tlv(0x03, bytes([unused]), number.to_bytes((len(value) + 7) // 8, "big"))


def oid(dotted):
    """Dotted digits, or a key of OIDS."""
    first, second, *rest = map(int, OIDS.get(dotted, dotted).split("."))
    contents = b""
    for arc in (40 * first + second, *rest):
        shifts = reversed(range(0, max(arc.bit_length(), 1), 7))
        contents += bytes(arc >> shift & 0x7F | (0x80 if shift else 0) for shift in shifts)
    return tlv(0x06, contents)


def time(text):
    """A GeneralizedTime if the text starts with 14 digits, or else a UTCTime."""
    return tlv(0x18 if len(text) >= 14 and text[:14].isdigit() else 0x17, text.encode())


def _string_type(tag, codec):
    return lambda text: tlv(tag, text.encode(codec))


utf8 = _string_type(0x0C, "utf-8")
numeric = _string_type(0x12, "ascii")
printable = _string_type(0x13, "ascii")
teletex = _string_type(0x14, "latin-1")
ia5 = _string_type(0x16, "ascii")
visible = _string_type(0x1A, "ascii")
universal = _string_type(0x1C, "utf-32-be")
bmp = _string_type(0x1E, "utf-16-be")

NULL = tlv(0x05)

OIDS = {
    "cn": "2.5.4.3", "sn": "2.5.4.4", "serialNumber": "2.5.4.5", "c": "2.5.4.6", "l": "2.5.4.7",
    "st": "2.5.4.8", "o": "2.5.4.10", "ou": "2.5.4.11", "organizationIdentifier": "2.5.4.97",
    "dc": "0.9.2342.19200300.100.1.25", "uid": "0.9.2342.19200300.100.1.1",
    "emailAddress": "1.2.840.113549.1.9.1",
    "subjectKeyIdentifier": "2.5.29.14", "keyUsage": "2.5.29.15", "subjectAltName": "2.5.29.17",
    "basicConstraints": "2.5.29.19", "cRLNumber": "2.5.29.20", "reasonCode": "2.5.29.21",
    "certificatePolicies": "2.5.29.32", "authorityKeyIdentifier": "2.5.29.35",
    "extKeyUsage": "2.5.29.37", "serverAuth": "1.3.6.1.5.5.7.3.1",
    "clientAuth": "1.3.6.1.5.5.7.3.2", "rsaEncryption": "1.2.840.113549.1.1.1",
    "sha256WithRSAEncryption": "1.2.840.113549.1.1.11", "ecPublicKey": "1.2.840.10045.2.1",
    "secp256r1": "1.2.840.10045.3.1.7", "secp384r1": "1.3.132.0.34",
}

# Names


def rdn(*pairs):
    """Pairs are (type, value). A str value gets the type's usual string type; bytes are BER."""
    usual = {"c": printable, "serialNumber": printable, "dc": ia5, "emailAddress": ia5}
    return set_of(*(
        sequence(oid(kind), usual.get(kind, utf8)(value) if isinstance(value, str) else value)
        for kind, value in pairs
    ))


def name(*rdns):
    """Each RDN is a pair or a list of pairs. The first is the last of the name's string form."""
    return sequence(*(rdn(*pairs) if isinstance(pairs, list) else rdn(pairs) for pairs in rdns))


def email(address):
    return implicit(1, ia5(address))


def dns(host):
    return implicit(2, ia5(host))


def directory_name(encoded_name):
    return explicit(4, encoded_name)


def uri(text):
    return implicit(6, ia5(text))


def other_name(kind, value):
    return implicit(0, sequence(oid(kind), explicit(0, value)))


def upn(account):
    return other_name("1.3.6.1.4.1.311.20.2.3", utf8(account))


def smtp_utf8_mailbox(address):
    return other_name("1.3.6.1.5.5.7.8.9", utf8(address))


# Extensions and keys


def extension(kind, value, critical=None):
    """critical=False encodes the default, which DER forbids."""
    return sequence(oid(kind), None if critical is None else boolean(critical), octets(value))


def subject_alt_name(*general_names):
    return extension("subjectAltName", sequence(*general_names))


def basic_constraints(ca=True, path_length=None, critical=True):
    limit = None if path_length is None else integer(path_length)
    return extension("basicConstraints", sequence(boolean(True) if ca else None, limit), critical)


def key_usage(digits):
    return extension("keyUsage", bits(digits), critical=True)


def ext_key_usage(*purposes):
    return extension("extKeyUsage", sequence(*map(oid, purposes)))


def algorithm(kind, parameters=None):
    return sequence(oid(kind), parameters)


def rsa_key(modulus=2**1023 + 1, exponent=65537):
    key = sequence(integer(modulus), integer(exponent))
    return sequence(algorithm("rsaEncryption", NULL), bits(key))


def ec_key(curve="secp256r1"):
    return sequence(algorithm("ecPublicKey", oid(curve)), bits(b"\4" + bytes(range(64))))


# Whole values. A serial is a number, and a time is text; either may be BER instead.

ISSUER = name(("c", "US"), ("o", "Example"), ("cn", "Example CA"))
SUBJECT = name(("c", "US"), ("o", "Example"), ("cn", "Subject"))
SIGNATURE_ALGORITHM = algorithm("sha256WithRSAEncryption", NULL)


def _encoded(encode, value):
    return value if value is None or isinstance(value, bytes) else encode(value)


def _list(members):
    return sequence(*members) if members else None


def _signed(*fields):
    return sequence(sequence(*fields), SIGNATURE_ALGORITHM, bits(b"signature"))


def certificate(serial=1, *, issuer=ISSUER, subject=SUBJECT, not_before="200101000000Z",
                not_after="300101000000Z", key=rsa_key(), extensions=(), version=3,
                issuer_uid=None, subject_uid=None):
    return _signed(
        explicit(0, integer(version - 1)) if version > 1 else None,
        _encoded(integer, serial), SIGNATURE_ALGORITHM, issuer,
        sequence(_encoded(time, not_before), _encoded(time, not_after)), subject, key,
        implicit(1, _encoded(bits, issuer_uid)), implicit(2, _encoded(bits, subject_uid)),
        explicit(3, _list(extensions)))


def revoked(serial, date="210101000000Z", extensions=()):
    return sequence(_encoded(integer, serial), _encoded(time, date), _list(extensions))


def crl(entries=(), *, issuer=ISSUER, this_update="220101000000Z", next_update=None,
        extensions=(), version=2):
    """Entries come from revoked()."""
    return _signed(
        integer(version - 1) if version > 1 else None, SIGNATURE_ALGORITHM, issuer,
        _encoded(time, this_update), _encoded(time, next_update), _list(entries),
        explicit(0, _list(extensions)))


def certificate_pair(issued_to=None, issued_by=None):
    return sequence(explicit(0, issued_to), explicit(1, issued_by))


def attribute_certificate(serial=1, *, holder_serial=1, issuer=ISSUER, attributes=(),
                          not_before="20200101000000Z", not_after="20300101000000Z",
                          extensions=(), issuer_serial=1):
    """Attributes are (type, [values]). The holder is a certificate from ISSUER.

    slapd's equality rule needs the issuer as a baseCertificateID. An issuer_serial of None gives
    RFC 5755's form, an issuerName.
    """
    names = sequence(directory_name(issuer))
    if issuer_serial is not None:
        names = implicit(0, sequence(names, integer(issuer_serial)))
    holder = implicit(0, sequence(sequence(directory_name(ISSUER)), integer(holder_serial)))
    return _signed(
        integer(1), sequence(holder), implicit(0, sequence(names)),
        SIGNATURE_ALGORITHM, _encoded(integer, serial),
        sequence(_encoded(time, not_before), _encoded(time, not_after)),
        sequence(*(sequence(oid(kind), set_of(*values)) for kind, values in attributes)),
        _list(extensions))


def supported_algorithm(identifier, usage=None, policies=()):
    """The usage is the digits of a KeyUsage, and policies are OIDs."""
    return sequence(identifier, explicit(0, _encoded(bits, usage)),
                    explicit(1, _list([sequence(oid(policy)) for policy in policies])))


# Real ones, as {file name without its ending: DER}


def system_roots():
    files = sorted(Path("/usr/share/ca-certificates/mozilla").glob("*.crt"))
    assert files, "the ca-certificates package is not installed"
    return {file.stem: ssl.PEM_cert_to_DER_cert(file.read_text()) for file in files}


def pkits(folder):
    """NIST's "certs" or "crls"; skips the test if they are not there."""
    files = sorted((SHARED / "pkits" / folder).glob("*"))
    if not files:
        pytest.skip("needs ../shared/pkits")
    return {file.stem: file.read_bytes() for file in files}


# In a directory

CERTIFICATE = "userCertificate;binary"
CRL = "certificateRevocationList;binary"


def store(server, label, attributes):
    """Add cn=label under the suffix, with any attributes; return its DN."""
    return server.add(f"cn={label},{SUFFIX}",
                      {"objectClass": ["device", "extensibleObject"], **attributes})


def store_unchecked(server, label, attributes):
    """The same through slapadd, which takes values that no search can read."""
    server.stop()
    dn = f"cn={label},{SUFFIX}"
    server.slapadd(ldif(dn, {"objectClass": ["device", "extensibleObject"], "cn": str(label),
                             **attributes}))
    server.start()
    return dn


def labels(server, filter, **options):
    """The labels of the stored entries that match."""
    return {dn.split(",")[0][3:] for dn in server.dns(filter, **options) if dn != SUFFIX}
