"""The tool's command line, and decode, encode, check, paths and dn."""

import base64
import os
import re
import ssl
import subprocess

import pytest
from asn1crypto import crl, x509

import pki
from harness import TOP
from tool import PROGRAM, badge_options, complaint, gser, run, saved

COMMANDS = ["decode", "encode", "check", "paths", "filter", "match", "dn", "schema"]


@pytest.mark.parametrize("command", COMMANDS)
def test_help_has_examples(command):
    assert f"\n  {command} " in gser("--help")
    assert f"gser {command}" in gser(command, "--help").partition("Examples:")[2]


@pytest.mark.parametrize("arguments, cause", [
    ([], "Usage"), (["frob"], "unknown command"), (["decode", "--frob"], "unknown option --frob"),
    (["decode", "--type"], "needs a value"), (["decode", "--explain"], "no option --explain"),
    (["decode", "--type", "Nothing"], 'no type "Nothing"'), (["filter", "cn"], "usage"),
    (["decode", "/nowhere"], "No such file"), (["dn", "compare", "cn=a"], "two names"),
])
def test_usage_errors(arguments, cause):
    assert cause in complaint(*arguments, status=2)


def round_trip(values):
    text = run("decode", input=b"".join(values)).stdout
    return [base64.b64decode(line) for line in gser("encode", "--base64", input=text).split()]


def meaning(name):
    """A name without its string types."""
    return [sorted((pair["type"].dotted, pair["value"].native) for pair in rdn)
            for rdn in name.chosen]


@pytest.mark.parametrize("source, spec", [
    (pki.system_roots, x509.Certificate), (lambda: pki.pkits("certs"), x509.Certificate),
    (lambda: pki.pkits("crls"), crl.CertificateList),
], ids=["roots", "pkits certificates", "pkits crls"])
def test_decode_and_encode_keep_everything_but_string_types_in_names(source, spec):
    originals = source()
    results = round_trip(originals.values())
    assert len(results) == len(originals)
    for (label, original), result in zip(originals.items(), results):
        before, after = spec.load(original), spec.load(result)
        assert [part.dump() for part in (after[1], after[2])] == [
            part.dump() for part in (before[1], before[2])], label
        for field in before[0]:
            old, new = before[0][field], after[0][field]
            if isinstance(old, x509.Name):
                assert meaning(new) == meaning(old), label
            else:
                assert new.dump() == old.dump(), (label, field)


def test_a_certificate_with_printable_names_comes_back_byte_for_byte():
    name = pki.name(("c", "US"), ("cn", pki.printable("Ann")))
    der = pki.certificate(issuer=name, subject=name, extensions=[pki.key_usage("101")])
    assert round_trip([der]) == [der]


def test_encode_writes_der(tmp_path):
    text = '{ id 5, site "HQ", doors { lab, front } }'
    assert run("encode", *badge_options(tmp_path), input=text).stdout == pki.sequence(
        pki.integer(5), pki.set_of(pki.enumerated(0), pki.enumerated(1)))


def test_clashing_tags_have_no_der(tmp_path):
    asn1 = saved(tmp_path, "t.asn1", "T ::= SEQUENCE { a INTEGER OPTIONAL, b INTEGER }")
    options = "--asn1", asn1, "--type", "T"
    for command, value in ("encode", "{ b 1 }"), ("decode", b"\x30\3\2\1\1"):
        result = run(command, *options, input=value, status=1)
        assert "t.asn1:1:" in result.stderr and "tag" in result.stderr and not result.stdout
    assert gser("match", *options, "b = 1", input="{ b 1 }") == "(standard input)"


def test_check_points_at_the_fault(tmp_path):
    path = saved(tmp_path, "b", '{ id 1 }\n{ id 2,\n\tsite "é", doors { roof } }\n')
    heading, line, caret = complaint("check", *badge_options(tmp_path), path).splitlines()
    assert heading.startswith(f"gser: {path}:3:20: component doors.1: ")
    assert line[caret.index("^"):] == "roof } }"


@pytest.mark.parametrize("command", ["check", "encode"])
def test_a_misspelled_component_is_not_dropped_in_silence(command):
    text = '{ { base dNSName:"a" }, { base ediPartyName:{ nameAsigner "b", partyName "c" } } }'
    result = run(command, "--type", "GeneralSubtrees", input=text)
    assert f':1:{text.index("nameA") + 1}: warning: "nameAsigner" is ignored' in result.stderr
    assert not run(command, "--type", "GeneralSubtrees", input=text.replace("As", "Ass")).stderr


def test_check_strict(tmp_path):
    options = badge_options(tmp_path)
    assert gser("check", *options, input="{ id\t1 }\n") == ""
    assert ":1:5: " in complaint("check", "--strict", *options, input="{ id\t1 }\n")
    assert gser("check", "--strict", *options, input="{ id 1 }\r\n") == ""


def test_check_ber():
    assert gser("check", input=pki.certificate()) == ""
    assert "notAfter" in complaint("check", input=pki.certificate(not_after="301301000000Z"))


def test_check_names_the_asn1_file_at_fault(tmp_path):
    good, bad = saved(tmp_path, "a", "A ::= B\n"), saved(tmp_path, "b", "\nB ::= SET OF Nothing\n")
    assert f"{bad}:2:14: " in complaint("check", "--asn1", good, "--asn1", bad)
    assert gser("check", *badge_options(tmp_path)[:2]) == ""


def rows(*arguments, **options):
    return [line.split("\t") for line in gser("paths", *arguments, **options).split("\n")]


def test_paths():
    der = pki.certificate(7, extensions=[pki.subject_alt_name(pki.dns("a"), pki.upn("b@c"))])
    listed = rows(input=der)
    names = "tbsCertificate.extensions.*.extnValue.content.(subjectAltName)"
    text_rules = "caseIgnoreMatch caseIgnoreOrderingMatch caseIgnoreSubstringsMatch"
    for row in (
        ["tbsCertificate.serialNumber", "7", "integerMatch integerOrderingMatch"],
        ["tbsCertificate.validity.notAfter", '"20300101000000Z"',
         "generalizedTimeMatch generalizedTimeOrderingMatch"],
        ["tbsCertificate.subject", '"CN=Subject,O=Example,C=US"', "distinguishedNameMatch"],
        ["tbsCertificate.extensions.*.critical", "FALSE", "booleanMatch"],
        [f"{names}.0", "2", "integerMatch integerOrderingMatch"],
        [f"{names}.*.otherName.value.(userPrincipalName)", '"b@c"', text_rules],
    ):
        assert row in listed
    assert [f"{names}.1.dNSName".replace("*", "1"), '"a"', text_rules] in rows(
        "--positions", input=der)


def test_paths_goes_on_after_a_malformed_extension():
    der = pki.certificate(extensions=[pki.extension("keyUsage", b"\xff"), pki.basic_constraints()])
    result = run("paths", input=der, status=1)
    assert "extnValue.content is malformed" in result.stderr
    assert b"(basicConstraints).cA\tTRUE" in result.stdout


@pytest.mark.parametrize("name, printed", [
    ("cn = Ann ; o=\"A, B\"", r"CN=Ann,O=A\, B"),
    ("/C=US/O=A, B/CN=Ann", r"CN=Ann,O=A\, B,C=US"),
    (r"subject=/O=Zo\xC3\xAB/CN=a\/b=c+UID=d", "CN=a/b=c+UID=d,O=Zoë"),
    ("/O=TCP/IP + more/CN=#1 ", r"CN=\#1,O=TCP/IP \+ more"),
])
def test_dn(name, printed):
    assert gser("dn", name) == printed


def test_dn_reads_what_openssl_prints():
    der = pki.certificate(subject=pki.name(("c", "US"), ("o", 'a/b+c=d, "Zoë"'), ("cn", " x")))
    command = ["openssl", "x509", "-inform", "DER", "-noout", "-subject", "-nameopt"]
    slashed, ldap_form = (subprocess.check_output([*command, form], input=der).decode().strip()
                          for form in ("compat", "RFC2253,-esc_msb"))
    assert gser("dn", slashed) == ldap_form.removeprefix("subject=")


def test_dn_parse_normalize_and_compare():
    assert gser("dn", "parse", r"cn=A\,B+uid=x,c=US") == (
        "1\tC\t2.5.4.6\tUS\n2\tCN\t2.5.4.3\tA,B\n2\tUID\t0.9.2342.19200300.100.1.1\tx")
    assert gser("dn", "normalize", "CN=Ann  Lee, C=US") == "2.5.4.3=ann lee,2.5.4.6=us"
    assert gser("dn", "compare", "commonName=ANN,c=us", "/C=US/CN=Ann") == "equal"
    assert gser("dn", "compare", "cn=Ann,c=US", "/CN=Ann/C=US", status=1) == "different"
    assert "name:1:8: expected =" in complaint("dn", "cn=a,ou")
    assert "no name" in complaint("dn", "-", input="\n")
    assert "-nameopt" in complaint("dn", "subject=C = US, CN = Ann")


SESSIONS = re.findall(r"(?m)^\$ (.*)\n((?:[^$`].*\n)*)", (TOP / "docs/tool.md").read_text())


@pytest.mark.parametrize("command, output", SESSIONS, ids=[command for command, _ in SESSIONS])
def test_the_manual(command, output, tmp_path):
    saved(tmp_path, "alice.pem", ssl.DER_cert_to_PEM_cert(pki.certificate(
        2587, not_after="261231235959Z",
        extensions=[pki.subject_alt_name(pki.email("a@example.com"))])))
    environment = {**os.environ, "PATH": f"{PROGRAM.parent}:{os.environ['PATH']}"}
    assert subprocess.check_output(command, shell=True, cwd=tmp_path, env=environment,
                                   text=True) == output
