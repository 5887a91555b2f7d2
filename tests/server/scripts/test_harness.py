"""The harness does what other tests rely on."""

import signal

import ldap
import pytest

from harness import (DATABASE_DN, SUFFIX, SUFFIX_ENTRY, SlapdError, extensible, is_slapds_own_race,
                     ldif)

PERSON_DN = f"cn=a,{SUFFIX}"
PERSON = {"objectClass": "person", "cn": "a", "sn": "(*\\é)", "userPassword": "own"}


def test_offline_tools_and_restarts(make_slapd, config_form):
    server = make_slapd(config_form, start=False, database="index sn eq")
    server.slapadd(ldif(SUFFIX, SUFFIX_ENTRY))
    server.slapindex()
    server.start().add(PERSON_DN, PERSON)
    server.kill()
    assert f"dn: {PERSON_DN}\n" in server.slapcat()
    by_name = extensible("sn", "caseExactMatch", PERSON["sn"])
    assert server.start().restart().dns(by_name) == {PERSON_DN}
    assert server.ldapsearch(by_name, "1.1") == f"dn: {PERSON_DN}\n\n"
    assert server.log.count("slapd starting") == 3


def test_live_configuration_and_identities(slapd):
    slapd.add(PERSON_DN, PERSON)
    slapd.modify(DATABASE_DN, (ldap.MOD_ADD, "olcAccess", "to * by users read by * auth"))
    if slapd.config == "cn=config":
        slapd.restart()
    assert slapd.connect(PERSON_DN, "own").compare_s(PERSON_DN, "cn", b"a")
    with pytest.raises(ldap.INSUFFICIENT_ACCESS):
        slapd.connect(None).compare_s(PERSON_DN, "cn", b"a")


def test_tcp_and_other_modules(make_slapd):
    server = make_slapd(module=None, modules=["syncprov"], database="overlay syncprov", tcp=True)
    assert ldap.initialize(server.tcp_uri).compare_s(SUFFIX, "dc", b"example")


def test_death_is_noticed(make_slapd):
    server = make_slapd()
    server.process.send_signal(signal.SIGKILL)
    with pytest.raises(SlapdError, match="status -9"):
        server.stop()


def test_a_crash_is_excused_only_on_request_and_after_the_stop(make_slapd, monkeypatch):
    server = make_slapd()
    server.stop()
    stopped = server.log
    monkeypatch.delenv("GSER_ALLOW_CRASH_AFTER_STOP", raising=False)
    assert not is_slapds_own_race(-signal.SIGSEGV, stopped)
    monkeypatch.setenv("GSER_ALLOW_CRASH_AFTER_STOP", "1")
    assert is_slapds_own_race(-signal.SIGSEGV, stopped)
    assert not is_slapds_own_race(-signal.SIGABRT, stopped)
    assert not is_slapds_own_race(-signal.SIGSEGV, server.start().log)
