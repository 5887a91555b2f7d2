"""What a client is told of a mistaken alias term, and aliases in the matched-values control."""

import re

import pytest
from ldap.controls.libldap import MatchedValuesControl
from ldap.controls.sss import SSSRequestControl

import pki
from harness import SUFFIX
from indexing import ALIAS_SCHEMA, READY_CONFIG, by_serial
from renewals import CARDS, NOW, OURS, dn_of, store_people

ANN = dn_of("ann")


@pytest.fixture(scope="module")
def server(make_module_slapd):
    server = make_module_slapd(schema=ALIAS_SCHEMA, modules=["sssvlv"],
                               database=[*READY_CONFIG, "overlay sssvlv"])
    pki.store(server, "dan", {pki.CERTIFICATE: pki.certificate(
        30, subject=pki.name(("o", "A/B, Inc"), ("cn", "Dan")), not_after="310101000000Z")})
    return store_people(server)


def diagnostic(server, filter):
    answer = server.client("ldapsearch", "-o", "ldif_wrap=no", "-b", SUFFIX, filter, "1.1").stdout
    return "".join(re.findall("^text: (.*)", answer, re.MULTILINE))


@pytest.mark.parametrize("filter, spelling", [
    ("(certNotAfter>=2031-01-01)", "(certNotAfter>=20310101000000Z)"),
    ("(certNotAfter=2031-01-01T01:30:00+01:30)", "(certNotAfter=20310101013000+0130)"),
    ("(certNotAfter>=20310101)", "(certNotAfter>=20310101000000Z)"),
    ("(certSerial=0x1e)", "(certSerial=30)"), ("(&(cn=*)(certSerial=00:1E))", "(certSerial=30)"),
    ("(certSubject=/O=A/B, Inc/CN=Dan)", r"(certSubject=CN=Dan,O=A/B\5C, Inc)")])
def test_the_right_spelling_is_shown(server, filter, spelling):
    assert diagnostic(server, filter).endswith(f"; write {spelling}")
    assert pki.labels(server, spelling) == {"dan"}


@pytest.mark.parametrize("filter, advice", [
    ("(certSubject=*Dan*)", "(certCommonName=*text*)"), ("(certSerial=3*)", "range with >= and <="),
    ("(certUpn>=a)", "certUpn has no rule for >= and <="), ("(certEmail=zoë@x)", "no value of"),
    ("(certSerial=030)", "decimal number without leading zeros"),
    ("(certNotAfter<=soon\\0a)", "as in 20301231235959Z")])
def test_other_mistakes_are_told(server, filter, advice):
    assert advice in diagnostic(server, filter)


def test_a_right_filter_gets_no_diagnostic(server):
    assert diagnostic(server, "(&(certSerial=31)(!(uidNumber=x)))") == ""


@pytest.mark.parametrize("database", [[], OURS], ids=["without the overlay", "with it"])
def test_an_alias_that_is_not_configured(make_slapd, database):
    server = make_slapd(schema=ALIAS_SCHEMA, database=database)
    for filter in "(certEmail=a@example.com)", "(!(certEmail=*))":
        assert "certEmail is in the schema, but is not configured" in diagnostic(server, filter)


def matched(server, items, attributes, *controls):
    return server.search("(cn=ann)", attributes,
                         serverctrls=[MatchedValuesControl(True, items), *controls])[ANN]


@pytest.mark.parametrize("items", [
    by_serial(2), "(certSerial=2)", "(certUpn=*@lab)", f"(certNotAfter>={NOW})",
    "(certIssuer=cn=New CA)", "(certUpn:caseExactMatch:=ann@lab)",
    "((certEmail=ann@lab)(certUpn=ann@lab))"])
def test_aliases_come_from_the_matched_values(server, items):
    assert matched(server, items, None) == {pki.CERTIFICATE: CARDS["ann"][1:]}
    assert matched(server, items, ["certSerial", "certUpn", "certNotAfter;transfer-gser"]) == {
        "certSerial": [b"2"], "certUpn": [b"ann@lab"],
        "certNotAfter;transfer-gser": [b'"20300101000000Z"']}
    (text,) = matched(server, items, ["userCertificate;transfer-gser"]).popitem()[1]
    assert b"serialNumber 2," in text


def test_matched_values_of_a_sorted_search(server):
    assert matched(server, "(certUpn=*@corp)", ["certSerial", "userCertificate"],
                   SSSRequestControl(True, ["certSerial"])) == {
        "certSerial": [b"1"], pki.CERTIFICATE: CARDS["ann"][:1]}


def test_an_item_on_an_alias_picks_among_its_values(server):
    pki.store(server, "eve", {pki.CERTIFICATE: pki.certificate(
        5, extensions=[pki.subject_alt_name(pki.upn("eve@one"), pki.upn("eve@two"))])})
    found = server.search("(cn=eve)", ["certUpn", "certSerial"],
                          serverctrls=[MatchedValuesControl(True, "(certUpn=*two)")])
    assert found[dn_of("eve")] == {"certUpn": [b"eve@two"], "certSerial": [b"5"]}
