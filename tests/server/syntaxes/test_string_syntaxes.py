"""The validators and rules that the module supplies for RFC 1778's syntaxes."""

import ldap
import pytest
from ldap.controls.libldap import MatchedValuesControl
from ldap.controls.sss import SSSRequestControl

import pki
from harness import BUILD, SUFFIX, component_filter, escape, extensible, ldif
from pki import labels, store

SYNTAX = "1.3.6.1.4.1.1466.115.121.1"
SCHEMA = [
    f"attributetype ( 1.3.6.1.4.1.32473.2.{number} NAME {definition} )"
    for number, definition in enumerate([
        f"'utc' EQUALITY uTCTimeMatch ORDERING uTCTimeOrderingMatch SYNTAX {SYNTAX}.53",
        f"'general' EQUALITY uTCTimeMatch SYNTAX {SYNTAX}.24",
        f"'exactList' EQUALITY caseExactListMatch SYNTAX {SYNTAX}.41",
        f"'addresses' EQUALITY presentationAddressMatch SYNTAX {SYNTAX}.43",
        f"'mailbox' EQUALITY directoryComponentsMatch SYNTAX {SYNTAX}.33",
    ])]
INDEX = "index utc,general,exactList,addresses,mailbox,protocolInformation eq"


@pytest.fixture(params=["", INDEX], ids=["scan", "index"])
def server(make_slapd, request):
    return make_slapd(schema=SCHEMA, modules=["sssvlv"],
                      database=["index objectClass eq", request.param, "overlay sssvlv"])


def equal(server, attribute, value):
    found = labels(server, f"({attribute}={escape(value)})")
    assert labels(server, f"({attribute}:={escape(value)})") == found
    return found


def test_utc_times(server):
    old = store(server, "old", {"utc": "991231230000Z"})
    store(server, "new", {"utc": "0001010100+0100", "general": ["2000010100Z", "2001010100Z"]})
    store(server, "first", {"utc": "5001010000Z"})
    assert equal(server, "utc", "000101000000Z") == {"new"}
    assert equal(server, "general", "000101000000Z") == {"new"}
    assert labels(server, "(utc>=9912312300Z)") == {"old", "new"}
    assert labels(server, "(utc<=9912312300Z)") == {"old", "first"}
    assert labels(server, "(utc:uTCTimeOrderingMatch:=9912312300Z)") == {"first"}
    assert list(server.search("(utc=*)", serverctrls=[SSSRequestControl(True, ["utc"])])) == [
        f"cn={label},{SUFFIX}" for label in ("first", "old", "new")]
    for item, values in [("utc:uTCTimeOrderingMatch:=", [b"5001010000Z"]),
                         (":uTCTimeOrderingMatch:=", [b"5001010000Z"]),
                         ("utc>=", [b"0001010100+0100", b"991231230000Z"])]:
        control = MatchedValuesControl(True, f"(({item}9912312300Z))")
        entries = server.search("(utc=*)", ["utc"], serverctrls=[control]).values()
        assert sorted(value for entry in entries for value in entry.get("utc", [])) == values
    store(server, "local", {"utc": "0001010000"})
    assert labels(server, "(utc>=9912312300Z)") == {"old", "new"}
    with pytest.raises(ldap.TYPE_OR_VALUE_EXISTS):
        server.modify(old, (ldap.MOD_ADD, "utc", "9912312200-0100"))
    server.modify(f"cn=new,{SUFFIX}", (ldap.MOD_DELETE, "general", "20000101000000Z"))
    assert equal(server, "general", "000101000000Z") == set()


def test_presentation_addresses(server):
    both = store(server, "both", {"addresses": '"256"/NS+a433bb93c1_NS+aa3106'})
    store(server, "crossed", {"addresses": ["#1/NS+aa3106", '"256"/NS+01']})
    assert equal(server, "addresses", "'323536'H/NS+170.49.6_NS+A433BB93C1") == {"both"}
    assert equal(server, "addresses", '"256"/NS+aa3106') == {"both"}
    assert equal(server, "addresses", '"256"/NS+aa3106_NS+01') == set()
    assert equal(server, "addresses", "NS+aa3106") == set()
    assert server.admin.compare_s(both, "addresses", b'"256"/NS+aa3106')
    assert labels(server, component_filter(
        "addresses", "item:{ rule presentationAddressMatch,"
        " value { tSelector '0001'H, nAddresses { 'AA3106'H } } }")) == {"crossed"}
    # A part of a value finds it, but is another value.
    with pytest.raises(ldap.NO_SUCH_ATTRIBUTE):
        server.modify(both, (ldap.MOD_DELETE, "addresses", '"256"/NS+aa3106'))
    server.modify(both, (ldap.MOD_ADD, "addresses", '"256"/NS+aa3106'))
    with pytest.raises(ldap.TYPE_OR_VALUE_EXISTS):
        server.modify(both, (ldap.MOD_ADD, "addresses", '"256"/NS+AA3106'))
    server.modify(both, (ldap.MOD_DELETE, "addresses", '"256"/NS+aa3106_NS+a433bb93c1'))
    assert equal(server, "addresses", '"256"/NS+aa3106') == {"both"}
    assert equal(server, "addresses", '"256"/NS+a433bb93c1') == set()


def test_protocol_information(server):
    store(server, "a", {"protocolInformation": ["NS+4901#1.2.3", "NS+4902"]})
    assert equal(server, "protocolInformation", "LOCAL++x01") == {"a"}
    assert equal(server, "protocolInformation", "NS+4903#1.2.3") == set()
    assert labels(server, component_filter(
        "protocolInformation", "item:{ rule protocolInformationMatch, value '4902'H }")) == {"a"}


def test_lists_and_or_addresses(server):
    store(server, "a", {"exactList": "One  Two$three", "postalAddress": "A$b",
                        "mailbox": "/G=Ann/S=Lee/ADMD= /C=GB/"})
    assert equal(server, "exactList", "One Two $ three") == {"a"}
    assert equal(server, "exactList", "one two$three") == set()
    assert labels(server, extensible("postalAddress", "caseExactListMatch", "A $b")) == {"a"}
    assert labels(server, extensible("postalAddress", "caseExactListMatch", "a$b")) == set()
    assert equal(server, "mailbox", "c=gb; pn=ann.LEE") == {"a"}
    assert equal(server, "mailbox", "c=gb; s=Lee") == set()


def test_malformed_values_are_refused(make_slapd):
    server = make_slapd(schema=SCHEMA)
    for attribute, value in [
        ("searchGuide", "sn$NE"), ("searchGuide", "(" * 100000), ("enhancedSearchGuide", "sn$EQ"),
        ("teletexTerminalIdentifier", "1$colour:x"), ("presentationAddress", "NS+1"),
        ("protocolInformation", "NS+01#x.y"), ("utc", "990230000000Z"), ("mailbox", "/G=Ann/"),
        ("supportedApplicationContext", "unheardOf.1"),
    ]:
        with pytest.raises(ldap.INVALID_SYNTAX):
            store(server, "a", {attribute: value})


def test_oids_are_stored_in_numbers(make_slapd):
    server = make_slapd()
    dn = store(server, "a", {"supportedApplicationContext": ["ds.4.10", "cn", "7.1"]})
    assert server.search("(supportedApplicationContext=o)")[dn]["supportedApplicationContext"] == [
        b"2.5.4.10", b"2.5.4.3", b"7.1"]


def test_loading_the_module_into_a_running_server(make_slapd):
    """What was stored and indexed before stays, and the stock attribute types gain the rest."""
    server = make_slapd("cn=config", module=None, database=[
        "index objectClass,postalAddress,supportedApplicationContext eq"])
    odd = {"telexNumber": "12345", "facsimileTelephoneNumber": "1$colour", "otherMailbox": "ann",
           "postalAddress": "a$$b", "supportedApplicationContext": "7.1"}
    store(server, "before", odd)
    new = {"searchGuide": "sn$EQ", "enhancedSearchGuide": "person#sn$EQ#oneLevel", "photo": "x",
           "teletexTerminalIdentifier": "1", "presentationAddress": "NS+01"}
    with pytest.raises(ldap.INVALID_SYNTAX):
        store(server, "new", new)
    server.modify("cn=module{0},cn=config", (ldap.MOD_ADD, "olcModuleLoad", str(BUILD / "gser.la")))
    store(server, "after", odd)
    store(server, "new", new)
    for _ in range(2):
        for attribute in odd:
            assert labels(server, component_filter(attribute, "and:{ }")) == set()
        for attribute in new:
            assert labels(server, component_filter(attribute, "and:{ }")) == {"new"}
        assert labels(server, "(postalAddress=A$$B)") == {"before", "after"}
        assert labels(server, "(supportedApplicationContext=7.1)") == {"before", "after"}
        assert labels(server, "(presentationAddress=NS+0.1)") == set()
        assert labels(server, "(presentationAddress=NS+01)") == {"new"}
        server.restart()


def test_bulk_loading_and_indexing(make_slapd):
    server = make_slapd(schema=SCHEMA, database=["index objectClass eq", INDEX])
    server.stop()
    server.slapadd(ldif(f"cn=a,{SUFFIX}", {
        "objectClass": ["device", "extensibleObject"], "cn": "a", "utc": "9901010000Z",
        "addresses": "NS+01_NS+02"}), "-o", "value-check=yes")
    server.slapindex()
    server.start()
    assert pki.labels(server, "(&(addresses=NS+02)(utc=990101000000Z))") == {"a"}
