"""The tool finds certificates in containers, dumps, JSON and the LDIF of other directories."""

import base64
import json
import re
import ssl
import subprocess

import pytest
from asn1crypto import cms, x509
from cryptography import x509 as crypto_x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec

import pki
from harness import SUFFIX, ldif
from tool import complaint, gser, run, saved

SMIME = "userSMIMECertificate"
# Hex dumps squeeze the key's run of zeros, and show the name as text that looks like digits.
FIRST = pki.certificate(11, subject=pki.name(("cn", "ab cd ef 0123456789 " * 3)))
SECOND = pki.certificate(12, extensions=[pki.subject_alt_name(pki.email("b@example.com"))])
CRL = pki.crl([pki.revoked(3)])


def pem(der, label="CERTIFICATE"):
    return ssl.DER_cert_to_PEM_cert(der).replace("CERTIFICATE", label)


def pkcs7(*certificates, crls=(), tlv=pki.tlv):
    data = tlv(0x30, pki.integer(1), pki.set_of(), pki.sequence(pki.oid("1.2.840.113549.1.7.1")),
               tlv(0xA0, *certificates), *([tlv(0xA1, *crls)] if crls else []), pki.set_of())
    return tlv(0x30, pki.oid("1.2.840.113549.1.7.2"), tlv(0xA0, data))


def values(*arguments, **options):
    """The DER of each value that the tool finds."""
    return [base64.b64decode(line)
            for line in gser("encode", "--base64", *arguments, **options).split()]


def openssl(*arguments, input=b""):
    return subprocess.run(["openssl", *arguments], input=input, check=True,
                          stdout=subprocess.PIPE).stdout


CHAIN = pkcs7(FIRST, SECOND)


@pytest.mark.parametrize("contents", [
    CHAIN, pem(CHAIN, "PKCS7"), pem(CHAIN), pem(CHAIN, "CMS"), base64.encodebytes(CHAIN),
    CHAIN.hex(), pkcs7(FIRST, SECOND, tlv=pki.indefinite), pkcs7(FIRST) + SECOND,
    pkcs7(FIRST, pki.implicit(2, pki.attribute_certificate()), SECOND),
], ids=range(9))
def test_pkcs7(contents):
    assert values(input=contents) == [FIRST, SECOND]


def test_pkcs7_from_openssl_with_a_crl(tmp_path):
    bundle = openssl("crl2pkcs7", "-certfile", saved(tmp_path, "a", pem(FIRST)),
                     input=pem(CRL, "X509 CRL").encode())
    assert values(input=bundle) == [FIRST, CRL]
    assert values("--type", "CertificateList", input=bundle) == [CRL]
    assert gser("decode", "--type", "SignedContentInfo", input=bundle).startswith("{ contentType")
    assert len(cms.ContentInfo.load(CHAIN)["content"]["certificates"]) == 2


@pytest.mark.parametrize("contents, cause", [
    (pkcs7(), "holds no certificate"), (CHAIN[:-5], "cut short"),
    (pkcs7(FIRST[:-1]), "PKCS #7 is malformed"),
    (pki.sequence(pki.oid("1.2.840.113549.1.7.3"), pki.explicit(0, pki.NULL)), "not signed data"),
], ids=range(4))
def test_faulty_pkcs7(contents, cause):
    assert cause in complaint("decode", input=contents)


KEY = ec.generate_private_key(ec.SECP256R1())
KEY_PEM = KEY.private_bytes(serialization.Encoding.PEM, serialization.PrivateFormat.PKCS8,
                            serialization.NoEncryption())


@pytest.fixture(scope="module")
def holder(tmp_path_factory):
    """A file with KEY, its certificate and SECOND; and the DER of the two."""
    folder = tmp_path_factory.mktemp("holder")
    own = openssl("req", "-x509", "-key", saved(folder, "key", KEY_PEM), "-subj", "/CN=Own")
    return (saved(folder, "all", KEY_PEM + own + pem(SECOND).encode()),
            [ssl.PEM_cert_to_DER_cert(own.decode()), SECOND])


def pkcs12(holder, password, *options):
    return openssl("pkcs12", "-export", "-in", holder[0], "-passout", f"pass:{password}", *options)


def serials(ders):
    return [x509.Certificate.load(der).serial_number for der in ders]


@pytest.mark.parametrize("password, options, is_needed", [
    ("sésame ouvre", [], True), ("", [], False), ("x", ["-nomac", "-certpbe", "aes-128-cbc"], True),
    ("x", ["-certpbe", "PBE-SHA1-3DES", "-keypbe", "PBE-SHA1-3DES", "-macalg", "sha1"], True),
    ("x", ["-legacy"], True), ("", ["-legacy"], False),
    ("x", ["-certpbe", "NONE", "-keypbe", "NONE"], False),
])
def test_pkcs12(holder, password, options, is_needed, tmp_path):
    contents = pkcs12(holder, password, *options)
    option = "--password-file", saved(tmp_path, "password", f"{password}\r\nmore\n")
    assert serials(values(*option, input=contents)) == serials(holder[1])
    if is_needed:
        assert "--password-file" in complaint("decode", input=contents)
    else:
        assert serials(values(input=contents)) == serials(holder[1])


def test_pkcs12_with_a_wrong_password_or_damage(holder, tmp_path):
    contents = pkcs12(holder, "right")
    assert "password of this PKCS #12 is another" in complaint(
        "decode", "--password-file", saved(tmp_path, "password", "wrong"), input=contents)
    assert "No such file" in complaint("decode", "--password-file", "/nowhere", status=2)
    damaged = pki.sequence(pki.integer(3), pki.sequence(pki.oid("1.2.840.113549.1.7.1")))
    assert "PKCS #12 cannot be read" in complaint("decode", input=damaged)


@pytest.mark.parametrize("command", ["decode", "paths"])
def test_a_key_in_pkcs12_is_not_printed(holder, command):
    contents = pkcs12(holder, "", "-certpbe", "NONE", "-keypbe", "NONE")
    secret = f"{KEY.private_numbers().private_value:X}"
    assert secret in contents.hex().upper()
    result = run(command, input=contents)
    assert b"Own" in result.stdout and secret not in result.stdout.decode() + result.stderr


def test_pkcs12_in_ldif_is_read_when_named(holder):
    text = ldif("cn=a", {"userPKCS12": pkcs12(holder, "")})
    assert serials(values("--attribute", "userPKCS12", input=text)) == serials(holder[1])
    assert "--attribute" in complaint("decode", input=text)


def dump(der, line, width=16, heading="", end=""):
    pieces = [(at, der[at:at + width]) for at in range(0, len(der), width)]
    return heading + "".join(
        line(at, piece, re.sub("[^ -~]", ".", piece.decode("latin-1"))) + "\n"
        for at, piece in pieces) + end


def halves(piece, between):
    return piece[:8].hex(" ") + (between if piece[8:] else "") + piece[8:].hex(" ")


def od(der, *options):
    return subprocess.run(["od", *options], input=der, check=True, stdout=subprocess.PIPE).stdout


DUMPS = {
    "digits": bytes.hex,
    "lines": lambda der: dump(der, lambda at, piece, text: piece.hex(), 30),
    "groups": lambda der: dump(der, lambda at, piece, text: piece.hex(" ", -2)),
    "colons": lambda der: der.hex(":").upper(),
    "filter": lambda der: "\\" + der.hex("\\"),
    "bytea": lambda der: "\\x" + der.hex(),
    "array": lambda der: ", ".join(f"0x{byte:02x}" for byte in der),
    "xxd": lambda der: dump(der, lambda at, piece, text:
                            f"{at:08x}: {piece.hex(' ', -2):39}  {text}"),
    "hexdump -C": lambda der: dump(der, lambda at, piece, text:
                                   f"{at:08x}  {halves(piece, '  '):48}  |{text}|",
                                   end=f"{len(der):08x}\n"),
    "openssl": lambda der: dump(der, lambda at, piece, text:
                                f"    {at:04x} - {halves(piece, '-'):47}   {text}"),
    "certutil": lambda der: dump(der, lambda at, piece, text:
                                 f"{at:04x}\t{halves(piece, '  '):48}   {text}\r"),
    "Format-Hex": lambda der: dump(
        der, lambda at, piece, text: f"{at:08X}   {piece.hex(' ').upper():47}  {text}",
        heading=f"\n   Path: C:\\a.cer\n\n           {bytes(range(16)).hex(' ').upper()}\n\n"),
    "od": lambda der: od(der, "-tx1"), "od -Ad": lambda der: od(der, "-Ad", "-tx1z"),
    "od -An": lambda der: od(der, "-An", "-v", "-tx1"),
    "hexdump": lambda der: od(der, "-Ax", "-tx2", "--endian=little"),
}


@pytest.mark.parametrize("form", DUMPS)
def test_hex_dumps(form, tmp_path):
    """Signatures of each length, which look like digits, end the last line in each place."""
    front = x509.Certificate.load(FIRST)
    ders = [pki.sequence(front[0].dump(), front[1].dump(), pki.bits(b"ab" * 8 + b"c" * extra))
            for extra in range(16)]
    assert values(*(saved(tmp_path, str(i), DUMPS[form](der))
                    for i, der in enumerate(ders))) == ders


def test_faults_in_hex_dumps_have_their_place():
    lines = DUMPS["xxd"](FIRST).split("\n")
    assert ":4:1: expected the line of a hex dump that follows byte 48" in complaint(
        "decode", input="\n".join(lines[:3] + lines[4:]))
    assert ":1:9: expected two hex" in complaint("decode", input=FIRST.hex()[:8] + "g")
    assert gser("decode", "--type", "INTEGER", input="3081") == "3081"


BOTH = pem(FIRST) + pem(SECOND)


@pytest.mark.parametrize("text", [
    json.dumps({"data": {"certificate": pem(FIRST), "chain": [pem(SECOND)]}}, indent=2),
    json.dumps(BOTH), json.dumps([BOTH.replace("\n", "\r\n")]),
    json.dumps({"a": BOTH}).replace("/", "\\/").replace("+", "\\u002B").replace("=", "\\u003d"),
    json.dumps({"body": json.dumps({"pem": BOTH})}),
    json.dumps({"key": KEY_PEM.decode(), "chain": pem(CHAIN, "PKCS7")}),
], ids=range(6))
def test_pem_in_json(text):
    assert values(input=text) == [FIRST, SECOND]


def test_a_gser_string_may_still_quote_pem():
    assert gser("decode", "--type", "UTF8String", input=f'"{BOTH}"') == f'"{BOTH}"'


def test_requests():
    request = crypto_x509.CertificateSigningRequestBuilder().subject_name(
        crypto_x509.Name([crypto_x509.NameAttribute(crypto_x509.NameOID.COMMON_NAME, "Ann")])
    ).add_extension(crypto_x509.SubjectAlternativeName([
        crypto_x509.DNSName("a.example.com"), crypto_x509.RFC822Name("a@example.com"),
    ]), False).sign(KEY, hashes.SHA256()).public_bytes(serialization.Encoding.DER)
    text = gser("decode", input=request)
    assert text.startswith("{ certificationRequestInfo {")
    for form in (text, pem(request, "CERTIFICATE REQUEST"),
                 pem(request, "NEW CERTIFICATE REQUEST")):
        assert gser("decode", input=form) == text
    for condition in ("cn = ann", "dNSName = a.example.com", "san ~ a.*", "email = a@example.com",
                      "keySize = 256", "!sid", "!keyUsage has keyCertSign"):
        run("match", condition, input=request)
    run("match", "dNSName = b.example.com", input=request, status=1)


def test_smime_certificates_offline_and_on_a_server(make_slapd, tmp_path):
    server = make_slapd()
    dn = pki.store(server, "both", {SMIME: CHAIN})
    pki.store(server, "first", {SMIME: pkcs7(FIRST)})
    export = saved(tmp_path, "export", server.client("ldapsearch", "-b", SUFFIX).stdout)
    assert sorted(serials(values(export))) == [11, 11, 12]
    filter = gser("filter", SMIME, "serialNumber = 12", "email = b@example.com")
    assert server.dns(filter) == {dn}
    assert gser("match", filter, export) == gser("match", "email = b@example.com", export) == dn
    assert not server.dns(gser("filter", SMIME, "serialNumber = 11", "email = b@example.com"))


def test_the_placeholders_of_active_directory():
    text = ldif("cn=CA", {"cACertificate": FIRST, "authorityRevocationList": b"\0",
                          "certificateRevocationList": b"\0"})
    result = run("encode", input=text)
    assert (result.stdout, result.stderr) == (FIRST, "")
    assert gser("match", "(authorityRevocationList=*)", input=text) == "cn=CA"
    assert not complaint("match", gser("filter", pki.CRL, "serial = 1"), input=text)


def test_bytes_after_a_stored_value_and_pem_in_its_place():
    text = ldif("cn=a", {pki.CERTIFICATE: FIRST + b"\n", pki.CRL: CRL + b"\r\n"})
    assert values(input=text) == [FIRST, CRL]
    run("check", input=text)
    assert "is PEM, and the attribute needs DER" in complaint(
        "check", input=ldif("cn=a", {pki.CERTIFICATE: pem(FIRST).encode()}))


def test_file_urls_are_read_only_when_allowed(tmp_path):
    saved(tmp_path, "a b.der", FIRST)

    def entry(url):
        return f"dn: cn=a\njpegPhoto:< file:///nowhere\nuserCertificate;binary:< {url}\n"

    for url in (f"file://{tmp_path}/a%20b.der", f"file://localhost{tmp_path}/a b.der"):
        assert values("--file-urls", input=entry(url)) == [FIRST]
        assert "--file-urls" in complaint("decode", input=entry(url))
    for url, cause in [("file:///nowhere", "No such file"), (f"file://{tmp_path}", "no regular"),
                       (f"file://{tmp_path}/a%20b.der%00", "NUL"), ("data:,a", "not fetched"),
                       ("file://host.invalid/a", "not fetched")]:
        assert cause in complaint("decode", "--file-urls", input=entry(url))


def test_a_malformed_part_is_shown_with_a_warning():
    key = pki.sequence(pki.algorithm("1.2.840.113549.1.1.10", pki.NULL), pki.bits(pki.NULL))
    result = run("decode", input=pki.certificate(key=key))
    assert b"parameters '0500'H" in result.stdout
    assert "warning: component tbsCertificate.subjectPublicKeyInfo" in result.stderr
    run("check", input=pki.certificate(key=key), status=1)
