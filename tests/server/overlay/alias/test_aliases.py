"""gser-alias and ;transfer-gser."""

import ldap
import pytest
from ldap.controls.libldap import AssertionControl
from ldap.controls.sss import SSSRequestControl

import pki
from harness import SUFFIX, TOP, component_filter, ldif
from indexing import (ALIAS_SCHEMA, MONITOR, READY_CONFIG, SERIAL, by_serial, counted, item,
                      wait_for_indexes)

GSER = "userCertificate;transfer-gser"
ANN, BOB = f"cn=ann,{SUFFIX}", f"cn=bob,{SUFFIX}"
ANN_FIRST = pki.certificate(
    10, subject=pki.name(("c", "US"), ("organizationIdentifier", "VATUS-1"), ("cn", "Lee, Ann")),
    not_after="261231235959Z", extensions=[
        pki.subject_alt_name(pki.email("Ann@example.com"), pki.email("ann@example.com"),
                             pki.dns("ann.example.com"), pki.upn("ann@corp")),
        pki.extension("subjectKeyIdentifier", pki.octets(b"\1\2")),
        pki.extension("authorityKeyIdentifier", pki.sequence(pki.implicit(0, pki.octets(b"\3"))))])
HIDDEN = pki.certificate(66, not_after="20600101000000Z",
                         extensions=[pki.subject_alt_name(pki.email("hidden@example.com"))])
# The stored form of a certificate has its serial in hexadecimal.
ACLS = [
    'access to attrs=userCertificate val.regex="Number .42.H," by * none',
    "access to filter=(cn=searchable) attrs=userCertificate by * search",
    "access to filter=(cn=closed) attrs=userCertificate by * none",
    "access to attrs=certDnsName by * none",
    "access to * by * read"]


@pytest.fixture(scope="module")
def server(make_module_slapd, config_form):
    server = make_module_slapd(config_form, schema=ALIAS_SCHEMA, modules=["sssvlv", "syncprov"],
                               database=[*ACLS, *READY_CONFIG, "overlay sssvlv",
                                         "overlay syncprov"])
    pki.store(server, "ann", {pki.CERTIFICATE: [ANN_FIRST, HIDDEN]})
    for label, serial, year in ("bob", 9, 30), ("searchable", 20, 25), ("closed", 30, 24):
        pki.store(server, label,
                  {pki.CERTIFICATE: pki.certificate(serial, not_after=f"{year}0101000000Z")})
    pki.store(server, "ca", {pki.CRL: pki.crl(map(pki.revoked, [9, 2**80]))})
    return server


def anonymous(server, filter, attributes=("1.1",), **options):
    found = server.connect(None).search_ext_s(SUFFIX, ldap.SCOPE_SUBTREE, filter, attributes,
                                              **options)
    return {dn.split(",")[0][3:]: entry for dn, entry in found}


def test_every_shipped_alias(server):
    expected = {
        "certSerial": [b"10"], "certIssuer": [b"CN=Example CA,O=Example,C=US"],
        "certSubject": [b"CN=Lee\\, Ann,organizationIdentifier=VATUS-1,C=US"],
        "certNotBefore": [b"20200101000000Z"], "certNotAfter": [b"20261231235959Z"],
        "certEmail": [b"Ann@example.com"], "certUpn": [b"ann@corp"],
        "certSubjectKeyId": [b"\1\2"], "certAuthorityKeyId": [b"\3"]}
    assert anonymous(server, "(cn=ann)", [*expected, "certDnsName"])["ann"] == expected
    assert server.search("(cn=ann)", ["certDnsName"])[ANN] == {"certDnsName": [b"ann.example.com"]}
    revoked = anonymous(server, "(crlRevokedSerial=9)", ["crlRevokedSerial"])["ca"]
    assert sorted(map(int, revoked["crlRevokedSerial"])) == [9, 2**80]


def test_returned_only_by_name(server):
    assert not [name for name in server.search("(certSerial=10)", ["*", "+"])[ANN]
                if name.startswith("cert")]


@pytest.mark.parametrize("filter, for_admin, for_anonymous", [
    ("(certNotAfter<=20270101000000Z)", {"ann", "searchable", "closed"}, {"ann", "searchable"}),
    ("(certNotAfter>=20500101000000Z)", {"ann"}, set()),
    ("(certEmail=ANN@example.com)", {"ann"}, {"ann"}),
    ("(certEmail=hid*)", {"ann"}, set()),
    ("(certEmail:caseExactIA5Match:=Ann@example.com)", {"ann"}, {"ann"}),
    ("(&(cn=ann)(!(certSerial=66)))", set(), {"ann"}),
    ("(certDnsName=*)", {"ann"}, set()),
    ("(certSubject=cn=lee\\5c, ann,2.5.4.97=vatus-1,c=us)", {"ann"}, {"ann"}),
    (component_filter("certSubject", item("-1", "rdnMatch", '"cn=lee\\, ann"')), {"ann"}, {"ann"}),
])
def test_filters_see_only_what_the_caller_may(server, filter, for_admin, for_anonymous):
    assert pki.labels(server, filter) == for_admin
    assert set(anonymous(server, filter)) == for_anonymous


def test_reading_needs_read_access_to_the_source(server):
    found = anonymous(server, "(cn=*)", ["certSerial", GSER])
    assert found["searchable"] == found["closed"] == {}
    assert found["ann"]["certSerial"] == [b"10"] and len(found["ann"][GSER]) == 1
    assert len(server.search("(cn=ann)", [GSER])[ANN][GSER]) == 2


def test_compare(server):
    guest = server.connect(None)
    assert server.admin.compare_s(ANN, "certSerial", b"66")
    assert guest.compare_s(ANN, "certEmail", b"ann@EXAMPLE.com")
    assert not guest.compare_s(ANN, "certSerial", b"66")
    for dn, alias in (f"cn=closed,{SUFFIX}", "certSerial"), (BOB, "certEmail"):
        with pytest.raises(ldap.NO_SUCH_ATTRIBUTE):
            guest.compare_s(dn, alias, b"30")
    with pytest.raises(ldap.NO_SUCH_OBJECT):
        guest.compare_s(f"cn=nobody,{SUFFIX}", "certSerial", b"1")


def test_assertion_control(server):
    change = [(ldap.MOD_REPLACE, "description", [b"x"])]
    server.admin.modify_ext_s(BOB, change, [AssertionControl(True, "(certSerial=9)")])
    with pytest.raises(ldap.ASSERTION_FAILED):
        server.admin.modify_ext_s(BOB, change, [AssertionControl(True, "(!(certSerial=9))")])
    assert server.dns("(cn=*)", base=BOB, serverctrls=[AssertionControl(True, "(certSerial=9)")])


def test_not_writable(server, make_slapd):
    with pytest.raises(ldap.CONSTRAINT_VIOLATION, match="an alias is computed"):
        server.modify(BOB, (ldap.MOD_ADD, "certSerial", "5"))
    with pytest.raises(ldap.CONSTRAINT_VIOLATION):
        pki.store(server, "new", {"certEmail;lang-de": "a@example.com"})
    with pytest.raises(ldap.CONSTRAINT_VIOLATION):
        server.admin.rename_s(BOB, "certSerial=5", delold=0)
    offline = make_slapd(schema=ALIAS_SCHEMA, database=READY_CONFIG)
    offline.stop()
    entry = ldif(BOB, {"objectClass": ["device", "extensibleObject"], "certSerial": "5"})
    assert "an alias is computed" in offline.slapadd(entry, check=False).stderr


@pytest.mark.parametrize("key, order", [
    ("certSerial", ["bob", "ann", "searchable", "closed"]),
    ("-certNotAfter", ["bob", "ann", "searchable", "closed"]),
    ("certNotAfter", ["closed", "searchable", "ann", "bob"])])
def test_sorting(server, key, order):
    found = server.search("(userCertificate=*)", ["cn", "certSerial"],
                          serverctrls=[SSSRequestControl(True, [key])])
    assert [entry["cn"][0].decode() for entry in found.values()] == order
    assert found[BOB]["certSerial"] == [b"9"]


def test_sorting_reveals_no_hidden_value(server):
    found = anonymous(server, "(cn=*)", serverctrls=[SSSRequestControl(True, ["certNotAfter"])])
    assert list(found)[:2] == ["ann", "bob"]


def test_certificate_as_gser(server):
    name = 'rdnSequence:"CN={},O=Example,C=US"'.format
    algorithm = "{ algorithm 1.2.840.113549.1.1.11, parameters NULL }"
    key = pki.sequence(pki.integer(2**1023 + 1), pki.integer(65537)).hex().upper()
    expected = (
        f"{{ tbsCertificate {{ version v3, serialNumber 9, signature {algorithm}, "
        f"issuer {name('Example CA')}, validity {{ notBefore utcTime:\"200101000000Z\", "
        f"notAfter utcTime:\"300101000000Z\" }}, subject {name('Subject')}, "
        "subjectPublicKeyInfo { algorithm { algorithm 1.2.840.113549.1.1.1, parameters NULL }, "
        f"subjectPublicKey '{key}'H }} }}, signatureAlgorithm {algorithm}, "
        f"signature '{b'signature'.hex().upper()}'H }}").encode()
    for asked in GSER, "USERCERTIFICATE;Transfer-GSER", "2.5.4.36;binary;transfer-gser":
        assert server.search("(cn=bob)", [asked, asked])[BOB] == {GSER: [expected]}
    assert set(server.search("(cn=bob)", [GSER, "userCertificate"])[BOB]) == {GSER, pki.CERTIFICATE}


def test_gser_of_matched_values_only(server):
    for filter in by_serial(66), "(userCertificate=66$cn=Example CA,o=Example,c=US)":
        answer = server.ldapsearch("-E", f"mv={filter}", "(cn=*)", GSER)
        assert answer.count(GSER) == 1 and "serialNumber 66," in answer


def test_gser_of_other_syntaxes(server):
    dn = pki.store(server, "simple", {"description;lang-de": 'ein "Wort"', "seeAlso": "cn=a,o=b",
                                      "uidNumber": "-5", "uniqueMember": "o=b#'01'B"})
    try:
        asked = [f"{name};transfer-gser" for name in (
            "description", "seeAlso", "uidNumber", "uniqueMember", "entryDN", "entryCSN", "none")]
        assert server.search("(cn=simple)", asked)[dn] == {
            "description;lang-de;transfer-gser": [b'"ein ""Wort"""'],
            "seeAlso;transfer-gser": [b'"CN=a,O=b"'], "uidNumber;transfer-gser": [b"-5"],
            "uniqueMember;transfer-gser": [b"{ dn \"O=b\", uid '01'B }"],
            "entryDN;transfer-gser": [b'"CN=simple,DC=example,DC=com"']}
        with pytest.raises(ldap.UNDEFINED_TYPE):
            server.modify(dn, (ldap.MOD_ADD, "description;transfer-gser", '"x"'))
    finally:
        server.admin.delete_s(dn)


def test_shipped_ldif_matches_the_shipped_conf(server, make_slapd):
    live = make_slapd("cn=config", database=["index objectClass eq", *MONITOR])
    pki.store(live, "ann", {pki.CERTIFICATE: ANN_FIRST})
    for name in "cert-aliases", "cert-overlay":
        live.client("ldapadd", "-f", TOP / f"schema/{name}.ldif", dn="cn=config")
    wait_for_indexes(live.restart())
    assert counted(live, "(certUpn=ann@corp)") == ({"ann"}, "Indexed")
    assert counted(live, component_filter(
        "userCertificate", item(SERIAL, "integerMatch", 10))) == ({"ann"}, "Indexed")
    for filter, names in (("(objectClass=olcGserConfig)", ["olcGserIndex", "olcGserAlias"]),
                          ("(cn=*cert-aliases)", ["olcAttributeTypes"])):
        ours, theirs = ([[value.split() for value in entry[name]] for name in names]
                        for target in (live, server)
                        for entry in target.search(filter, names, base="cn=config").values())
        assert ours == theirs
