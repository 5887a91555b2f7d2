"""What users have stored keeps its meaning, and searches that do not use the module their answers.
"""

import json
import sys
from pathlib import Path

import pytest
from ldap.controls import SimplePagedResultsControl
from ldap.controls.libldap import AssertionControl, MatchedValuesControl
from ldap.controls.sss import SSSRequestControl

import pki
import stored_data
from harness import BUILD, FOLDER, SUFFIX, SUFFIX_ENTRY, for_this_slapd, ldif
from holdings import certificate
from indexing import ALIAS_SCHEMA, READY_CONFIG
from responses import compare, search

FIXTURE = Path(__file__).parent
EXPECTED = json.loads((FIXTURE / "expected.json").read_text())


@pytest.fixture(scope="module", params=["slapadd", "slapadd -q", "ldapadd", "slapindex"])
def loaded(request, make_module_slapd):
    server = make_module_slapd("cn=config", start=False)
    server.config_folder.mkdir()
    config = for_this_slapd((FIXTURE / "config.ldif").read_text())
    server.slapadd(config.replace(FOLDER, str(server.folder))
                   .replace("@MODULE@", str(BUILD / "gser.la")), "-n", "0")
    data = (FIXTURE / "data.ldif").read_text()
    if request.param == "ldapadd":
        server.start().client("ldapadd", input=data)
        return server
    server.slapadd(data, *request.param.split()[1:])
    if request.param == "slapindex":
        server.slapindex()
    return server.start()


def entry_id(octets):
    return int.from_bytes(octets, sys.byteorder)


def test_answers(loaded):
    assert {filter: " ".join(sorted(pki.labels(loaded, filter)))
            for filter in EXPECTED["answers"]} == EXPECTED["answers"]


def test_stored_normal_forms(loaded):
    records = {str(entry_id(key)): record for key, record in stored_data.records(loaded, "id2e")}
    for number, normal in EXPECTED["normal forms"].items():
        assert b"\0" + normal.encode() + b"\0" in records[number]


def test_stored_keys(loaded):
    found = {}
    for key, value in stored_data.records(loaded, "gserKey"):
        found.setdefault(key[:8].hex(), {}).setdefault(key[8:].hex(), []).append(entry_id(value))
    records = found.pop(bytes(8).hex())
    assert records.keys() == found.keys()
    found = {id: {key: " ".join(map(str, entries)) for key, entries in keys.items()}
             for id, keys in found.items()}
    assert len(found) == len(EXPECTED["indexes"])
    # Other ids depend on the version of Unicode or on the schema.
    for name, index in EXPECTED["indexes"].items():
        assert index["keys"] in ([found.get(index["id"])] if index["id"] else found.values()), name


PEOPLE = ["Ann Lee", "ann  LEE", "Zoë", "Straße", "İz", "O'Neil", "Bob"]
TERMS = [
    "(objectClass=*)", "(objectClass=person)", "(sn=ann lee)", "(sn=STRASSE)", "(sn~=an le)",
    "(name=zoë)", "(sn=*e*)", "(sn=a*n*e)", "(sn;lang-de=*)", "(uidNumber>=3)", "(uidNumber<=-1)",
    "(uidNumber=x)", "(nothing=1)", "(nothing=*)", "(telephoneNumber=+1555 0102)", "(sn>=m)",
    "(postalAddress=2 main st$town)", "(mail=U1@*)", f"(seeAlso=CN=1, {SUFFIX})", "(seeAlso=x)",
    "(createTimestamp>=20200101000000Z)", "(hasSubordinates=TRUE)", "(userPassword=p1)",
    f"(entryDN:dnSubtreeMatch:=cn=2,{SUFFIX})", "(sn:caseExactMatch:=Bob)", "(dc:dn:=example)",
    "(:caseIgnoreMatch:=bob)", "(:integerMatch:=2)", "(:dn:caseIgnoreIA5Match:=com)",
    "(uidNumber:integerBitAndMatch:=1)", "(sn:noSuchMatch:=x)", "(sn:integerMatch:=1)",
    "(x500UniqueIdentifier='01'B)", f"(uniqueMember=cn=1,{SUFFIX}#'1'B)", "(userCertificate=*)",
    '(userCertificate={ serialNumber 2, issuer rdnSequence:"cn=Example CA,o=Example,c=US" })',
    "(userCertificate=3$cn=example ca,o=example,c=us)", "(userCertificate=nonsense)",
    "(:certificateExactMatch:=3$cn=example ca,o=example,c=us)", "(|)", "(&)",
    "(facsimileTelephoneNumber=*)", "(preferredDeliveryMethod=*)", "(:objectIdentifierMatch:=2.5)"]


def person(n, surname):
    return ldif(f"cn={n},{SUFFIX}", {
        "objectClass": ["inetOrgPerson", "extensibleObject"], "cn": str(n), "sn": surname,
        "sn;lang-de": ["Nachname"] * (n % 2), "uidNumber": str(n - 1), "userPassword": f"p{n}",
        "telephoneNumber": f"+1 555-010{n}", "postalAddress": f"{n} Main  St $ Town",
        "mail": f"u{n}@example.com", "seeAlso": f"cn={n // 2},{SUFFIX}",
        "x500UniqueIdentifier": f"'{n:02b}'B", "uniqueMember": f"cn={n},{SUFFIX}#'1'B",
        "facsimileTelephoneNumber": "+1 555 0100$fineResolution",
        "preferredDeliveryMethod": "telephone $ any", pki.CERTIFICATE: [certificate(n)][:n % 4]})


def ordinary_requests():
    filters = [*TERMS, *(f"(!{term})" for term in TERMS), *(
        f"({operator}{first}(!{second}))" for operator in "&|"
        for first, second in zip(TERMS, TERMS[3:]))]
    controls = [SimplePagedResultsControl(size=2, cookie=b""),
                SSSRequestControl(True, ["-uidNumber"]), AssertionControl(True, "(o=example)"),
                AssertionControl(True, "(o=other)"), MatchedValuesControl(True, "((sn=*e*))")]
    for filter in filters:
        yield filter, search(filter)
        yield filter, search(filter, sizelimit=2)
    for filter in TERMS:
        for control in controls:
            yield (filter, control), search(filter, ["sn"], [control])
    for name in "*", "+", "name", "@person", "userCertificate", "sn;lang-de", "sn;x-no", "nothing":
        for types_only in 0, 1:
            yield name, search("(objectClass=*)", [name], attrsonly=types_only)
    for name, value in ("sn", b"ANN LEE"), ("sn", b"x"), ("title", b"x"), ("userPassword", b"p1"):
        yield (name, value), compare(f"cn=1,{SUFFIX}", name, value)


def test_other_searches_are_unchanged(make_slapd):
    def make(*lines, **options):
        return make_slapd(start=False, modules=["sssvlv"], **options, database=[
            "access to attrs=userPassword by * auth", "access to filter=(sn=bob) by * search",
            "access to * by * read", "index sn,mail eq,sub", "index userCertificate eq",
            "overlay sssvlv", *(lines or ["index objectClass eq"])])

    stock, *ours = make(module=None), make(), make(*READY_CONFIG, schema=ALIAS_SCHEMA)
    stock.slapadd(ldif(SUFFIX, SUFFIX_ENTRY) + "".join(map(person, range(len(PEOPLE)), PEOPLE)))
    for server in ours:
        server.slapadd(stock.slapcat())
    servers, with_entries = [server.start() for server in (stock, *ours)], 0
    for connections in ([server.admin for server in servers],
                        [server.connect(None) for server in servers]):
        for name, request in ordinary_requests():
            expected, *found = map(request, connections)
            assert found == [expected, expected], name
            with_entries += isinstance(expected, tuple) and bool(expected[0])
    assert with_entries > 400
