"""The overlay among several databases, referrals and alias entries, and as they come and go."""

import threading
from concurrent.futures import ThreadPoolExecutor

import ldap
import pytest
from ldap.controls.simple import ManageDSAITControl

import pki
from harness import DATABASE_DN, PASSWORD, SUFFIX, SlapdError, mdb_database
from holdings import (INDEXED, SERIAL_ALIAS, Holdings, below, check_answers,
                      check_indexed_answers, entry, holders, indexed_searches)
from indexing import (ALIAS_SCHEMA, MONITOR, OVERLAY, OVERLAY_DN, SERIAL_INDEX, by_serial,
                      pages, wait_until)

OURS = [*INDEXED, f"gser-alias {SERIAL_ALIAS}"]
BRANCH = f"ou=branch,{SUFFIX}"
OTHER = "o=other"
EITHER_FILTER = pytest.mark.parametrize("filter", [by_serial(1), "(certSerial=1)"],
                                        ids=["component", "alias"])


@pytest.mark.parametrize("upper, lower", [(OURS, OURS), (OURS, []), ([], OURS)],
                         ids=["both", "superior", "subordinate"])
def test_glued_databases(make_slapd, config_form, upper, lower):
    server = make_slapd(config_form, schema=ALIAS_SCHEMA, backend=[
        *mdb_database(BRANCH, "branch"), "subordinate", *lower,
        *mdb_database(SUFFIX, "data"), f"rootpw {PASSWORD}", *upper, *MONITOR])
    server.add(BRANCH, {"objectClass": "organizationalUnit"})
    above = Holdings().write(server.admin, 40)
    beneath = Holdings(BRANCH, "b").write(server.admin, 40)
    model = above | beneath
    check_answers(server, beneath, BRANCH)
    for suffix in [SUFFIX] * bool(upper) + [BRANCH] * bool(lower):
        check_indexed_answers(server, model, suffix=suffix)
    assert sorted(pages(server.admin, below(12))) == sorted(holders(model, *range(12)))

    # An alias belongs to the database that defines it.
    with_alias = (above if upper else {}) | (beneath if lower else {})
    assert server.dns("(certSerial<=11)") == holders(with_alias, *range(12))
    shown = server.search("(userCertificate=*)", ["certSerial"])
    assert {dn: set(map(int, values["certSerial"])) for dn, values in shown.items()
            if values} == with_alias

    server.stop()
    dump = server.slapcat("-b", SUFFIX)
    for file in server.folder.glob("*/*.mdb"):
        file.unlink()
    server.slapadd(dump, "-b", SUFFIX)
    check_indexed_answers(server.start(), model, suffix=SUFFIX if upper else BRANCH)
    assert "building" not in server.log


@EITHER_FILTER
def test_referrals_are_still_returned(make_slapd, filter):
    server = make_slapd(schema=ALIAS_SCHEMA, database=[*OURS, *MONITOR])
    dn = pki.store(server, "a", entry(1))
    target = f"{server.uri}/{OTHER}"
    referral = server.add(BRANCH, {**entry(1), "objectClass": ["referral", "extensibleObject"],
                                   "ref": target})
    found = server.search(filter, ["1.1"])
    assert found.keys() == {dn, None} and found[None][0].endswith(f"{OTHER}??sub")
    assert server.dns(filter, serverctrls=[ManageDSAITControl()]) == {dn, referral}
    with pytest.raises(ldap.REFERRAL):
        server.dns(filter, base=f"cn=x,{BRANCH}")
    assert indexed_searches(server) == 2


@EITHER_FILTER
@pytest.mark.parametrize("scope", [ldap.SCOPE_ONELEVEL, ldap.SCOPE_SUBTREE])
def test_alias_entries_are_dereferenced(make_slapd, filter, scope):
    server = make_slapd(schema=ALIAS_SCHEMA, database=[*OURS, *MONITOR])
    server.add(BRANCH, {"objectClass": "organizationalUnit"})
    targets = [pki.store(server, str(n), entry(n % 2)) for n in range(4)]
    for n, target in enumerate(targets[:3]):
        server.add(f"cn={n},{BRANCH}", {"objectClass": ["alias", "extensibleObject"],
                                        "aliasedObjectName": target})
    assert server.dns(filter, base=BRANCH, scope=scope) == set()
    server.admin.set_option(ldap.OPT_DEREF, ldap.DEREF_ALWAYS)
    assert server.dns(filter, base=BRANCH, scope=scope) == {targets[1]}
    assert server.dns(filter, base=f"cn=1,{BRANCH}", scope=ldap.SCOPE_BASE) == {targets[1]}
    assert server.dns(filter, base=f"cn=2,{BRANCH}", scope=ldap.SCOPE_BASE) == set()


@pytest.mark.parametrize("overlay", ["sssvlv", "deref", "rwm", "auditlog"])
def test_global_overlay_on_the_frontend(make_slapd, config_form, overlay):
    server = make_slapd(config_form, modules=[overlay], schema=ALIAS_SCHEMA,
                        globals=f"overlay {overlay}", database=[*OURS, *MONITOR])
    model = Holdings().write(server.admin, 40)
    check_indexed_answers(server, model)
    assert server.dns("(certSerial<=11)") == holders(model, *range(12))


def test_global_overlay_added_and_removed_while_running(make_slapd):
    server = make_slapd("cn=config", modules=["auditlog"], schema=ALIAS_SCHEMA,
                        database=[*OURS, *MONITOR])
    model = Holdings().write(server.admin, 20)
    dn = server.add("olcOverlay={0}auditlog,olcDatabase={-1}frontend,cn=config",
                    {"objectClass": "olcAuditlogConfig"})
    check_indexed_answers(server, model.write(server.admin, 20))
    server.connect("cn=config").delete_s(dn)
    check_indexed_answers(server, model.write(server.admin, 20))


def test_it_is_not_itself_a_global_overlay(make_slapd):
    with pytest.raises(SlapdError, match="global"):
        make_slapd(globals="overlay gser")


@pytest.mark.parametrize("restarts", [False, True])
def test_disabled_overlay(make_slapd, restarts):
    server = make_slapd("cn=config", schema=ALIAS_SCHEMA, database=[*OURS, *MONITOR])
    model = Holdings().write(server.admin, 30)
    server.modify(OVERLAY_DN, (ldap.MOD_REPLACE, "olcDisabled", "TRUE"))
    if restarts:
        server.restart()
    check_answers(server, model.write(server.admin, 30))
    assert server.dns("(certSerial=*)") == set()
    server.modify(OVERLAY_DN, (ldap.MOD_REPLACE, "olcDisabled", "FALSE"))
    check_indexed_answers(server, model.write(server.admin, 30))
    assert server.dns("(certSerial=*)") == model.keys()


def test_disabled_database(make_slapd):
    # No monitor: with one, slapd 2.5 itself frees memory twice after a database was disabled.
    server = make_slapd("cn=config", database=INDEXED)
    model = Holdings().write(server.admin, 30)
    server.modify(DATABASE_DN, (ldap.MOD_REPLACE, "olcDisabled", "TRUE"))
    server.modify(OVERLAY_DN, (ldap.MOD_ADD, "olcGserIndex", "seeAlso * rdnMatch"))
    server.modify(DATABASE_DN, (ldap.MOD_REPLACE, "olcDisabled", "FALSE"))
    check_answers(server, model.write(server.admin, 30))
    wait_until(lambda: 'rdnMatch" is complete' in server.log, "the new index")
    check_answers(server.restart(), model)
    assert "rebuilding" not in server.log


@pytest.fixture
def two_databases(make_slapd):
    server = make_slapd("cn=config", schema=ALIAS_SCHEMA, database=[
        *INDEXED, *mdb_database(OTHER, "other"), *OURS, *MONITOR])
    server.add(OTHER, {"objectClass": "organization"})
    return server, Holdings().write(server.admin, 40), Holdings(OTHER, "o").write(server.admin, 40)


def test_two_databases(two_databases):
    server, first, second = two_databases
    check_indexed_answers(server, first)
    assert indexed_searches(server, OTHER) == 0
    check_indexed_answers(server, second, OTHER, OTHER)
    assert server.dns("(certSerial=*)") == set()
    assert server.dns("(certSerial=*)", base=OTHER) == second.keys()


def test_database_deleted_and_added_while_running(two_databases):
    server, first, second = two_databases
    dn = "olcDatabase={2}mdb,cn=config"
    config = server.connect("cn=config")
    for _ in range(2):
        ((_, settings),) = config.search_s(dn, ldap.SCOPE_BASE)
        ((overlay_dn, overlay),) = config.search_s(dn, ldap.SCOPE_ONELEVEL)
        config.delete_s(overlay_dn)
        config.delete_s(dn)
        check_indexed_answers(server, first.write(server.admin, 10))
        server.add(dn, settings)
        server.add(overlay_dn, overlay)
        check_answers(server, second.write(server.admin, 10), OTHER)
    check_indexed_answers(server.restart(), second, OTHER, OTHER)


def test_overlay_deleted_under_load(make_slapd):
    """slapd destroys an overlay only after it has let the other threads go on."""
    server = make_slapd("cn=config", schema=ALIAS_SCHEMA, start=False, database=[*OURS, *MONITOR])
    loaded = Holdings(prefix="x").load(server, 3000)
    config, is_done = server.start().connect("cn=config"), threading.Event()
    ((_, settings),) = config.search_s(OVERLAY_DN, ldap.SCOPE_BASE)
    models = [Holdings(prefix=prefix) for prefix in "abc"]

    def work(connection, model):
        for _ in range(5000):
            model.write(connection)
            # Few results, since slapd ends a longer search as busy when it wants to pause.
            connection.search_s(SUFFIX, ldap.SCOPE_SUBTREE, "(&(cn=x1*0)(certSerial=1))",
                                ["certSerial"])
            if is_done.is_set():
                break

    with ThreadPoolExecutor() as pool:
        clients = [pool.submit(work, server.connect(), model) for model in models]
        try:
            for _ in range(30):
                config.delete_s(OVERLAY_DN)
                server.add(OVERLAY_DN, settings)
        finally:
            is_done.set()
    for client in clients:
        client.result()
    check_indexed_answers(server, loaded | models[0] | models[1] | models[2])


def test_database_deleted_during_a_build(make_slapd):
    server = make_slapd("cn=config", start=False, database=[*OVERLAY, *MONITOR])
    Holdings().load(server, 10000)
    config = server.start().connect("cn=config")
    server.modify(OVERLAY_DN, (ldap.MOD_ADD, "olcGserIndex", SERIAL_INDEX))
    config.delete_s(OVERLAY_DN)
    config.delete_s(DATABASE_DN)
    with pytest.raises(ldap.NO_SUCH_OBJECT):
        server.connect(None).search_s(SUFFIX, ldap.SCOPE_SUBTREE, by_serial(1))
