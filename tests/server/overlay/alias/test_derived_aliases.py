"""The words of gser-alias and gser-index, and the shipped aliases that use them."""

import hashlib
import re
import subprocess

import ldap
import pytest
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ed448, ed25519, x448, x25519

import pki
from accounts import SID, SID_URI, kerberos_name, sid_extension
from doc_examples import blocks, table_rows
from harness import BUILD, SUFFIX, TOP, component_filter
from indexing import (ALIAS_SCHEMA, MONITOR, OVERLAY, OVERLAY_DN, READY_CONFIG, SERIAL, counted,
                      item, wait_for_indexes)

KEY = "tbsCertificate.subjectPublicKeyInfo"
CARD = pki.certificate(
    0x0A1B2C, key=pki.rsa_key(2**2047 + 1),
    subject=pki.name(("o", "Example"), ("cn", pki.bmp("Zoë Card")),
                     [("cn", "Second"), ("emailAddress", "zoe@example.com")]),
    extensions=[
        pki.subject_alt_name(
            pki.upn("zoe@corp.example"), kerberos_name("EXAMPLE.COM", "zoe", "admin"),
            pki.uri("SPIFFE://Zoe@Example.COM/Path"),
            pki.implicit(7, pki.octets(bytes([192, 0, 2, 1]))),
            pki.implicit(7, pki.octets(bytes.fromhex("20010db8" + "00" * 11 + "0a")))),
        sid_extension(SID), pki.key_usage("110000001"),
        pki.ext_key_usage("clientAuth", "1.3.6.1.4.1.311.20.2.2"),
        pki.extension("subjectKeyIdentifier", pki.octets(b"\0\xab\xcd")),
        pki.extension("certificatePolicies",
                      pki.sequence(pki.sequence(pki.oid("1.3.6.1.4.1.32473.7"))))])
DSA = pki.sequence(pki.algorithm("1.2.840.10040.4.1", pki.sequence(
    *map(pki.integer, (2**1023 + 1, 2**159 + 1, 2)))), pki.bits(pki.integer(5)))
OTHER = pki.certificate(0x80, key=DSA, extensions=[pki.subject_alt_name(
    pki.uri(SID_URI + "S-1-5-21-9-9-9-500"), kerberos_name("EXAMPLE.COM", "zoe/admin"))])
MALFORMED = pki.certificate(-0x80, key=pki.ec_key("1.3.6.1.4.1.32473.8"), extensions=[
    sid_extension(SID + "\0"), pki.subject_alt_name(
        pki.uri(SID), pki.uri(SID_URI + SID + "/x"), pki.implicit(7, pki.octets(b"12345")),
        kerberos_name("EXAMPLE.COM"), kerberos_name("EXAMPLE.COM", "zoe\0", "admin"),
        pki.other_name("1.3.6.1.4.1.311.20.2.3", pki.ia5("zoe@corp.example")))])
CA = pki.certificate(7, subject=pki.ISSUER, not_after="400101000000Z",
                     extensions=[pki.extension("subjectKeyIdentifier", pki.octets(b"ca"))])
SHA256, SHA1 = hashlib.sha256(CARD).digest(), hashlib.sha1(CARD).digest()


def with_reason(serial, reason):
    return pki.revoked(serial, extensions=[pki.extension("reasonCode", reason)])


def load(server):
    for label, certificate in ("card", CARD), ("other", OTHER), ("malformed", MALFORMED):
        pki.store(server, label, {pki.CERTIFICATE: certificate})
    pki.store(server, "ca", {
        "cACertificate;binary": CA, pki.CRL: pki.crl([pki.revoked(1)], next_update="230101000000Z"),
        "authorityRevocationList;binary": pki.crl([pki.revoked(2)]),
        "deltaRevocationList;binary": pki.crl([
            pki.revoked(17), with_reason(18, pki.enumerated(1)), with_reason(19, pki.enumerated(8)),
            with_reason(20, pki.integer(8))])})
    return server


@pytest.fixture(scope="module")
def server(make_module_slapd, config_form):
    return load(make_module_slapd(config_form, schema=ALIAS_SCHEMA,
                                  database=[*READY_CONFIG, *MONITOR]))


def values(server, label, names):
    entry, = server.search("(objectClass=*)", list(names), base=f"cn={label},{SUFFIX}").values()
    return {name: {value.decode() for value in found} for name, found in entry.items()}


def upper_hex(*octets):
    return {value.hex().upper() for value in octets}


@pytest.mark.parametrize("label, expected", [
    ("card", {
        "certFingerprint": upper_hex(SHA256, SHA1),
        "certKeyFingerprint": upper_hex(hashlib.sha256(pki.rsa_key(2**2047 + 1)).digest()),
        "certSerialHex": {"0A1B2C"}, "certSubjectKeyIdHex": {"00ABCD"},
        "certPrincipal": {"zoe@corp.example", "zoe/admin@EXAMPLE.COM"}, "certSid": {SID},
        "certCommonName": {"Zoë Card", "Second"}, "certSubjectEmail": {"zoe@example.com"},
        "certIpAddress": {"192.0.2.1", "2001:db8::a"},
        "certUri": {"SPIFFE://Zoe@Example.COM/Path"}, "certKeySize": {"2048"},
        "certKeyUsage": {"digitalSignature", "nonRepudiation", "decipherOnly"},
        "certExtKeyUsage": {"1.3.6.1.5.5.7.3.2", "1.3.6.1.4.1.311.20.2.2"},
        "certPolicy": {"1.3.6.1.4.1.32473.7"}, "certKeyAlgorithm": {"1.2.840.113549.1.1.1"},
        "certSignatureAlgorithm": {"1.2.840.113549.1.1.11"}, "caSerial": None}),
    ("other", {"certSerialHex": {"80"}, "certKeySize": {"1024"}, "certSid": {"S-1-5-21-9-9-9-500"},
               "certPrincipal": {"zoe\\/admin@EXAMPLE.COM"}}),
    ("malformed", {"certSerialHex": {"-80"}, "certKeySize": None, "certSid": None,
                   "certPrincipal": None, "certIpAddress": None}),
    ("ca", {
        "caSubject": {"CN=Example CA,O=Example,C=US"}, "caIssuer": {"CN=Example CA,O=Example,C=US"},
        "caSerial": {"7"}, "caNotAfter": {"20400101000000Z"}, "caSubjectKeyId": {"ca"},
        "caFingerprint": upper_hex(hashlib.sha256(CA).digest(), hashlib.sha1(CA).digest()),
        "crlIssuer": {"CN=Example CA,O=Example,C=US"}, "crlNextUpdate": {"20230101000000Z"},
        "deltaRevokedSerial": {"17", "18", "20"}, "arlRevokedSerial": {"2"},
        "crlRevokedSerial": {"1"}, "certFingerprint": None, "certSubject": None}),
])
def test_values(server, label, expected):
    present = {name: held for name, held in expected.items() if held}
    assert values(server, label, expected) == present


@pytest.mark.parametrize("filter, labels", [
    (f"(certFingerprint={SHA256.hex()})", "card"),
    (f"(certFingerprint={SHA256.hex(':').upper()})", "card"),
    (f"(certFingerprint= {SHA1.hex(' ')} )", "card"),
    (f"(certFingerprint={hashlib.sha256(CA).hexdigest()})", ""),
    (f"(certFingerprint=00{SHA1.hex()})", ""),
    ("(certSerialHex=a1b2c)", "card"), ("(certSerialHex=00:0A:1b:2C)", "card"),
    ("(certSerialHex=0xA1B2C)", "card"), ("(certSerialHex=0080)", "other"),
    ("(certSerialHex=80)", "other"), ("(certSerialHex=-80)", "malformed"),
    ("(certSerialHex=0)", ""),
    ("(certSubjectKeyIdHex=00:ab:cd)", "card"), ("(certSubjectKeyIdHex=abcd)", ""),
    ("(certPrincipal=ZOE@corp.example)", "card"), ("(certPrincipal=zoe/admin@EXAMPLE.COM)", "card"),
    ("(certPrincipal=zoe\\5c/admin@EXAMPLE.COM)", "other"),
    (f"(certSid={SID})", "card"), ("(certSid=s-1-5-21-9-9-9-500)", "other"),
])
def test_indexed_lookups(server, filter, labels):
    assert counted(server, filter) == (set(labels.split()), "Indexed")


@pytest.mark.parametrize("filter, labels", [
    (f"(certFingerprint={SHA256[:5].hex(':')[:-1]}*)", "card"),
    ("(certFingerprint=xyz)", ""), ("(!(certFingerprint=xyz))", ""), ("(!(certFingerprint=a))", ""),
    (f"(&(certSerial=*)(!(certFingerprint={SHA1.hex()})))", "other malformed"),
    (f"(caFingerprint={hashlib.sha1(CA).hexdigest()})", "ca"),
    ("(certCommonName=ZOË*)", "card"), ("(certSubjectEmail=*@EXAMPLE.com)", "card"),
    ("(certIpAddress=192.0.2.1)", "card"), ("(certIpAddress=192.0.2.*)", "card"),
    ("(certIpAddress=2001:DB8:0:0:0:0:0:000A)", "card"), ("(certIpAddress=192.0.2.2)", ""),
    ("(certUri=spiffe://Zoe@example.com/Path)", "card"),
    ("(certUri=spiffe://Zoe@example.com/path)", ""),
    ("(certUri=spiffe://zoe@example.com/Path)", ""),
    ("(certUri=*Example.COM/p*)", "card"),
    ("(certKeySize<=2047)", "other"), ("(certKeySize>=2048)", "card"),
    ("(certKeyUsage=digitalsignature)", "card"), ("(certKeyUsage=keyCertSign)", ""),
    ("(certExtKeyUsage=clientAuth)", "card"), ("(certExtKeyUsage=1.3.6.1.5.5.7.3.2)", "card"),
    ("(certExtKeyUsage=serverAuth)", ""), ("(!(certExtKeyUsage=noSuchPurpose))", ""),
    ("(certKeyAlgorithm=dsa)", "other"), ("(certKeyAlgorithm=id-ecPublicKey)", "malformed"),
    ("(certSignatureAlgorithm=sha256WithRSAEncryption)", "card other malformed"),
    ("(certPolicy=1.3.6.1.4.1.32473.7)", "card"),
    ("(deltaRevokedSerial=18)", "ca"), ("(deltaRevokedSerial=19)", ""),
    ("(arlRevokedSerial=2)", "ca"), ("(crlNextUpdate<=20240101000000Z)", "ca"),
    ("(crlIssuer=cn=example ca,o=example,c=us)", "ca"),
])
def test_other_searches(server, filter, labels):
    assert pki.labels(server, filter) == set(labels.split())


def test_compare(server):
    assert server.admin.compare_s(f"cn=card,{SUFFIX}", "certFingerprint", SHA1.hex(":").encode())
    assert not server.admin.compare_s(f"cn=card,{SUFFIX}", "certSerialHex", b"a1b2d")


def test_a_mistake_in_hex_is_explained(server):
    answer = server.client("ldapsearch", "-o", "ldif_wrap=no", "-b", SUFFIX,
                           "(certFingerprint=abcg)").stdout
    assert "byte 4: expected a hexadecimal digit" in answer


def test_real_certificates(make_slapd):
    server = make_slapd(schema=ALIAS_SCHEMA, database=[*READY_CONFIG, *MONITOR])
    for number, der in enumerate(pki.system_roots().values()):
        root = x509.load_der_x509_certificate(der)
        pki.store(server, str(number), {pki.CERTIFICATE: der})
        digests = [root.fingerprint(kind()) for kind in (hashes.SHA256, hashes.SHA1)]
        key = root.public_key().public_bytes(serialization.Encoding.DER,
                                             serialization.PublicFormat.SubjectPublicKeyInfo)
        expected = {"certFingerprint": upper_hex(*digests),
                    "certKeyFingerprint": upper_hex(hashlib.sha256(key).digest()),
                    "certKeySize": {str(root.public_key().key_size)},
                    "certSignatureAlgorithm": {root.signature_algorithm_oid.dotted_string}}
        assert values(server, number, expected) == expected
        assert pki.labels(server, f"(&(certFingerprint={digests[0].hex()})"
                                  f"(certSerialHex={root.serial_number:x}))") == {str(number)}


def openssl(*arguments):
    return subprocess.run(["openssl", *arguments], check=True, stdout=subprocess.PIPE).stdout


def test_key_sizes_are_openssls(make_slapd):
    server = make_slapd(schema=ALIAS_SCHEMA, database=READY_CONFIG)
    curves = re.findall(r"^ +((?:sec|prime|c2|brainpool)\w+) *:",
                        openssl("ecparam", "-list_curves").decode(), re.M)
    assert len(curves) > 20
    keys = []
    for curve, form in [*((curve, "named_curve") for curve in curves), ("secp521r1", "explicit")]:
        parameters = openssl("ecparam", "-name", curve, "-param_enc", form, "-outform", "DER")
        said = openssl("ecparam", "-name", curve, "-text", "-noout")
        keys.append((pki.sequence(pki.algorithm("ecPublicKey", parameters),
                                  pki.bits(b"\4")), int(re.search(rb"(\d+) bit", said)[1])))
    for kind, size in ((ed25519.Ed25519PrivateKey, 256), (ed448.Ed448PrivateKey, 456),
                       (x25519.X25519PrivateKey, 253), (x448.X448PrivateKey, 448)):
        keys.append((kind.generate().public_key().public_bytes(
            serialization.Encoding.DER, serialization.PublicFormat.SubjectPublicKeyInfo), size))
    for number, (key, size) in enumerate(keys):
        pki.store(server, str(number), {pki.CERTIFICATE: pki.certificate(key=key)})
        assert values(server, number, ["certKeySize"]) == {"certKeySize": {str(size)}}, key.hex()


def test_component_filters_never_use_a_derived_index(make_slapd):
    server = load(make_slapd(schema=ALIAS_SCHEMA, database=[
        *OVERLAY, f"gser-index userCertificate {SERIAL} sha256 octetStringMatch",
        f"gser-index userCertificate {KEY} keySize integerMatch", *MONITOR]))
    for assertion, labels in ((item(SERIAL, "integerMatch", 128), {"other"}),
                              (item(KEY, "presentMatch", "NULL"), {"card", "other", "malformed"})):
        filter = component_filter("userCertificate", assertion)
        assert counted(server, filter) == (labels, "Scanned")


def test_an_index_on_octets_does_not_answer_for_a_number(make_slapd):
    reference = "tbsCertificate.extensions.*.extnValue.content.(subjectKeyIdentifier)"
    server = load(make_slapd(schema=ALIAS_SCHEMA, database=[
        *OVERLAY, f"gser-index userCertificate {reference} octetStringMatch",
        f"gser-alias certSerialHex userCertificate {reference} hex"]))
    assert pki.labels(server, "(certSerialHex=abcd)") == {"card"}


@pytest.mark.parametrize("name, line, complaint", [
    ("olcGserAlias", f"certUri userCertificate {SERIAL} hexx", "is not a word; the words are hex,"),
    ("olcGserAlias", f"certKeySize userCertificate {SERIAL} keySize",
     "keySize needs a SubjectPublicKeyInfo, not CertificateSerialNumber"),
    ("olcGserAlias", f"certUri userCertificate {SERIAL} hex hex", "hex needs an OCTET STRING"),
    ("olcGserAlias", f"certKeySize userCertificate {SERIAL} hex", "cannot hold"),
    ("olcGserAlias", f"certUri userCertificate {SERIAL}{' sha1' * 5}", "limited to 4 words"),
    ("olcGserIndex", f"userCertificate {SERIAL} sha1 integerMatch", "not apply to the derived"),
    ("olcGserIndex", f"userCertificate {SERIAL} sha1", "octetStringMatch"),
    ("olcGserIndex", f"userCertificate {SERIAL} sha2 octetStringMatch", "sha256"),
    ("olcGserIndex", f"userCertificate {KEY} keySize integerMatch range more", '"more"'),
])
def test_mistaken_lines(server, name, line, complaint):
    with pytest.raises(ldap.OTHER, match=re.escape(complaint)):
        server.modify(OVERLAY_DN, (ldap.MOD_ADD, name, line))


def test_the_pages_table(server):
    shipped = (TOP / "schema/cert-overlay.conf").read_text()
    rows = table_rows("aliases.md", "Shipped alias", "Values", "Indexed")
    assert {row[0] for row in rows} == set(re.findall(r"^gser-alias (\w+)", shipped, re.M))
    pki.store(server, "table", {pki.CERTIFICATE: pki.certificate(extensions=[
        pki.subject_alt_name(pki.email("a@example.com"), pki.dns("example.com")),
        pki.extension("authorityKeyIdentifier", pki.sequence(pki.implicit(0, pki.octets(b"k"))))])})
    entries = server.search("(cn=*)", [row[0] for row in rows]).values()
    for name, _, is_indexed in rows:
        value = next(entry[name][0] for entry in entries if name in entry)
        labels, how = counted(server, "(%s=%s)" % (name, "".join(f"\\{c:02x}" for c in value)))
        assert labels and how == ("Indexed" if is_indexed == "yes" else "Scanned"), name
    server.admin.delete_s(f"cn=table,{SUFFIX}")


def test_the_pages_examples(make_slapd, config_form):
    indexes, own = blocks("aliases.md", "conf")
    schema, lines = own.split("database mdb\n")
    server = load(make_slapd(config_form, schema=[ALIAS_SCHEMA, schema],
                             database=[*READY_CONFIG, indexes, lines, *MONITOR]))
    pki.store(server, "photo", {"jpegPhoto": b"\xff\xd8photo"})
    for filter, label in (
            ("(photoDigest=%s)" % hashlib.sha256(b"\xff\xd8photo").hexdigest(), "photo"),
            ("(certKeySize<=2047)", "other"), ("(deltaRevokedSerial=20)", "ca"),
            (f"(certKeyFingerprint={hashlib.sha256(DSA).hexdigest()})", "other"),
            (f"(caFingerprint={hashlib.sha1(CA).hexdigest()})", "ca")):
        assert counted(server, filter) == ({label}, "Indexed")


def first_release(name):
    """A shipped file as it was with eleven aliases."""
    text = (TOP / "schema" / name).read_text().replace("\n  ", " ").replace(" substr", "")
    for keyword in "attributetype", "gser-alias", "gser-index":
        text = re.sub(rf"^{keyword} .*[Ff]ingerprint.*\n(\n|{keyword} .*\n)*", "", text, flags=re.M)
    return text


def test_adding_the_aliases_that_a_server_lacks(make_slapd):
    overlay = first_release("cert-overlay.conf")
    assert (overlay.count("\ngser-alias"), overlay.count("\ngser-index")) == (11, 8)
    server = make_slapd("cn=config", start=False,
                        schema="include @FOLDER@/old/cert-aliases.schema",
                        database=["index objectClass eq", overlay, *MONITOR])
    (server.folder / "old/cert-aliases.schema").write_text(first_release("cert-aliases.schema"))
    server.start().add(SUFFIX, {"objectClass": "domain"})
    assert counted(load(server), "(certSerial=128)") == ({"other"}, "Indexed")
    step, = blocks("aliases.md", "sh")
    subprocess.run(["bash", "-ec", step.replace("sudo ", f"{BUILD}/tools/").replace(
        "-Y EXTERNAL -H ldapi:///", f"-x -D cn=config -w secret -H {server.uri}")], check=True)
    for _ in range(2):
        wait_for_indexes(server)
        for filter in (f"(certFingerprint={SHA1.hex()})", f"(certSid={SID})",
                       "(certSerialHex=a1b2c)"):
            assert counted(server, filter) == ({"card"}, "Indexed")
        assert pki.labels(server, "(arlRevokedSerial=2)") == {"ca"}
        server.restart()
