"""gser search: its rows, with and without the module, and their three formats."""

import csv
import io
import json
import re
import shlex

import pytest

import pki
from doc_examples import blocks
from harness import SUFFIX, TOP
from indexing import ALIAS_SCHEMA, MONITOR, READY_CONFIG, state
from searching import at, loaded, numbered, rows, search, serials
from tool import BADGE_ASN1, on_terminal, run, saved

OTHER_CA = pki.name(("o", "Other"))
FALLBACK = "tested on the client"
ENTRIES = {
    "ann": {"mail": ["ann@example.com", "a@example.com"], "uidNumber": "1000", pki.CERTIFICATE: [
        pki.certificate(1, not_after="240115000000Z", subject=pki.name(("cn", "Ann")),
                        extensions=[pki.subject_alt_name(pki.email("old@example.com"))]),
        pki.certificate(300, not_after="270131120000Z", subject=pki.name(("cn", "Ann")),
                        extensions=[pki.subject_alt_name(pki.email("new@example.com"))])]},
    "bob": {"uidNumber": "999", pki.CERTIFICATE: pki.certificate(
        20, not_after="20600101000000Z", issuer=OTHER_CA, subject=pki.name(("cn", "Bob (*)")))},
    "cy": {"mail": "Cy@example.com", pki.CERTIFICATE: pki.certificate(
        2**100, not_after="270101000000Z", issuer=pki.name(("o", pki.printable("OTHER"))))},
    "ca": {pki.CRL: pki.crl([pki.revoked(7)], next_update="220201000000Z")},
}


@pytest.fixture(scope="module")
def indexed(make_module_slapd):
    return loaded(make_module_slapd, ENTRIES, schema=ALIAS_SCHEMA,
                  database=[*READY_CONFIG, *MONITOR])


@pytest.fixture(scope="module")
def stock(make_module_slapd):
    return loaded(make_module_slapd, ENTRIES, module=None)


@pytest.mark.parametrize("arguments, expected", [
    ([], [1, 300, 20, 2**100]),
    (["notAfter < 2027-01-31"], [1, 2**100]),
    (["email = OLD@example.com"], [1]),
    (["email = old@example.com", "notAfter > 2025-01-01"], []),
    (["--any", "serial = 20", "email ~ new@*"], [300, 20]),
    (["subject.cn = bob (*)"], [20]),
    (["!subjectAltName"], [20, 2**100]),
    (["--filter", "mail=*", "serial > 1"], [300, 2**100]),
    (["-b", f"cn=ann,{SUFFIX}", "-s", "base", "serial > 1"], [300]),
    (["--sort", "serial"], [1, 20, 300, 2**100]),
    (["--sort", "-expires"], [20, 300, 2**100, 1]),
    (["--sort", "uidNumber,-serial"], [20, 300, 1, 2**100]),
    (["--sort", "-mail"], [2**100, 1, 300, 20]),
])
def test_one_row_for_each_certificate(indexed, stock, arguments, expected):
    for server in (indexed, stock):
        assert serials(server, *arguments, status=0 if expected else 1) == expected


def test_indexes_are_used_and_their_lack_is_said_once(indexed, stock):
    before = int(state(indexed)["olmGserIndexed"][0])
    assert search(indexed, "serial = 20").stderr == ""
    assert int(state(indexed)["olmGserIndexed"][0]) > before
    assert search(indexed, "serial = 21", status=1).stderr == ""
    assert search(stock, "serial = 20").stderr.count(FALLBACK) == 1


def test_proxy_with_the_module_before_a_server_without(make_slapd, stock):
    proxy = make_slapd(modules=["back_ldap"], populate=False,
                       backend=["database ldap", f'suffix "{SUFFIX}"', f"uri {stock.uri}"])
    assert serials(proxy, "serial = 20") == [20]


def test_formats(stock):
    arguments = "--columns", "notAfter,mail,subject.cn", "serial < 100"
    assert search(stock, *arguments).stdout.decode() == f"""\
dn                        notAfter              mail                            subject.cn
cn=ann,{SUFFIX}  2024-01-15T00:00:00Z  ann@example.com; a@example.com  Ann
cn=bob,{SUFFIX}  2060-01-01T00:00:00Z                                  Bob (*)
"""
    assert search(stock, "--format=csv", *arguments).stdout.decode() == f"""\
dn,notAfter,mail,subject.cn
"cn=ann,{SUFFIX}",2024-01-15T00:00:00Z,"ann@example.com; a@example.com",Ann
"cn=bob,{SUFFIX}",2060-01-01T00:00:00Z,,Bob (*)
"""
    assert rows(stock, "--columns", "issuer,commonName,email,entry.serialNumber,serialNumber",
                "serial = 20") == [{
                    "dn": f"cn=bob,{SUFFIX}", "issuer": "O=Other", "commonName": ["bob"],
                    "email": [], "entry.serialNumber": [], "serialNumber": "20"}]
    assert [search(stock, "--format", form, "serial = 5", status=1).stdout
            for form in ("table", "csv", "json")] == [b"", b"dn,expires,serial,subject\n", b"[]\n"]


def test_counts(stock):
    assert rows(stock, "--count-by", "issuer") == [
        {"issuer": "CN=Example CA,O=Example,C=US", "count": 2}, {"issuer": "O=Other", "count": 2}]
    assert search(stock, "--count-by", "expires", "--format", "csv").stdout == (
        b"expires,count\n2024-01,1\n2027-01,2\n2060-01,1\n")
    assert rows(stock, "--count-by", "uidNumber") == [
        {"uidNumber": "1000", "count": 2}, {"uidNumber": "999", "count": 1},
        {"uidNumber": None, "count": 1}]
    assert b"#" not in search(stock, "--count-by", "expires").stdout
    bars = re.findall("#+", on_terminal("search", *at(stock), "--count-by", "expires"))
    assert list(map(len, bars)) == [15, 30, 15]


def test_crls(indexed, stock):
    for server in (indexed, stock):
        assert rows(server, "--attribute", "certificateRevocationList", "serialNumber = 7") == [{
            "dn": f"cn=ca,{SUFFIX}", "thisUpdate": "2022-01-01T00:00:00Z",
            "nextUpdate": "2022-02-01T00:00:00Z", "issuer": "CN=Example CA,O=Example,C=US"}]


def test_certificates_inside_smime(make_slapd):
    signed_data = pki.sequence(pki.oid("1.2.840.113549.1.7.2"), pki.explicit(0, pki.sequence(
        pki.integer(1), pki.set_of(), pki.sequence(pki.oid("1.2.840.113549.1.7.1")),
        pki.implicit(0, pki.set_of(pki.certificate(21), pki.certificate(22))), pki.set_of())))
    server = loaded(make_slapd, {"a": {"userSMIMECertificate": signed_data}})
    arguments = "--attribute", "userSMIMECertificate"
    assert serials(server, *arguments) == [21, 22]
    assert serials(server, *arguments, "serial > 21") == [22]
    assert search(server, *arguments, "serial > 22", status=1).stderr == ""


def test_placeholders_and_malformed_values(make_slapd):
    server = loaded(make_slapd, {"a": {"audio": [b"\0", pki.certificate(5)]},
                                 "b": {"audio": pki.certificate(6)[:-1]}}, module=None)
    arguments = "--attribute", "audio", "--type", "Certificate"
    assert serials(server, *arguments) == [5]
    said, = search(server, *arguments).stderr.splitlines()
    assert f"cn=b,{SUFFIX}: a malformed value" in said


def test_own_syntax_is_read_from_the_server_or_given(make_slapd, tmp_path):
    entries = {"a": {"badge": ["{ id 7, doors { lab } }", "{ id 8 }"]}}
    own = loaded(make_slapd, entries, schema=f"include {TOP}/schema/badge.schema")
    plain = loaded(make_slapd, entries, module=None, schema=(
        "attributetype ( 1.3.6.1.4.1.32473.2.1 NAME 'badge' EQUALITY octetStringMatch"
        " SYNTAX 1.3.6.1.4.1.1466.115.121.1.40 )"))
    given = "--asn1", saved(tmp_path, "badge.asn1", BADGE_ASN1), "--type", "Badge"
    arguments = "--attribute", "badge", "--columns", "id,site", "doors = lab"
    expected = [{"dn": f"cn=a,{SUFFIX}", "id": "7", "site": "HQ"}]
    assert rows(own, *arguments) == rows(plain, *given, *arguments) == expected
    assert rows(own, "--attribute", "badge", "id = 8")[0]["badge"] == "{ id 8 }"

    # The module is there, but to it this attribute is only bytes.
    other = loaded(make_slapd, {"a": {"userPassword": "{ id 7 }"}})
    assert len(rows(other, *given, "--attribute", "userPassword", "id = 7")) == 1


HOSTILE = ["=1+1", "+1", "-1", "@A1", " =1", "\uff1d1", "\t=1", "\r=1", 'a";=1', "a\n=1,b",
           "\x1b[2J\x9b\x7f", "a\u202eb\u2028", "\\\0\U0001f600"]


def test_strangers_text_stays_text(make_slapd):
    server = loaded(make_slapd, {
        f"n{number}": {pki.CERTIFICATE: pki.certificate(subject=pki.name(("cn", text))),
                       "audio": b"\xff\xc3" + text.encode()}
        for number, text in enumerate(HOSTILE)})
    arguments = "--columns", "subject.cn,audio"
    found = rows(server, *arguments)
    assert [row["subject.cn"] for row in found] == [[text] for text in HOSTILE]
    assert [row["audio"] for row in found] == [["\ufffd\ufffd" + text] for text in HOSTILE]
    text = search(server, "--format", "csv", *arguments).stdout.decode()
    assert [row[1] for row in csv.reader(io.StringIO(text))][1:] == [
        "'=1+1", "'+1", "'-1", "'@A1", "' =1", "'\uff1d1", "\\09=1", "\\0d=1", 'a";=1',
        "a\\0a=1,b", "\\1b[2J\\c2\\9b\\7f", "a\\e2\\80\\aeb\\e2\\80\\a8", "\\\\00\U0001f600"]
    for form in ("table", "csv", "json"):
        for choice in (arguments, ("--count-by", "subject.cn")):
            shown = on_terminal("search", *at(server), "--format", form, *choice)
            assert shown.replace("\n", "").isprintable()


def test_many_pages(make_slapd):
    server = loaded(make_slapd, numbered(2100), module=None)
    assert serials(server) == list(range(2100))
    assert serials(server, "--sort", "-serial") == list(reversed(range(2100)))
    table = search(server, "--columns", "serial")
    assert table.stderr == ""
    assert [line.split()[1] for line in table.stdout.decode().splitlines()[1:]] == [
        str(number) for number in range(2100)]
    shown = on_terminal("search", *at(server), "--format", "json")
    assert "2000 entries read\r" in shown
    assert len(json.loads(re.sub(r"[^\n]*\r", "", shown))) == 2100


@pytest.mark.parametrize("arguments, words", [
    (["nonsense = 1"], "nonsense"), (["--columns", "nonsense"], "nonsense"),
    (["--columns", "entry.issuer"], "no such attribute"), (["--sort", "a,,b"], '"a"'),
    (["--format", "xml"], "table, csv or json"), (["-s", "all"], "base, one"),
    (["--count-by", "issuer,subject"], "one name"), (["--crl", "x"], "--revoked"),
    (["--count-by", "issuer", "--sort", "serial"], "leave out"),
    (["--filter", "(a=b))(|(c=d)"], "no LDAP filter"), (["--filter", "(a)"], "no LDAP filter"),
    (["--attribute", "a)(b"], "no attribute"), (["--attribute", "nonsense"], "--type"),
])
def test_mistakes(stock, arguments, words):
    result = search(stock, *arguments, status=2)
    assert words in result.stderr and result.stdout == b""


def test_examples_in_the_manual(make_slapd):
    def ending(name, end, **fields):
        return pki.certificate(not_after=end, subject=pki.name(("cn", name)), **fields)

    server = loaded(make_slapd, {
        "www": {pki.CERTIFICATE: [ending("www", "270131120000Z"),
                                  ending("www", "280101000000Z", issuer=OTHER_CA)]},
        "ann": {pki.CERTIFICATE: ending("Ann", "270115000000Z"), "mail": "ann@example.com"}})
    for example in "".join(blocks("searching.md", "console")).split("$ gser search ")[1:]:
        command, _, answer = example.partition("\n")
        assert search(server, *shlex.split(command)).stdout.decode() == answer


def test_the_only_tree_is_the_default_base(stock, monkeypatch):
    monkeypatch.setenv("LDAPNOINIT", "1")
    assert run("search", "-x", "-H", stock.uri).stdout == search(stock).stdout
