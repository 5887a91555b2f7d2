"""Aliases and component filters in ACLs and in their groups, and the ACLs that are mistaken."""

import ldap
import pytest

import pki
from harness import DATABASE_DN, PASSWORD, SUFFIX, component_filter, extensible
from indexing import ALIAS_SCHEMA, OVERLAY_DN, SERIAL, by_serial, edit_config, item, wait_until
from renewals import ALIASES, OURS, VALID_FOR_CORP, card, dn_of, store_people, url

DYNAMIC_GROUPS = "include /etc/ldap/schema/dyngroup.schema"
READ_ALL = "access to * by * read"
MISSPELT = component_filter("userCertificate",
                            item("tbsCertificate.serialNumbr", "integerMatch", 1))
# An end of validity that is no time makes this Undefined for Dan.
ENDED = component_filter("userCertificate", item(
    "tbsCertificate.validity.notAfter", "generalizedTimeOrderingMatch", '"20270101000000Z"'))


def hiding(filter):
    return 'to filter="{}" by * none'.format(filter.replace('"', "\\\\22"))


def seen(server, filter="(sn=x)", dn=None):
    found = server.connect(dn).search_s(SUFFIX, ldap.SCOPE_SUBTREE, filter, ["1.1"])
    return {dn.split(",")[0][3:] for dn, _ in found}


@pytest.mark.parametrize("filter, hidden", [
    ("(certUpn=*@lab)", {"ann"}), (VALID_FOR_CORP, {"bob"}),
    ("(&(sn=x)(!(certUpn=*@lab)))", {"bob", "cat"})])
@pytest.mark.parametrize("place", ["before", "after", "global"])
def test_acl_filter(make_slapd, config_form, filter, hidden, place):
    acls = [f"access {hiding(filter)}", READ_ALL]
    server = store_people(make_slapd(
        config_form, schema=ALIAS_SCHEMA, globals=acls if place == "global" else [],
        database={"before": acls + OURS, "after": OURS + acls, "global": OURS}[place]))
    assert seen(server) == {"ann", "bob", "cat"} - hidden
    assert "warning" not in server.log


def test_acl_before_the_schema(make_slapd, config_form):
    server = make_slapd(config_form, database=OURS,
                        schema=[f"access {hiding('(certUpn=*@lab)')}", READ_ALL, ALIAS_SCHEMA])
    assert seen(store_people(server)) == {"bob", "cat"}


@pytest.mark.parametrize("filter, members", [
    (VALID_FOR_CORP, {"bob"}), ("(!(certUpn=*@lab))", {"bob", "cat", "dan"}),
    (f"(!{ENDED})", {"bob", "cat"})])
def test_group_by_url(make_slapd, filter, members):
    server = store_people(make_slapd(schema=[ALIAS_SCHEMA, DYNAMIC_GROUPS], database=[
        "access to attrs=userPassword by * auth",
        f'access to attrs=sn by group/groupOfURLs/memberURL="{dn_of("staff")}" read by * none',
        READ_ALL, *OURS]), userPassword=PASSWORD)
    pki.store(server, "dan", {"userPassword": PASSWORD, pki.CERTIFICATE: pki.certificate(
        4, not_after=pki.tlv(0x17, b"never"))})
    server.add(dn_of("staff"), {"objectClass": "groupOfURLs", "memberURL": [
        url("(cn=nobody)"), url("(certSerial=*)").replace(SUFFIX, "o=elsewhere"), url(filter)]})
    assert {label for label in ("ann", "bob", "cat", "dan")
            if seen(server, dn=dn_of(label))} == members


def test_matched_values_control_has_no_say_in_a_set(make_slapd):
    server = store_people(make_slapd(schema=ALIAS_SCHEMA, database=[
        'access to attrs=sn by set="this/certUpn & [ann@lab]" none by * read', READ_ALL, *OURS]))
    answer = server.ldapsearch("-E", "mv=(sn=*)", "(objectClass=device)", "sn", dn=None)
    assert answer.count("sn: x") == 2


def test_hidden_values_meet_no_filter(make_slapd):
    server = make_slapd(schema=ALIAS_SCHEMA, database=[
        'access to attrs=userCertificate val.regex="Number .1.H," by * none',
        'access to attrs=seeAlso val.regex="^cn=secret" by * none',
        'access to attrs=certUpn val=bob@corp by * none', READ_ALL, *OURS])
    store_people(server)
    pki.store(server, "dan", {"sn": "x", "seeAlso": ["cn=secret,o=x", "cn=open,o=x"]})
    for filter, holder in [
            (by_serial(1), "ann"), ("(certUpn=bob@*)", "bob"),
            (component_filter("", item(SERIAL, "integerMatch", 1)), "ann"),
            (extensible("userCertificate", "certificateMatch", "{ serialNumber 1 }"), "ann"),
            (extensible("seeAlso", "x500NameMatch", "CN=SECRET,O=x"), "dan"),
            (component_filter("seeAlso", item("*", "rdnMatch", '"cn=secret"')), "dan")]:
        assert pki.labels(server, filter) == {holder}
        assert seen(server, filter) == set()
        assert holder in seen(server, f"(!{filter})")
    assert seen(server, by_serial(2)) == {"ann"}
    assert seen(server, extensible("seeAlso", "x500NameMatch", "cn=open,o=x")) == {"dan"}


MISTAKES = [(MISSPELT, 'no component "serialNumbr"'),
            (by_serial(1).replace("userCertificate", "userCertificat"), "not in the schema"),
            ("(!(certSerial=0x1e))", r"write (certSerial=30)"),
            ("(certEmail=a@example.com)", "certEmail is in the schema, but is not configured")]


@pytest.fixture(scope="module")
def live(make_module_slapd):
    return store_people(make_module_slapd("cn=config", schema=ALIAS_SCHEMA,
                                          database=[READ_ALL, *OURS]))


def acls(server):
    return server.search("(objectClass=*)", ["olcAccess"], base=DATABASE_DN,
                         scope=ldap.SCOPE_BASE)[DATABASE_DN]["olcAccess"]


@pytest.mark.parametrize("filter, reason", MISTAKES)
def test_mistaken_acl_is_refused_live(live, filter, reason):
    before = acls(live)
    with pytest.raises(ldap.OTHER) as refusal:
        live.modify(DATABASE_DN, (ldap.MOD_REPLACE, "olcAccess", [
            "{0}" + hiding(filter).replace("\\\\", "\\"), "{1}to * by * none"]))
    assert reason in refusal.value.args[0]["info"]
    assert acls(live) == before and seen(live) == {"ann", "bob", "cat"}


@pytest.mark.parametrize("filter, reason", MISTAKES)
def test_mistaken_acl_is_logged_at_start(make_slapd, filter, reason):
    server = make_slapd(schema=ALIAS_SCHEMA, log_level="0",
                        database=[f"access {hiding(filter)}", READ_ALL, *OURS])
    (line,) = (line for line in server.log.splitlines() if "can never be TRUE" in line)
    assert reason in line


def test_alias_that_an_acl_uses_stays(live):
    lines = [line.split(" ", 1)[1] for line in ALIASES]
    live.modify(DATABASE_DN, (ldap.MOD_ADD, "olcAccess", "{0}" + hiding("(certUpn=*@lab)")))
    assert seen(live) == {"bob", "cat"}
    for change in ((ldap.MOD_DELETE, "olcGserAlias", lines[1]),
                   (ldap.MOD_DELETE, "olcGserAlias", None),
                   (ldap.MOD_REPLACE, "olcGserAlias", lines[0])):
        with pytest.raises(ldap.OTHER, match="certUpn is used by the filter of ACL"):
            live.modify(OVERLAY_DN, change)
    with pytest.raises(ldap.UNWILLING_TO_PERFORM, match="certUpn is used by the filter of ACL"):
        live.connect("cn=config").delete_s(OVERLAY_DN)
    live.modify(OVERLAY_DN, (ldap.MOD_REPLACE, "olcGserAlias", lines[::-1]))
    live.modify(OVERLAY_DN, (ldap.MOD_REPLACE, "olcDisabled", "TRUE"))
    assert seen(live) == {"bob", "cat"}
    live.modify(OVERLAY_DN, (ldap.MOD_REPLACE, "olcDisabled", "FALSE"))
    assert seen(live.restart()) == {"bob", "cat"}
    live.modify(DATABASE_DN, (ldap.MOD_DELETE, "olcAccess", "{0}"))
    live.modify(OVERLAY_DN, (ldap.MOD_DELETE, "olcGserAlias", lines[1]))
    live.modify(OVERLAY_DN, (ldap.MOD_ADD, "olcGserAlias", lines[1]))


def test_a_new_database_may_come_before_its_overlay(live):
    (live.folder / "second").mkdir()
    live.add("olcDatabase={2}mdb,cn=config", {
        "objectClass": "olcMdbConfig", "olcSuffix": "o=second",
        "olcDbDirectory": str(live.folder / "second"), "olcAccess": hiding("(certUpn=*@lab)")})
    assert "certUpn is in the schema, but is not configured" in live.log


def test_mistaken_acl_arrives_by_replication(make_slapd):
    """The provider has no module, and so takes the ACL."""
    def make(line, **options):
        server = make_slapd("cn=config", start=False, log_level="0", **options)
        edit_config(server, "database config\n", f"database config\n{line}\n")
        return server.start()
    provider = make("overlay syncprov", modules=["syncprov"], module=None)
    consumer = make(f'syncrepl rid=1 provider={provider.uri} searchbase="cn=config" '
                    f'filter="(objectClass=olcFrontendConfig)" binddn=cn=config bindmethod=simple '
                    f'credentials={PASSWORD} type=refreshAndPersist retry="1 +"')
    frontend = "olcDatabase={-1}frontend,cn=config"
    provider.modify(frontend, (ldap.MOD_ADD, "olcAccess", hiding(MISSPELT).replace("\\\\", "\\")))
    wait_until(lambda: consumer.dns("(olcAccess=*)", base=frontend), "the ACL")
    assert 'no component "serialNumbr"' in consumer.log


def test_acl_filter_on_a_write(make_slapd):
    server = store_people(make_slapd(schema=ALIAS_SCHEMA, database=[
        "add_content_acl on", 'access to filter="(certUpn=*@corp)" by * read',
        "access to * by users write by * read", *OURS]), userPassword=PASSWORD)
    cat = server.connect(dn_of("cat"))

    def add(label, upn):
        cat.add_s(dn_of(label), [("objectClass", [b"device", b"extensibleObject"]),
                                 (pki.CERTIFICATE, [card(9, upn)])])
    add("fine", "x@lab")
    with pytest.raises(ldap.INSUFFICIENT_ACCESS):
        add("forged", "x@corp")
