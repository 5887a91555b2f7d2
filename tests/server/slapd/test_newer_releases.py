"""Where slapd's releases differ in what they ask of an overlay."""

import ldap
import pytest
from ldap.controls.libldap import AssertionControl

import pki
from harness import DATABASE_DN, SUFFIX, mdb_database, slapd_release
from holdings import INDEXED, SERIAL_ALIAS, Holdings, check_indexed_answers, entry
from indexing import ALIAS_SCHEMA, MONITOR, OVERLAY, OVERLAY_DN

OURS = [*INDEXED, f"gser-alias {SERIAL_ALIAS}"]
ASSERTION = AssertionControl.controlType

from_2_7 = pytest.mark.skipif(slapd_release() < (2, 7), reason="needs slapd 2.7")


@pytest.mark.parametrize("enable", [
    [(ldap.MOD_REPLACE, "olcDisabled", "FALSE")], [(ldap.MOD_DELETE, "olcDisabled", None)]],
    ids=["false", "deleted"])
def test_overlay_is_enabled_again(make_slapd, enable):
    server = make_slapd("cn=config", schema=ALIAS_SCHEMA, database=[*OURS, *MONITOR])
    model = Holdings().write(server.admin, 10)
    for _ in range(2):
        server.modify(OVERLAY_DN, (ldap.MOD_REPLACE, "olcDisabled", "TRUE"))
        assert server.dns("(certSerial=*)") == set()
        model.write(server.admin, 10)
        server.modify(OVERLAY_DN, *enable)
        check_indexed_answers(server, model)
        assert server.dns("(certSerial=*)") == model.keys()


def test_new_size_leaves_no_thread_with_the_old_environment(make_slapd):
    server = make_slapd("cn=config", database=OVERLAY)
    connections = [server.connect() for _ in range(8)]
    for size in range(1 << 30, (1 << 30) + (20 << 20), 1 << 20):
        searches = [each.search(SUFFIX, ldap.SCOPE_SUBTREE, attrlist=["1.1"])
                    for each in connections]
        for connection, search in zip(connections, searches):
            assert connection.result(search)[1] == [(SUFFIX, {})]
        server.modify(DATABASE_DN, (ldap.MOD_REPLACE, "olcDbMaxSize", str(size)))


def test_operation_without_a_table_of_controls(make_slapd):
    """accesslog adds its records with one."""
    server = make_slapd(modules=["accesslog"], database=[
        "overlay accesslog", "logdb cn=log", "logops writes", *mdb_database("cn=log", "log"),
        *OVERLAY])
    server.modify(SUFFIX, (ldap.MOD_REPLACE, "description", "new"))
    records = server.search("(reqType=modify)", ["reqDN"], base="cn=log")
    assert list(records.values()) == [{"reqDN": [SUFFIX.encode()]}]


@from_2_7
def test_acl_sees_only_the_clients_assertion_control(make_slapd):
    server = make_slapd(schema=ALIAS_SCHEMA, database=[
        f"access to attrs=children control={ASSERTION} by * write",
        "access to attrs=children by * read", "access to * by * write", *OURS])
    user = server.connect(pki.store(server, "user", {"userPassword": "own"}), "own")
    dn = pki.store(server, "a", entry(1))
    with pytest.raises(ldap.INSUFFICIENT_ACCESS):
        user.delete_s(dn)
    with pytest.raises(ldap.INSUFFICIENT_ACCESS):
        user.rename_s(dn, "cn=b")
    user.delete_ext_s(dn, serverctrls=[AssertionControl(True, "(certSerial=1)")])
    assert server.dns("(certSerial=1)") == set()


@from_2_7
def test_acl_on_the_assertion_control_does_not_refuse_a_search(make_slapd):
    server = make_slapd(schema=ALIAS_SCHEMA, database=[
        f"access to * control={ASSERTION} by * none", "access to * by * read", *OURS])
    dn = pki.store(server, "a", entry(1))
    found = server.connect(None).search_s(SUFFIX, ldap.SCOPE_SUBTREE, "(certSerial=1)", ["1.1"])
    assert found == [(dn, {})]


@from_2_7
def test_dropped_assertion_control_is_not_tested(make_slapd):
    server = make_slapd(schema=ALIAS_SCHEMA, database=[
        f"restrictop delete by * drop control={ASSERTION}", "restrictop all by * allow",
        "access to * by * write", *OURS])
    user = server.connect(pki.store(server, "user", {"userPassword": "own"}), "own")
    dn = pki.store(server, "a", entry(1))
    user.delete_ext_s(dn, serverctrls=[AssertionControl(False, "(certSerial=2)")])
    assert server.dns("(certSerial=1)") == set()


@from_2_7
def test_group_named_twice_in_a_filter(make_slapd):
    """dynlist gives the second term the first one's operands, and a flag of its own."""
    server = make_slapd(modules=["dynlist"], schema=[
        ALIAS_SCHEMA, "include /etc/ldap/schema/dyngroup.schema"], database=[
        *OURS, "overlay dynlist", "dynlist-attrset groupOfURLs memberURL member+memberOf"])
    for label, serial in {"a": 1, "b": 1, "c": 2}.items():
        pki.store(server, label, entry(serial))
    group = server.add(f"cn=ones,{SUFFIX}", {
        "objectClass": "groupOfURLs", "memberURL": f"ldap:///{SUFFIX}??sub?(certSerial=1)"})
    term = f"(memberOf={group})"
    assert pki.labels(server, f"(|(&(cn=a){term})(&(!(cn=a)){term}))") == {"a", "b"}
    assert pki.labels(server, f"(|(&(cn=a){term})(&(certSerial=*)(!{term})))") == {"a", "c"}
