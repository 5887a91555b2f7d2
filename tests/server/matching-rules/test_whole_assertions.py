"""A whole certificate or CRL as the assertion finds the entries that hold exactly those bytes."""

import ldap
import pytest
from ldap.controls.libldap import AssertionControl, MatchedValuesControl
from ldap.controls.simple import RequestControl

import pki
from harness import DATABASE_DN, SUFFIX, escape
from name_data import CRL_SCHEMA
from pki import CERTIFICATE, CRL, labels, name, store

OTHER_SUBJECT = name(("cn", "Mallory"))
ODD_ISSUER = name(("c", "USA"), ("2.5.4.24", pki.numeric("12")), ("o", "Türk"))
GENUINE, FORGED = pki.certificate(7), pki.certificate(7, subject=OTHER_SUBJECT)
LISTS = pki.crl([pki.revoked(1)]), pki.crl([pki.revoked(2)])
# attribute: (a value, another with the same normal form, a third)
VALUES = {
    "userCertificate": (GENUINE, FORGED, pki.certificate(8)),
    "cACertificate": (pki.certificate(7, issuer=ODD_ISSUER),
                      pki.certificate(7, issuer=ODD_ISSUER, subject=OTHER_SUBJECT),
                      pki.certificate(8)),
    "issuedList": (*LISTS, pki.crl(this_update="230101000000Z")),
    "certificateRevocationList": (*LISTS, pki.crl(this_update="230101000000Z")),
}
INDEXES = [f"index objectClass,{','.join(VALUES)} eq"]
SYNC_INFO = "1.3.6.1.4.1.4203.1.9.1.4"
READER = f"cn=reader,{SUFFIX}"


def octets(value):
    return "".join(f"\\{byte:02x}" for byte in value)


def load(server):
    store(server, "genuine", {f"{each};binary": [VALUES[each][2], VALUES[each][0]]
                              for each in VALUES})
    store(server, "forged", {f"{each};binary": VALUES[each][1] for each in VALUES})
    store(server, "other", {f"{each};binary": VALUES[each][2] for each in VALUES})
    store(server, "reader", {"userPassword": "secret"})
    return server


@pytest.fixture(scope="module", params=["plain", "indexed", "overlay", "sorted"])
def server(request, make_module_slapd):
    return load(make_module_slapd(
        schema=CRL_SCHEMA,
        globals=[f"sortvals {' '.join(VALUES)}"] * (request.param == "sorted"),
        database=INDEXES * (request.param != "plain") + ["overlay gser"] * (
            request.param == "overlay")))


@pytest.mark.parametrize("attribute", VALUES)
def test_only_the_same_bytes_match(server, attribute):
    value, twin, third = VALUES[attribute]
    for form in "{}=", "{};binary=", "{}~=", "{}:=", "{};binary:octetStringMatch:=":
        start = form.format(attribute)
        assert labels(server, f"({start}{octets(value)})") == {"genuine"}, form
        assert labels(server, f"({start}{octets(twin)})") == {"forged"}, form
        assert labels(server, f"({start}{octets(third)})") == {"genuine", "other"}, form
        assert labels(server, f"(!({start}{octets(value)}))") == {"forged", "other", "reader"}
        assert labels(server, f"({start}{octets(value + bytes(1))})") == set(), form
    both = f"({attribute}={octets(value)})({attribute}={octets(twin)})"
    assert labels(server, f"(&(objectClass=device)(|{both}))") == {"genuine", "forged"}
    assert labels(server, f"(&{both})") == set()


@pytest.mark.parametrize("attribute", VALUES)
def test_compare(server, attribute):
    for description in attribute, f"{attribute};binary":
        assert [[server.admin.compare_s(f"cn={label},{SUFFIX}", description, value)
                 for value in VALUES[attribute]] for label in ("genuine", "forged")] == [
            [True, False, True], [False, True, False]]
    with pytest.raises(ldap.NO_SUCH_OBJECT):
        server.admin.compare_s(f"cn=nobody,{SUFFIX}", attribute, VALUES[attribute][0])


def test_the_rule_by_name(server):
    assert labels(server, f"(userCertificate:certificateExactMatch:={octets(GENUINE)})") == {
        "genuine"}
    assert labels(server, f"(:certificateListExactMatch:={octets(LISTS[1])})") == {"forged"}


@pytest.mark.parametrize("attribute", VALUES)
def test_what_is_no_whole_value_is_undefined(server, attribute):
    for assertion in VALUES[attribute][0][:-1], b"0", b"\x30\x00", b"x":
        term = f"({attribute}={octets(assertion)})"
        assert server.dns(f"(|{term}(!{term}))") == set()


def test_controls(server):
    term = f"(userCertificate={octets(GENUINE)})"
    found = server.search("(userCertificate=*)", [CERTIFICATE],
                          serverctrls=[MatchedValuesControl(True, f"({term})")])
    assert {dn: entry[CERTIFICATE] for dn, entry in found.items() if entry.get(CERTIFICATE)} == {
        f"cn=genuine,{SUFFIX}": [GENUINE]}
    change, control = [(ldap.MOD_REPLACE, "description", b"x")], [AssertionControl(True, term)]
    server.admin.modify_ext_s(f"cn=genuine,{SUFFIX}", change, control)
    with pytest.raises(ldap.ASSERTION_FAILED):
        server.admin.modify_ext_s(f"cn=forged,{SUFFIX}", change, control)


def test_an_index_made_without_the_module_serves(make_slapd):
    index = ["index objectClass,userCertificate eq", "limits users size.unchecked=2"]
    before = make_slapd(module=None, database=index)
    for serial in range(10):
        store(before, serial, {CERTIFICATE: pki.certificate(serial)})
    store(before, "reader", {"userPassword": "secret"})
    before.stop()
    after = make_slapd(start=False, database=index)
    (before.folder / "data/data.mdb").rename(after.folder / "data/data.mdb")
    reader = after.start().connect(READER)
    assert [dn for dn, _ in reader.search_s(
        SUFFIX, ldap.SCOPE_SUBTREE, f"({CERTIFICATE}={octets(GENUINE)})")] == [f"cn=7,{SUFFIX}"]
    with pytest.raises(ldap.ADMINLIMIT_EXCEEDED):
        reader.search_s(SUFFIX, ldap.SCOPE_SUBTREE, "(cn=7)")


def test_real_ones_find_themselves(make_slapd):
    server = make_slapd(database="index cACertificate eq")
    roots = dict(enumerate(pki.system_roots().values()))
    for label, der in roots.items():
        store(server, label, {"cACertificate;binary": der})
    for label, der in roots.items():
        assert labels(server, f"(cACertificate;binary={octets(der)})") == {str(label)}


def test_access_control(make_slapd):
    server = load(make_slapd("cn=config", schema=CRL_SCHEMA))
    server.modify(DATABASE_DN, (ldap.MOD_REPLACE, "olcAccess", [
        f"to filter=(userCertificate={octets(FORGED)}) by * none",
        'to attrs=userCertificate val="8$cn=Example CA,o=Example,c=US" by * none',
        "to * by * read"]))
    for _ in range(2):
        reader = server.connect(READER)

        def found(filter):
            return sorted(dn[3:dn.index(",")] for dn, _ in
                          reader.search_s(SUFFIX, ldap.SCOPE_ONELEVEL, filter))

        assert found("(objectClass=device)") == ["genuine", "other", "reader"]
        assert found(f"(userCertificate={octets(GENUINE)})") == ["genuine"]
        for rule in "", ":octetStringMatch:":
            assert found(f"(userCertificate{rule}={octets(pki.certificate(8))})") == []
        with pytest.raises(ldap.INSUFFICIENT_ACCESS):
            reader.compare_s(f"cn=other,{SUFFIX}", CERTIFICATE, pki.certificate(8))
        server.restart()


def test_both_stages_of_a_sync_search(make_slapd):
    server = load(make_slapd(schema=CRL_SCHEMA, modules=["syncprov"], database="overlay syncprov"))
    persist = RequestControl("1.3.6.1.4.1.4203.1.9.1.1", True, pki.sequence(pki.enumerated(3)))
    consumer = server.connect()
    search = consumer.search_ext(SUFFIX, ldap.SCOPE_SUBTREE, f"(userCertificate={octets(GENUINE)})",
                                 ["1.1"], serverctrls=[persist])

    def next_dn():
        return consumer.result4(search, all=0, timeout=60, add_intermediates=1)[1][0][0]

    assert next_dn() == f"cn=genuine,{SUFFIX}"
    assert next_dn() == SYNC_INFO  # the end of the refresh
    store(server, "forged-later", {CERTIFICATE: FORGED})
    later = store(server, "later", {CERTIFICATE: GENUINE})
    assert next(dn for dn in iter(next_dn, None) if dn != SYNC_INFO) == later


def test_a_proxy_passes_the_value_on(make_slapd):
    behind = load(make_slapd(schema=CRL_SCHEMA))
    proxy = make_slapd(start=False, modules=["back_ldap"], backend=[
        "database ldap", f'suffix "{SUFFIX}"', f'uri "{behind.uri}"']).start()
    client = proxy.connect(READER)
    assert [dn for dn, _ in client.search_s(
        SUFFIX, ldap.SCOPE_SUBTREE, f"({CERTIFICATE}={octets(GENUINE)})")] == [
        f"cn=genuine,{SUFFIX}"]
    assert client.compare_s(f"cn=genuine,{SUFFIX}", CERTIFICATE, GENUINE)
    assert not client.compare_s(f"cn=forged,{SUFFIX}", CERTIFICATE, GENUINE)


def test_a_stock_crl_is_added_and_deleted_by_value(slapd):
    dn = store(slapd, "ca", {CRL: LISTS[0]})
    slapd.modify(dn, (ldap.MOD_ADD, CRL, LISTS[1]))
    slapd.modify(dn, (ldap.MOD_DELETE, CRL, LISTS[0]))
    assert slapd.search("(cn=ca)", [CRL])[dn] == {CRL: [LISTS[1]]}
    (schema,) = slapd.search("(objectClass=*)", ["+"], "cn=Subschema", ldap.SCOPE_BASE).values()
    (published,) = [each for each in schema["attributeTypes"] if each.startswith(b"( 2.5.4.39 ")]
    assert b"EQUALITY" not in published


@pytest.mark.parametrize("time, is_found", [
    ('utcTime:"220101000000Z"', True), ('generalizedTime:"20220101000000Z"', True),
    ('"20220101000000Z"', True), ('utcTime:"2201010130+0130"', True),
    ('generalizedTime:"2022010100Z"', True), ('generalizedTime:"20211231190000.0-0500"', True),
    ('utcTime:"220101000001Z"', False), ('generalizedTime:"20220101000000.5Z"', False),
    ('generalizedTime:"19220101000000Z"', False), ('generalizedTime:"20220101000000"', None),
    ('utcTime:"20220101000000Z"', None), ('generalizedTime:"220101000000Z"', None),
    ('utcTime:"221301000000Z"', None), ('localTime:"220101000000Z"', None), ('utcTime:""', None),
])
def test_this_update_in_the_forms_of_rfc_4523(server, time, is_found):
    assertion = escape(
        f'{{ issuer rdnSequence:"cn=Example CA,o=Example,c=US", thisUpdate {time} }}')
    for start in "issuedList=", "certificateRevocationList:certificateListExactMatch:=":
        term = f"({start}{assertion})"
        assert labels(server, term) == ({"genuine", "forged"} if is_found else set())
        assert ("other" in labels(server, f"(!{term})")) == (is_found is not None)
