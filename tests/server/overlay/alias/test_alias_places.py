"""Aliases, and "!" of an Undefined value, in the filters that other overlays and tools hold."""

import subprocess

import ldap
import pytest
from ldap.syncrepl import SyncRequestControl

import pki
from harness import ADMIN, BUILD, DATABASE_DN, PASSWORD, SUFFIX, SlapdError, component_filter
from indexing import ALIAS_SCHEMA, NOT_AFTER, OVERLAY_DN, item, wait_until
from renewals import ALIASES, CARDS, OURS, VALID_FOR_CORP, card, dn_of, store_people, url

DYNAMIC_GROUPS = "include /etc/ldap/schema/dyngroup.schema"
ENDED = component_filter("userCertificate",
                         item(NOT_AFTER, "generalizedTimeOrderingMatch", '"20270101000000Z"'))
# ENDED is Undefined for it.
TIMELESS = pki.certificate(4, not_after=pki.tlv(0x17, b"never"))
CASES = pytest.mark.parametrize("filter, members", [
    (VALID_FOR_CORP, {"bob"}), ("(&(sn=x)(!(certUpn=*@lab)))", {"bob", "cat", "dan"}),
    (f"(&(sn=x)(!{ENDED}))", {"bob", "cat"})], ids=["same-value", "negated", "undefined"])
PEOPLE = [*CARDS, "dan"]


@pytest.fixture(params=["first", "last"])
def beside(request, make_slapd):
    def make(name, *lines, config="slapd.conf", schema=()):
        theirs = [f"overlay {name}", *lines]
        modules = [name, *["memberof"] * (name == "autogroup")]  # it needs the type memberOf
        return make_slapd(config, modules=modules, schema=[ALIAS_SCHEMA, DYNAMIC_GROUPS, *schema],
                          database=OURS + theirs if request.param == "first" else theirs + OURS)
    return make


def store_all(server):
    pki.store(store_people(server), "dan", {"sn": "x", pki.CERTIFICATE: TIMELESS})
    return server


def members_of(server, group):
    values = server.search("(objectClass=*)", ["member"], base=group)[group].get("member", [])
    return {value.decode().split(",")[0][3:] for value in values}


def add_group(server, filter):
    return server.add(dn_of("staff"), {"objectClass": "groupOfURLs", "memberURL": url(filter)})


@CASES
def test_dynlist(beside, filter, members):
    server = store_all(beside("dynlist", "dynlist-attrset groupOfURLs memberURL member+memberOf"))
    staff = add_group(server, filter)
    assert members_of(server, staff) == members
    assert {label for label in PEOPLE
            if server.admin.compare_s(staff, "member", dn_of(label).encode())} == members
    assert {dn for dn, values in server.search("(sn=x)", ["memberOf"]).items()
            if values} == set(map(dn_of, members))
    assert pki.labels(server, f"(memberOf={staff})") == members


@CASES
def test_autogroup(beside, filter, members):
    server = beside("autogroup", "autogroup-attrset groupOfURLs memberURL member")
    staff = server.add(dn_of("staff"), {"objectClass": ["groupOfURLs", "extensibleObject"],
                                        "memberURL": url(filter)})
    assert members_of(store_all(server), staff) == members
    server.modify(dn_of("bob"), (ldap.MOD_REPLACE, pki.CERTIFICATE, CARDS["ann"]))
    assert members_of(server, staff) == members - {"bob"}
    server.modify(dn_of("ann"), (ldap.MOD_REPLACE, pki.CERTIFICATE, CARDS["bob"]))
    assert members_of(server, staff) == members - {"bob"} | {"ann"}


def test_nestgroup(beside):
    try:
        server = beside("nestgroup", f"nestgroup-base {SUFFIX}", "nestgroup-flags member-filter")
    except SlapdError as error:
        assert "nestgroup" in str(error) and "not found" in str(error)
        pytest.skip("this slapd has no nestgroup")
    store_people(server)
    classes = ["groupOfNames", "extensibleObject"]
    server.add(dn_of("inner"), {"objectClass": classes, "member": dn_of("ann")})
    for label, cards in CARDS.items():
        server.add(dn_of(f"of-{label}"), {"objectClass": classes, "member": dn_of("inner"),
                                          **({pki.CERTIFICATE: cards} if cards else {})})
    for negation, expected in ("", {"of-bob"}), ("!", {"inner", "of-ann", "of-cat"}):
        term = f"(!{VALID_FOR_CORP})" if negation else VALID_FOR_CORP
        assert pki.labels(server, f"(&(member={dn_of('ann')}){term})") == expected
    assert pki.labels(server, f"(&(!(member={dn_of('bob')})){VALID_FOR_CORP})") == {"bob", "of-bob"}


@CASES
@pytest.mark.parametrize("stage", ["refresh", "persist"])
def test_syncrepl_filter(beside, make_slapd, filter, members, stage):
    provider = beside("syncprov")
    if stage == "refresh":
        store_all(provider)
    wanted = f"(|(objectClass=organization)(cn=mark*){filter})".replace('"', "\\\\22")
    consumer = make_slapd(schema=ALIAS_SCHEMA, populate=False, database=[
        f'syncrepl rid=1 provider={provider.uri} searchbase="{SUFFIX}" filter="{wanted}" '
        f'binddn="{ADMIN}" credentials={PASSWORD} bindmethod=simple type=refreshAndPersist '
        'retry="1 +"', *OURS])

    def copied(mark):
        dn = pki.store(provider, f"mark{mark}", {})
        wait_until(lambda: dn in consumer.slapcat(), "the consumer")
        return pki.labels(consumer, "(sn=x)")
    if stage == "persist":
        assert copied(0) == set()
        store_all(provider)
    assert copied(1) == members
    provider.modify(dn_of("bob"), (ldap.MOD_REPLACE, pki.CERTIFICATE, CARDS["ann"]))
    provider.modify(dn_of("ann"), (ldap.MOD_REPLACE, pki.CERTIFICATE, CARDS["bob"]))
    assert copied(2) == members - {"bob"} | {"ann"}


def test_filter_of_unique(beside):
    server = store_people(beside("unique", f'unique_uri "{url(VALID_FOR_CORP, "sn")}"'))
    pki.store(server, "ended", {"sn": "x", pki.CERTIFICATE: CARDS["ann"]})
    with pytest.raises(ldap.CONSTRAINT_VIOLATION):
        pki.store(server, "valid", {"sn": "x", pki.CERTIFICATE: card(7, "eve@corp")})


def test_filters_of_constraint(beside):
    server = store_people(beside(
        "constraint", f'constraint_attribute title regex ^ok$ restrict="{url(VALID_FOR_CORP)}"',
        f"constraint_attribute mail uri {url('(sn=x)', 'certUpn')}"))
    server.modify(dn_of("ann"), (ldap.MOD_ADD, "title", "any"), (ldap.MOD_ADD, "mail", "ann@lab"))
    for change in ("title", "any"), ("mail", "nobody@lab"):
        with pytest.raises(ldap.CONSTRAINT_VIOLATION):
            server.modify(dn_of("bob"), (ldap.MOD_ADD, *change))


@pytest.mark.parametrize("name, line", [
    ("unique", "unique_uri ldap:///?sn,certUpn?sub"), ("unique", "unique_attributes sn certupn"),
    ("constraint", "constraint_attribute certUpn regex @corp$")])
def test_lines_that_would_check_nothing_are_refused(beside, name, line):
    with pytest.raises(SlapdError, match="cannot check certUpn, which is an alias"):
        beside(name, line)


def test_such_lines_are_refused_live(make_slapd):
    server = make_slapd("cn=config", modules=["unique"], schema=ALIAS_SCHEMA,
                        database=[*OURS, "overlay unique", "unique_uri ldap:///?certEmail?sub"])
    with pytest.raises(ldap.OTHER, match="use gser-unique"):
        server.modify(f"olcOverlay={{1}}unique,{DATABASE_DN}",
                      (ldap.MOD_ADD, "olcUniqueURI", "ldap:///?certUpn?sub"))
    with pytest.raises(ldap.OTHER, match="use gser-unique"):
        server.modify(OVERLAY_DN, (ldap.MOD_ADD, "olcGserAlias",
                                   ALIASES[1].replace("gser-alias certUpn", "certEmail")))


def test_slapcat_filter(make_slapd):
    server = store_people(make_slapd(schema=ALIAS_SCHEMA, database=OURS))
    names = [line for line in server.slapcat("-a", VALID_FOR_CORP).splitlines() if "dn: " in line]
    assert names == [f"dn: {dn_of('bob')}"]


# Like an overlay that is built into slapd, it reaches test_filter by no slot of its own.
OUT_OF_REACH = r"""
#include "slapd/slapd.h"
#include <dlfcn.h>
static int retest(Operation *op, SlapReply *rs)
{
    int (*test)(Operation *, Entry *, Filter *) = dlsym(RTLD_DEFAULT, "test_filter");
    return rs->sr_type != REP_SEARCH || test(op, rs->sr_entry, op->ors_filter) == LDAP_COMPARE_TRUE
               ? SLAP_CB_CONTINUE : LDAP_SUCCESS;
}
int init_module(int argc, char **argv)
{
    static slap_overinst overlay = {.on_bi.bi_type = "retest", .on_response = retest};
    return overlay_register(&overlay);
}
"""


def test_an_overlay_out_of_reach_gives_no_wrong_answer(make_slapd, tmp_path):
    flags = subprocess.check_output(["make", "--silent", "-C", BUILD, "print-cppflags"], text=True)
    subprocess.run(["cc", "-shared", "-fPIC", *flags.split(), "-x", "c", "-", "-o",
                    tmp_path / "retest.so"], input=OUT_OF_REACH, text=True, check=True)
    server = store_people(make_slapd(modules=[tmp_path / "retest.so"], schema=ALIAS_SCHEMA,
                                     database=[*OURS, "overlay retest"]))
    for filter in "(certSerial=1)", "(!(certSerial=1))":
        with pytest.raises(ldap.UNWILLING_TO_PERFORM, match="cannot test an alias"):
            server.dns(filter)
    assert pki.labels(server, ENDED) == {"ann"}
    assert "cannot test an alias" in server.log


def test_sync_search(make_slapd):
    server = store_people(make_slapd(modules=["syncprov"], schema=ALIAS_SCHEMA,
                                     database=[*OURS, "overlay syncprov"]))
    assert server.dns(VALID_FOR_CORP, serverctrls=[SyncRequestControl()]) == {dn_of("bob")}
