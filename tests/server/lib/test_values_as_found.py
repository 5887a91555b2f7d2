"""What slapd stores is searchable, whatever follows it and however its names are written."""

import ctypes
import subprocess
from datetime import datetime, timedelta

import pytest
from asn1crypto import cms
from cryptography import x509

import pki
from filters import FALSE, TRUE, UNDEFINED, extension, found, item, quoted, truth
from harness import SUFFIX, escape, extensible
from indexing import ALIAS_SCHEMA, MONITOR, READY_CONFIG, counted, wait_for_indexes
from pki import CERTIFICATE, CRL, labels, store

SMIME = "content.content.(signedData).certificates.*.certificate"
SMIME_EMAIL = f"{SMIME}.{extension('subjectAltName', '*.rfc822Name')}"
SCT_LIST = "1.3.6.1.4.1.11129.2.4.2"
SCHEMA = [ALIAS_SCHEMA, "include /etc/ldap/schema/pmi.schema",
          "attributetype ( 1.3.6.1.4.1.32473.2.1 NAME 'smimeEmail' EQUALITY caseIgnoreIA5Match"
          " SYNTAX 1.3.6.1.4.1.1466.115.121.1.26 )",
          "attributetype ( 1.3.6.1.4.1.32473.2.2 NAME 'holder' EQUALITY x500NameMatch"
          " SYNTAX 2.25.12317701447502330132031938212251939384.1.1 )"]

CRYPTO = ctypes.CDLL("libcrypto.so.3")
CRYPTO.d2i_X509_NAME.restype = CRYPTO.BIO_new.restype = CRYPTO.BIO_s_mem.restype = ctypes.c_void_p
XN_FLAG_RFC2253, BIO_CTRL_INFO = 0x1110317, 3


@pytest.fixture(scope="module")
def server(make_module_slapd):
    server = make_module_slapd(schema=SCHEMA, database=[
        *READY_CONFIG, f"gser-alias smimeEmail userSMIMECertificate {SMIME_EMAIL}",
        f"gser-index userSMIMECertificate {SMIME_EMAIL} caseIgnoreIA5Match", *MONITOR])
    wait_for_indexes(server)
    return server


@pytest.mark.parametrize("serial, after", list(enumerate(
    [b"\n", b"\r\n", b"\0", b"\0\0", b"\0" * 7, b"\x1a"], start=100)))
def test_bytes_after_the_end(server, serial, after):
    label, certificate = f"after{serial}", pki.certificate(serial)
    values = {CRL: pki.crl([pki.revoked(serial)]) + after,
              "crossCertificatePair;binary": pki.certificate_pair(certificate) + after}
    # After these, slapd itself takes no more than one byte.
    if len(after) == 1:
        values[CERTIFICATE] = certificate + after
        values["attributeCertificateAttribute;binary"] = pki.attribute_certificate(serial) + after
    store(server, label, values)
    assert counted(server, f"(crlRevokedSerial={serial})") == ({label}, "Indexed")
    assert found(server, "crossCertificatePair", item(
        "issuedToThisCA.tbsCertificate.serialNumber", "integerMatch", serial)) == {label}
    if CERTIFICATE in values:
        assert counted(server, f"(certSerial={serial})") == ({label}, "Indexed")
        assert found(server, "attributeCertificateAttribute",
                     item("acinfo.serialNumber", "integerMatch", serial)) == {label}


def printed(name):
    """A name as `openssl x509 -nameopt rfc2253` prints it, without a process for each."""
    encoded, text = ctypes.c_char_p(name), ctypes.c_void_p()
    parsed = ctypes.c_void_p(CRYPTO.d2i_X509_NAME(None, ctypes.byref(encoded), len(name)))
    output = ctypes.c_void_p(CRYPTO.BIO_new(ctypes.c_void_p(CRYPTO.BIO_s_mem())))
    assert parsed and CRYPTO.X509_NAME_print_ex(output, parsed, 0, XN_FLAG_RFC2253) >= 0
    length = CRYPTO.BIO_ctrl(output, BIO_CTRL_INFO, 0, ctypes.byref(text))
    return ctypes.string_at(text, length).decode()


def test_that_is_what_the_command_prints():
    name = pki.name(("c", "US"), [("cn", "É, x"), ("ou", "y")], ("1.2.3", "z"))
    output = subprocess.run(["openssl", "x509", "-inform", "DER", "-noout", "-subject", "-nameopt",
                             "rfc2253"], input=pki.certificate(subject=name), capture_output=True)
    assert output.stdout.decode() == f"subject={printed(name)}\n"


ODD_NAMES = {
    "empty-rdn-inside": [("c", "US"), [], ("cn", "Gap")],
    "empty-rdns-around": [[], ("cn", "Around"), [], []],
    "identifier-utf8": [("2.5.4.45", pki.utf8("A-1234"))],
    "identifier-printable": [("2.5.4.45", pki.printable("B-1234"))],
    "identifier-bmp": [("2.5.4.45", pki.bmp("É"))],
    "identifier-bits": [("2.5.4.45", pki.bits("0101"))],
    "address-text": [("2.5.4.16", pki.utf8("1 Main St"))],
    "address-lines": [("2.5.4.16", pki.sequence(pki.utf8("2 Main St")))],
    "eight-bit-printable": [("cn", pki.tlv(0x13, b"Ren\xe9"))],
    "eight-bit-ia5": [("emailAddress", pki.tlv(0x16, "é@example.com".encode()))],
    "extension-as-attribute": [("subjectAltName", pki.utf8("DNS:example.com"))],
    "lone-number-sign": [("o", "x"), ("cn", "#")],
    "special-characters": [[("cn", ' a,+"\\<>;= '), ("ou", "#\n")]],
    "unknown-type": [("1.3.6.1.4.1.32473.9", "x")],
}


@pytest.mark.parametrize("label", ODD_NAMES)
def test_an_odd_name_as_openssl_prints_it(server, label):
    name = pki.name(*ODD_NAMES[label])
    certificate = pki.certificate(7, subject=name, issuer=name)
    store(server, label, {CERTIFICATE: certificate})
    text = printed(name)
    for part in "subject", "issuer":
        assertion = item(f"tbsCertificate.{part}", "distinguishedNameMatch", quoted(text))
        assert found(server, "userCertificate", assertion) == {label}
        assert truth(server, label, "userCertificate", assertion) == TRUE
        assert labels(server, extensible("userCertificate", "certificateMatch",
                                         f"{{ {part} rdnSequence:{quoted(text)} }}")) == {label}
    returned = server.search(f"(cn={label})", ["certSubject"])
    subject = next(iter(returned.values()))["certSubject"][0].decode()
    assert labels(server, f"(certSubject={escape(subject)})") == {label}


def test_an_empty_rdn_hides_no_other(server):
    subject = pki.name(("o", "Top"), [], ("cn", "Below"))
    store(server, "below", {CERTIFICATE: pki.certificate(subject=subject)})
    for other in "O=Top", "CN=Below", "CN=Below,OU=Gap,O=Top":
        assert truth(server, "below", "userCertificate", item(
            "tbsCertificate.subject", "distinguishedNameMatch", quoted(other))) == FALSE


def test_a_stored_name_keeps_its_normal_form(server):
    store(server, "holder", {"holder": ["x500UniqueIdentifier=#130141",
                                        "x500UniqueIdentifier=#0C0141"]})
    assert labels(server, "(holder=2.5.4.45=#130141)") == {"holder"}


@pytest.mark.parametrize("source", [pki.system_roots, lambda: pki.pkits("certs")],
                         ids=["system roots", "PKITS"])
def test_real_names_as_openssl_prints_them(make_slapd, source):
    certificates = list(source().values())
    server = make_slapd(schema=ALIAS_SCHEMA, database=READY_CONFIG)
    for number, certificate in enumerate(certificates):
        store(server, str(number), {CERTIFICATE: certificate})
        fields = cms.Certificate.load(certificate)["tbs_certificate"]
        subject, issuer = printed(fields["subject"].dump()), printed(fields["issuer"].dump())
        assert labels(server, f"(&(certSubject={escape(subject)})(certIssuer={escape(issuer)}))",
                      base=f"cn={number},{SUFFIX}") == {str(number)}, subject


def test_a_upn_of_another_string_type_maps_nobody(server):
    for label, string in ("utf8", pki.utf8), ("ia5", pki.ia5), ("bmp", pki.bmp):
        upn = pki.other_name("1.3.6.1.4.1.311.20.2.3", string("strict@corp"))
        store(server, f"upn-{label}",
              {CERTIFICATE: pki.certificate(extensions=[pki.subject_alt_name(upn)])})
    assert labels(server, "(certUpn=strict@corp)") == {"upn-utf8"}


def test_inside_smime_certificates(server):
    ours = pki.certificate(21, extensions=[pki.subject_alt_name(pki.email("smime@example.com"))])
    chain = cms.ContentInfo({"content_type": "signed_data", "content": {
        "version": "v1", "digest_algorithms": [], "signer_infos": [],
        "encap_content_info": {"content_type": "data"},
        "certificates": [cms.Certificate.load(der) for der in (pki.certificate(22), ours)]}}).dump()
    streamed = pki.indefinite(0x30, pki.oid("1.2.840.113549.1.7.2"), pki.indefinite(
        0xA0, pki.indefinite(0x30, pki.integer(1), pki.set_of(),
                             pki.sequence(pki.oid("1.2.840.113549.1.7.1")),
                             pki.indefinite(0xA0, ours), pki.set_of())))
    for label, value in ("der", chain), ("ber", streamed), ("nul", chain + b"\0"), ("odd", b"odd"):
        store(server, f"smime-{label}", {"userSMIMECertificate": value})
    holders = {"smime-der", "smime-ber", "smime-nul"}
    by_serial = item(f"{SMIME}.tbsCertificate.serialNumber", "integerMatch", 21)
    assert found(server, "userSMIMECertificate", by_serial) == holders
    assert counted(server, "(smimeEmail=smime@example.com)") == (holders, "Indexed")
    assert truth(server, "smime-odd", "userSMIMECertificate", by_serial) == UNDEFINED
    assert found(server, "userSMIMECertificate",
                 item(None, "octetStringMatch", "'6F6464'H")) == {"smime-odd"}


def vector(contents):
    return len(contents).to_bytes(2, "big") + contents


def sct(log, milliseconds):
    return vector(b"\0" + bytes([log]) * 32 + milliseconds.to_bytes(8, "big") + vector(b"")
                  + b"\4\3" + vector(b"sig"))


def with_scts(*scts):
    return pki.certificate(
        extensions=[pki.extension(SCT_LIST, pki.octets(vector(b"".join(scts))))])


def sct_truth(server, label, field, rule, value):
    return truth(server, label, "userCertificate",
                 item(extension("sctList", f"content.{field}"), rule, value))


def test_inside_sct_lists(server):
    moments = [0, 951782399999, 951782400000, 1735689599120, 4107542400000, 253402300799000]
    certificate = with_scts(*(sct(log, moment) for log, moment in enumerate(moments)))
    store(server, "scts", {CERTIFICATE: certificate})
    theirs = x509.load_der_x509_certificate(certificate).extensions[0].value
    assert sct_truth(server, "scts", "0", "integerMatch", len(theirs)) == TRUE
    for number, (stamp, moment) in enumerate(zip(theirs, moments), start=1):
        when = datetime(1970, 1, 1) + timedelta(milliseconds=moment)
        for field, rule, value in [
                ("logID", "octetStringMatch", f"'{stamp.log_id.hex()}'H"),
                ("timestamp", "generalizedTimeMatch", f'"{when:%Y%m%d%H%M%S.%f}Z"'),
                ("sctHashAlgorithm", "integerMatch", stamp.signature_hash_algorithm.name),
                ("sctSignatureAlgorithm", "integerMatch", stamp.signature_algorithm.name.lower()),
                ("sctSignature", "octetStringMatch", f"'{stamp.signature.hex()}'H")]:
            assert sct_truth(server, "scts", f"{number}.{field}", rule, value) == TRUE, field
    assert sct_truth(server, "scts", "*.logID", "octetStringMatch", f"'{'09' * 32}'H") == FALSE


@pytest.mark.parametrize("label, first, of_others", [
    ("cut", vector(sct(1, 0)[2:-1]), UNDEFINED), ("empty", vector(b""), UNDEFINED),
    ("far", sct(1, 2**64 - 1), UNDEFINED), ("later-version", vector(b"\1any"), FALSE)],
    ids=["cut", "empty", "far", "later version"])
def test_an_odd_sct_hides_no_other(server, label, first, of_others):
    store(server, label, {CERTIFICATE: with_scts(first, sct(2, 0))})
    for log, expected in ("02", TRUE), ("01", of_others):
        assert sct_truth(server, label, "*.logID", "octetStringMatch",
                         f"'{log * 32}'H") == expected


def test_an_sct_list_of_the_wrong_length_is_undefined(server):
    store(server, "short-list", {CERTIFICATE: with_scts(sct(2, 0)[:-1])})
    assert sct_truth(server, "short-list", "0", "integerMatch", 1) == UNDEFINED


def test_a_legal_entity_identifier(server):
    lei = pki.extension("1.3.6.1.4.1.52266.1", pki.printable("5493000EXAMPLE000042"))
    store(server, "lei", {CERTIFICATE: pki.certificate(extensions=[lei])})
    assert found(server, "userCertificate",
                 item(extension("lei"), "caseIgnoreMatch", '"5493000example000042"')) == {"lei"}
