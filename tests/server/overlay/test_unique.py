"""gser-unique."""

from concurrent.futures import ThreadPoolExecutor

import ldap
import pytest
from ldap.controls import RelaxRulesControl

import pki
from harness import ADMIN, PASSWORD, SUFFIX, SlapdError, ldif
from indexing import (ALIAS_SCHEMA, MONITOR, OVERLAY, OVERLAY_DN, state, wait_for_indexes,
                      wait_until)
from renewals import ALIASES, CARDS, OURS, card, dn_of, store_people

UNIQUE = "gser-unique certUpn"
ACLS = ["access to attrs=userPassword by * auth", f'access to dn="{dn_of("bob")}" by * none',
        "access to * by self write by * read"]
TAKEN = "certUpn: another entry has this value"


@pytest.fixture(params=["indexed", "scanned"])
def server(request, make_slapd):
    lines = OURS if request.param == "indexed" else [*OVERLAY, *ALIASES]
    server = make_slapd(schema=ALIAS_SCHEMA, database=[*ACLS, *lines, UNIQUE, *MONITOR])
    assert ("has no index" in server.log) == (request.param == "scanned")
    if request.param == "indexed":
        wait_for_indexes(server)
    server.counter = "olmGserIndexed" if request.param == "indexed" else "olmGserScanned"
    return store_people(server, userPassword=PASSWORD)


def giving(serial, upn, operation=ldap.MOD_ADD):
    return [(operation, pki.CERTIFICATE, [card(serial, upn)])]


def adding(serial, upn):
    return [("objectClass", [b"device", b"extensibleObject"]),
            (pki.CERTIFICATE, [card(serial, upn)])]


def test_a_second_entry_is_refused(server):
    before = int(state(server)[server.counter][0])
    with pytest.raises(ldap.CONSTRAINT_VIOLATION, match=TAKEN):
        server.admin.add_s(dn_of("eve"), adding(7, "BOB@Corp"))
    assert int(state(server)[server.counter][0]) == before + 1
    for operation in ldap.MOD_ADD, ldap.MOD_REPLACE:
        with pytest.raises(ldap.CONSTRAINT_VIOLATION, match=TAKEN):
            server.admin.modify_s(dn_of("ann"), giving(7, "bob@corp", operation))
    with pytest.raises(ldap.ALREADY_EXISTS):
        server.admin.add_s(dn_of("bob"), adding(3, "bob@corp"))
    assert pki.labels(server, "(|(certUpn=bob@corp)(certSerial=7))") == {"bob"}
    assert pki.labels(server, "(certSerial=1)") == {"ann"}

    server.admin.modify_s(dn_of("bob"), giving(8, "bob@corp"))
    server.admin.rename_s(dn_of("bob"), "cn=rob")
    server.admin.delete_s(dn_of("rob"))
    server.admin.add_s(dn_of("eve"), adding(7, "bob@corp"))


def test_a_hidden_entry_counts_and_stays_hidden(server):
    cat = server.connect(dn_of("cat"))
    with pytest.raises(ldap.CONSTRAINT_VIOLATION, match=TAKEN) as refusal:
        cat.modify_s(dn_of("cat"), giving(7, "bob@corp"))
    assert "bob" not in str(refusal.value)
    for upn in "bob@corp", "free@corp":
        with pytest.raises(ldap.INSUFFICIENT_ACCESS):
            cat.modify_s(dn_of("ann"), giving(7, upn))
        with pytest.raises(ldap.INSUFFICIENT_ACCESS):
            cat.add_s(dn_of("eve"), adding(7, upn))
    with pytest.raises((ldap.CONSTRAINT_VIOLATION, ldap.INSUFFICIENT_ACCESS)):
        cat.modify_ext_s(dn_of("cat"), giving(7, "bob@corp"), [RelaxRulesControl(True)])
    server.admin.modify_ext_s(dn_of("cat"), giving(7, "bob@corp"), [RelaxRulesControl(True)])
    assert pki.labels(server, "(certUpn=bob@corp)") == {"bob", "cat"}


def test_of_concurrent_writers_one_wins(server):
    connections = [server.connect() for _ in range(6)]
    for number in range(len(connections)):
        pki.store(server, f"w{number}", {})

    def claim(number, round):
        upn = f"r{round}@corp"
        try:
            if number % 2:
                connections[number].add_s(dn_of(f"n{number}-{round}"), adding(100 + round, upn))
            else:
                connections[number].modify_s(dn_of(f"w{number}"), giving(100 + round, upn))
        except ldap.CONSTRAINT_VIOLATION:
            return 0
        return 1

    with ThreadPoolExecutor(len(connections)) as pool:
        for round in range(40):
            assert sum(pool.map(claim, range(len(connections)), [round] * len(connections))) == 1
            assert len(server.dns(f"(certUpn=r{round}@corp)")) == 1


def test_within_one_ldap_transaction(server):
    entries = "".join(ldif(dn_of(label), dict(adding(7, "twice@corp"))) for label in ("x", "y"))
    answer = server.client("ldapadd", "-E", "txn=commit", input=entries, check=False)
    assert "Constraint violation" in answer.stderr + answer.stdout
    assert not server.dns("(certUpn=twice@corp)")


def test_old_duplicates_are_logged_and_block_nothing_else(make_slapd):
    server = store_people(make_slapd("cn=config", schema=ALIAS_SCHEMA, database=OURS,
                                     log_level="0"))
    for label in "twin", "triplet":
        pki.store(server, label, {pki.CERTIFICATE: card(7, "Bob@corp")})
    server.modify(OVERLAY_DN, (ldap.MOD_ADD, "olcGserUnique", "certUpn"))
    warning = 'gser-unique certUpn: several entries have the value "bob@corp"'
    wait_until(lambda: warning in server.log, "the warning")
    server.modify(dn_of("twin"), (ldap.MOD_ADD, "description", "x"),
                  (ldap.MOD_REPLACE, pki.CERTIFICATE, [card(8, "bob@corp"), card(9, "new@corp")]))
    with pytest.raises(ldap.CONSTRAINT_VIOLATION):
        server.admin.modify_s(dn_of("twin"), giving(10, "ann@lab"))
    server.restart()
    wait_until(lambda: server.log.count(warning) == 2, "the warning at start")
    assert server.log.count("several entries") == 2


def test_a_replica_follows_its_provider(make_slapd):
    provider = store_people(make_slapd(modules=["syncprov"], database=["overlay syncprov"]))
    pki.store(provider, "twin", {pki.CERTIFICATE: CARDS["bob"]})
    consumer = make_slapd(schema=ALIAS_SCHEMA, populate=False, database=[
        f'syncrepl rid=1 provider={provider.uri} searchbase="{SUFFIX}" binddn="{ADMIN}" '
        f'credentials={PASSWORD} bindmethod=simple type=refreshAndPersist retry="1 +"',
        *OURS, UNIQUE])
    wait_until(lambda: dn_of("twin") in consumer.slapcat(), "the consumer")
    assert pki.labels(consumer, "(certUpn=bob@corp)") == {"bob", "twin"}


def test_it_must_name_an_alias(make_slapd):
    with pytest.raises(SlapdError, match="certEmail is not an alias"):
        make_slapd(schema=ALIAS_SCHEMA, database=[*OURS, "gser-unique certEmail"])
    server = make_slapd("cn=config", schema=ALIAS_SCHEMA, database=[*OVERLAY, UNIQUE, *ALIASES])
    with pytest.raises(ldap.OTHER, match="certEmail is not an alias"):
        server.modify(OVERLAY_DN, (ldap.MOD_ADD, "olcGserUnique", "certEmail"))
    with pytest.raises(ldap.OTHER, match="certUpn is used by olcGserUnique"):
        server.modify(OVERLAY_DN, (ldap.MOD_DELETE, "olcGserAlias", None))
    server.modify(OVERLAY_DN, (ldap.MOD_DELETE, "olcGserAlias", None),
                  (ldap.MOD_DELETE, "olcGserUnique", None))
    server.connect("cn=config").delete_s(OVERLAY_DN)
    overlay = {"objectClass": ["olcOverlayConfig", "olcGserConfig"], "olcGserUnique": "certUpn"}
    with pytest.raises(ldap.OTHER, match="olcGserUnique: certUpn is not an alias"):
        server.add(OVERLAY_DN, overlay)
    server.add(OVERLAY_DN, {**overlay, "olcGserAlias": ALIASES[1].split(" ", 1)[1]})
    with pytest.raises(ldap.CONSTRAINT_VIOLATION):
        store_people(server).admin.add_s(dn_of("eve"), adding(7, "bob@corp"))
