"""The tool reads files in every form and as people save them, and prints them safely."""

import base64
import re
import ssl

import pytest

import pki
from harness import ldif
from tool import BADGE_ASN1, badge_options, complaint, gser, on_terminal, run, saved

FIRST, SECOND = pki.certificate(11), pki.certificate(12)
PEM = ssl.DER_cert_to_PEM_cert


def serials(*arguments, **options):
    text = gser("decode", *arguments, **options)
    return [int(number) for number in re.findall(r"serialNumber (\d+)", text)]


def folded(text):
    return re.sub(r"(.{60})(?=.)", r"\1\n ", text)


TEXT_FORMS = {
    "pem": f"Subject: Zoë\n{PEM(FIRST)}\nbetween\n{PEM(SECOND)}after\n",
    "base64": f"{base64.encodebytes(FIRST).decode()}{base64.b64encode(SECOND).decode()}\n",
    "ldif": "# extended LDIF\n#\n\nversion: 1\n\n" + folded(
        ldif("cn=a", {"cn": "a", pki.CERTIFICATE: FIRST})
        + ldif("cn=b", {"description": PEM(FIRST), "cACertificate;binary": SECOND})
    ) + "# search result\nsearch: 2\nresult: 0 Success\n",
}

WAYS_OF_SAVING = {
    "clean": str.encode,
    "bom": lambda text: text.encode("utf-8-sig"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "powershell": lambda text: ("\ufeff" + text.replace("\n", "\r\n")).encode("utf-16-le"),
    "utf-16-be": lambda text: ("\ufeff" + text).encode("utf-16-be"),
    "utf-16 without a mark": lambda text: text.encode("utf-16-le"),
    "utf-32": lambda text: text.encode("utf-32"),
    "no final newline": lambda text: text.rstrip().encode(),
    "blank lines": lambda text: f"\n\n{text}\n\n".encode(),
    "blanks on empty lines": lambda text: text.replace("\n\n", "\n \n").encode(),
}
each_way = pytest.mark.parametrize("save", WAYS_OF_SAVING.values(), ids=WAYS_OF_SAVING)


@each_way
@pytest.mark.parametrize("form", TEXT_FORMS)
def test_certificates_as_saved(form, save):
    assert serials(input=save(TEXT_FORMS[form])) == [11, 12]


@each_way
def test_gser_and_asn1_as_saved(save, tmp_path):
    asn1 = saved(tmp_path, "a", save("-- Zoë's\n" + BADGE_ASN1))
    values = save('# two\n{ id 1,\n  site "Zoë\nB" }\n\n{ id 2 }\n')
    assert run("encode", "--asn1", asn1, "--type", "Badge", "-", input=values).stdout == (
        pki.sequence(pki.integer(1), pki.utf8("Zoë\nB")) + pki.sequence(pki.integer(2)))


@each_way
def test_names_as_saved(save):
    assert gser("dn", "-", input=save("cn=Zoë,c=US\n\n/C=DE/CN=B\n")) == "CN=Zoë,C=US\nCN=B,C=DE"


@pytest.mark.parametrize("contents", [
    FIRST + SECOND, FIRST + SECOND + b"\r\n", (PEM(FIRST) + PEM(SECOND)).replace("\n", " "),
    ("Zoë\n" + PEM(FIRST) + PEM(SECOND)).encode("latin-1"), f"{PEM(FIRST)}\ufeff{PEM(SECOND)}",
    re.sub("(?m)^", "    ", PEM(FIRST) + PEM(SECOND)),
    PEM(FIRST + pki.sequence()).replace("CERTIFICATE", "TRUSTED CERTIFICATE") + PEM(SECOND),
], ids=range(7))
def test_bundles(contents):
    assert serials(input=contents) == [11, 12]


def test_a_private_key_in_a_bundle_is_not_printed():
    key = PEM(pki.sequence(pki.octets(b"secret"))).replace("CERTIFICATE", "PRIVATE KEY")
    result = run("decode", input=key + PEM(FIRST))
    assert result.stdout.count(b"\n") == 1 and b"serialNumber 11" in result.stdout
    assert 'skipped a block labelled "PRIVATE KEY"' in result.stderr


@pytest.mark.parametrize("der, start", [
    (FIRST, "{ tbsCertificate {"), (pki.crl([pki.revoked(3)]), "{ tbsCertList {"),
    (pki.attribute_certificate(), "{ acinfo {"),
    (pki.certificate_pair(None, FIRST), "{ issuedByThisCA {"),
], ids=["certificate", "crl", "attribute certificate", "pair"])
def test_types_are_recognized_as_der_and_as_gser(der, start):
    text = gser("decode", input=der)
    assert text.startswith(start)
    assert gser("decode", input=text) == text


def test_text_that_is_also_well_formed_ber_stays_text(tmp_path):
    text = '{ id 1, site "' + "x" * 17 + '" }'
    assert len(text) == 2 + ord(" ")
    assert gser("decode", *badge_options(tmp_path), input=text) == text


def test_a_crlf_inside_a_string_survives_decode_and_encode():
    der = pki.utf8("a\r\nb\0")
    text = run("decode", "--type", "UTF8String", input=der).stdout
    assert run("encode", "--type", "UTF8String", input=text).stdout == der


def test_ldif_with_an_own_attribute(tmp_path):
    text = "dn: cn=a\nbadge: { id 1 }\n" + ldif("x", {"Badge;binary": b"\x30\3\2\1\2"})[10:]
    options = badge_options(tmp_path)
    assert gser("decode", *options, "--attribute", "badge", input=text) == "{ id 1 }\n{ id 2 }"
    assert "--attribute" in complaint("decode", *options, input=text)


@pytest.mark.parametrize("contents, cause", [
    (b"", "no value"), (FIRST[:-1], "cut short"), (FIRST + b"\0\0\0", "not one BER value"),
    (PEM(FIRST)[:-30], "1:1: this PEM block has no END line"),
    (PEM(FIRST).replace("\nM", "\n!", 1), '2:1: expected base64, found "!"'),
    (pki.sequence(pki.integer(1)), "--type"), ("hello", "--type"),
    (PEM(FIRST).encode("utf-16")[:-1], "begins as UTF-16"),
    (PEM(FIRST).replace("CERTIFICATE", "DH PARAMETERS"), 'labelled "DH PARAMETERS"'),
    ("dn: cn=a\nuserCertificate;binary:< file:///nowhere\n", ":2: userCertificate: values given"),
    ("dn: cn=a\ncn: a\nMIIB\n", "3:1: expected an attribute"),
    ("dn: cn=a\ndn: cn=b\n", "2:1: expected an empty line"),
    ("dn: cn=Zoë\n".encode("latin-1"), "1:1: this line is not UTF-8"),
    ("# search result\nsearch: 2\nresult: 0 Success\n", "no entry has a certificate"),
], ids=range(14))
def test_faults_name_their_cause(contents, cause):
    assert cause in complaint("decode", input=contents)


def test_a_code_page_is_not_guessed(tmp_path):
    text = '{ id 1, site "Zoë" }'.encode("latin-1")
    assert "1:17: this is not UTF-8" in complaint("check", *badge_options(tmp_path), input=text)


def test_one_bad_value_does_not_hide_the_others():
    assert serials(input=PEM(FIRST[:-9]) + PEM(SECOND), status=1) == [12]


CONTROLS = "\x1b[2J\x07\r\n\x9b\u202e"
HOSTILE = pki.certificate(subject=pki.name(("cn", "a" + CONTROLS)),
                          extensions=[pki.subject_alt_name(pki.upn("b" + CONTROLS))])


@pytest.mark.parametrize("command", [
    ["decode"], ["paths"], ["match", "--explain", "subject.cn = x"],
])
def test_values_cannot_drive_the_terminal(command, tmp_path):
    path = saved(tmp_path, "a", ldif("cn=" + CONTROLS, {pki.CERTIFICATE: HOSTILE}))
    shown = on_terminal(*command, path)
    assert r"a\1b[2j\07\0d\0a\c2\9b\e2\80\ae" in shown.lower()
    assert not set(shown) & set("\x1b\x07\r\x9b\u202e")


def test_a_line_end_in_a_string_forges_no_component(tmp_path):
    path = saved(tmp_path, "a", '{ id 1, site "\n  id 2" }\n')
    assert on_terminal("decode", *badge_options(tmp_path), path) == (
        '{\n  id 1,\n  site "\\0a  id 2"\n}\n')


def test_messages_names_and_der_cannot_drive_the_terminal(tmp_path):
    path = saved(tmp_path, "\x1b", '{ id "\x1b\x9b" }')
    for shown in (on_terminal("check", *badge_options(tmp_path), path),
                  on_terminal("dn", "cn=\x1b\x9b"), on_terminal("dn", "parse", "cn=\x1b\x9b")):
        assert r"\c2\9b" in shown and not set(shown) & set("\x1b\x9b")
    assert on_terminal("encode", saved(tmp_path, "b", HOSTILE)) == PEM(HOSTILE)


def test_a_terminal_gets_indented_gser(tmp_path):
    path = saved(tmp_path, "a", "{ cA TRUE }")
    assert on_terminal("decode", "--type", "BasicConstraints", path) == "{\n  cA TRUE\n}\n"
    assert on_terminal("decode", "--one-line", "--type=BasicConstraints", path) == "{ cA TRUE }\n"
