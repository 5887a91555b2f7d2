"""gser-index: what it narrows, how its keys follow writes, and how it is built and configured."""

import threading

import ldap
import pytest
from ldap.controls import RequestControl, SimplePagedResultsControl
from ldap.controls.libldap import AssertionControl
from ldap.controls.readentry import PostReadControl
from ldap.controls.simple import RelaxRulesControl, ValueLessRequestControl
from ldap.extop import ExtendedRequest

import pki
from harness import DATABASE_DN, SUFFIX, SUFFIX_ENTRY, SlapdError, component_filter, ldif
from indexing import (ALIAS_SCHEMA, ALT_NAMES, EMAIL, MONITOR, NOT_AFTER, OVERLAY, OVERLAY_DN,
                      READY_CONFIG, SERIAL, SERIAL_INDEX, by_serial, counted, edit_config, holder,
                      item, state, wait_for_indexes, wait_until)

WITH_INDEX = [*OVERLAY, f"gser-index {SERIAL_INDEX}", *MONITOR]


def certificates(assertion):
    return component_filter("userCertificate", assertion)


def expires_before(year):
    return item(NOT_AFTER, "generalizedTimeOrderingMatch", f'"{year}0101000000Z"')


def many(count, first=0):
    return "".join(ldif(f"cn={n},{SUFFIX}", {"cn": str(n), **holder(n)})
                   for n in range(first, first + count))


@pytest.fixture(scope="module")
def limited(make_module_slapd, config_form):
    """Entry n has serial n and expires in 2000 + n. Anonymous may examine only five entries."""
    server = make_module_slapd(config_form, schema=ALIAS_SCHEMA, database=[
        "limits anonymous size.unchecked=5", *READY_CONFIG,
        f"gser-index {SERIAL_INDEX} range", *MONITOR])
    for n in range(1, 41):
        names = [pki.email(f"u{n}@example.com"), pki.upn(f"u{n}@corp")] if n > 2 else [pki.dns("x")]
        pki.store(server, str(n), holder(n, not_after=f"{n:02}0601000000Z",
                                         subject=pki.name(("cn", f"User {n}")),
                                         extensions=[pki.subject_alt_name(*names)]))
    return server


@pytest.mark.parametrize("filter, expected", [
    (by_serial(7), {7}),
    (certificates(item("toBeSigned.serialNumber", "2.5.13.14", 7)), {7}),
    (certificates(item(SERIAL, "allComponentsMatch", 7)), {7}),
    (component_filter(pki.CERTIFICATE, item(SERIAL, "integerMatch", 7)), {7}),
    (certificates(item(EMAIL, "caseIgnoreMatch", '"U9@Example.com"')), {9}),
    (certificates(item("toBeSigned.extensions.1.extnValue.content.(2.5.29.17).1.rfc822Name",
                       "caseIgnoreIA5Match", '"u9@example.com"')), {9}),
    (certificates(item(f"{ALT_NAMES}.*", "componentFilterMatch",
                       item("rfc822Name", "caseIgnoreIA5Match", '"u9@example.com"'))), {9}),
    (certificates("not:" + item(EMAIL, "presentMatch", "NULL")), {1, 2}),
    (certificates(item(f"{ALT_NAMES}.*.dNSName", "presentMatch", "NULL")), {1, 2}),
    (certificates(expires_before(2003)), {1, 2}),
    (certificates("not:" + expires_before(2039)), {39, 40}),
    (certificates(f"and:{{ {expires_before(2021)}, not:{expires_before(2019)} }}"), {19, 20}),
    (certificates(f"not:or:{{ not:{expires_before(2021)}, {expires_before(2019)} }}"), {19, 20}),
    (f"(&{certificates(expires_before(2021))}(!{certificates(expires_before(2019))}))", {19, 20}),
    (certificates(item(SERIAL, "integerOrderingMatch", 3)), {1, 2}),
    (f"(|{by_serial(3)}(&(cn=*){by_serial(4)}))", {3, 4}),
    (f"(!(!{by_serial(3)}))", {3}),
    ("(certSerial=7)", {7}),
    ("(&(certNotAfter>=20190101000000Z)(certNotAfter<=20210101000000Z))", {19, 20}),
    ("(certNotAfter>=20390101000000Z)", {39, 40}),
    ("(certEmail=U9@example.com)", {9}),
    ("(certUpn=u9@CORP)", {9}),
    ("(certSubject=CN=user 9)", {9}),
    ("(certDnsName=*)", {1, 2}),
])
def test_narrows(limited, filter, expected):
    found = limited.connect(None).search_s(SUFFIX, ldap.SCOPE_SUBTREE, filter, ["cn"])
    assert {int(entry["cn"][0]) for _, entry in found} == expected
    assert counted(limited, filter)[1] == "Indexed"


def test_scans_what_it_cannot_narrow(limited):
    filter = f"(|{by_serial(3)}{certificates(item('tbsCertificate.version', 'integerMatch', 0))})"
    assert counted(limited, filter) == ({"3"}, "Scanned")
    with pytest.raises(ldap.ADMINLIMIT_EXCEEDED):
        limited.connect(None).search_s(SUFFIX, ldap.SCOPE_SUBTREE, filter)


@pytest.mark.parametrize("filter, words", [
    (certificates('item:{ component "x" }'), "byte 22: an item needs a rule and a value"),
    (certificates(item("tbsCertificate.serial", "integerMatch", 1)),
     'byte 34: TBSCertificate has no component "serial"; it has version, serialNumber'),
    (certificates(item(SERIAL, "caseIgnoreMatch", '"1"')),
     "caseIgnoreMatch does not apply to CertificateSerialNumber; these do: integerMatch"),
    ("(!" + certificates(item(SERIAL, "noSuchMatch", 1)) + ")", 'unknown matching rule "noSuch'),
    (certificates(f"and:{{ {expires_before(2050)}, {item(SERIAL, 'integerMatch', 'x')} }}"),
     "expected a whole number"),
])
def test_mistake_is_explained_and_not_scanned_for(limited, filter, words):
    answer = limited.client("ldapsearch", "-b", SUFFIX, filter, dn=None).stdout
    assert "result: 0 Success" in answer and "numEntries" not in answer
    assert words in answer.replace("\n ", "")
    assert counted(limited, filter) == (set(), "Undefined")


def test_a_reason_reaches_only_its_own_request(limited):
    for _ in range(20):
        limited.dns(certificates("secret"))
        assert "text:" not in limited.client("ldapsearch", "-b", SUFFIX, "(cn:bad:=x)").stdout


def test_refused_value_is_explained(make_slapd):
    server = make_slapd(database="overlay gser", schema="""
ldapsyntax ( 1.3.6.1.4.1.32473.1.1 X-GSER-TYPE 'T' X-GSER-ASN1 'T ::= SEQUENCE { id INTEGER }' )
attributetype ( 1.3.6.1.4.1.32473.2.1 NAME 'thing' SYNTAX 1.3.6.1.4.1.32473.1.1 )""")
    with pytest.raises(ldap.INVALID_SYNTAX, match="component id, byte 6: expected a whole number"):
        pki.store(server, "a", {"thing": "{ id x }"})


def test_paged_results_give_no_estimate(limited):
    connection = limited.connect(None)
    message = connection.search_ext(SUFFIX, ldap.SCOPE_SUBTREE, certificates(expires_before(2005)),
                                    serverctrls=[SimplePagedResultsControl(size=1, cookie="")])
    _, entries, _, (page,) = connection.result3(message)
    assert len(entries) == 1 and page.cookie and page.size == 0


def test_keys_are_out_of_reach(limited):
    dn = f"cn=7,{SUFFIX}"
    assert b"gserkey" not in str(limited.search("(cn=7)", ["*", "+", "gserKey"])).lower().encode()
    for filter in "(gserKey=*)", "(gserKey=0123456789abcdef)", "(gserKey=)", "(!(gserKey=a))":
        assert limited.dns(filter) == set()
    with pytest.raises(ldap.INVALID_SYNTAX):
        limited.admin.compare_s(dn, "gserKey", b"a")
    with pytest.raises((ldap.CONSTRAINT_VIOLATION, ldap.INVALID_SYNTAX)):
        limited.admin.modify_ext_s(dn, [(ldap.MOD_ADD, "gserKey", [b"a"])], [RelaxRulesControl()])
    assert "gserkey" not in limited.slapcat().lower()


def test_dump_loads_without_the_module(limited, make_slapd):
    stock = make_slapd(module=None, start=False)
    stock.slapadd(limited.slapcat())
    assert stock.start().search("(cn=*)") == limited.search("(cn=*)")


def test_controls_on_writes_keep_working(make_slapd):
    server = make_slapd(database=WITH_INDEX)
    dn = pki.store(server, "a", holder(1))
    change = [(ldap.MOD_REPLACE, pki.CERTIFICATE, [pki.certificate(2)])]
    with pytest.raises(ldap.ASSERTION_FAILED):
        server.admin.modify_ext_s(dn, change, [AssertionControl(True, by_serial(5))])
    with pytest.raises(ldap.LDAPError) as no_operation:
        server.admin.modify_ext_s(dn, change,
                                  [ValueLessRequestControl("1.3.6.1.4.1.4203.666.5.2", True)])
    assert no_operation.value.args[0]["result"] == 0x410E
    assert counted(server, by_serial(1)) == ({"a"}, "Indexed")
    *_, (after,) = server.admin.modify_ext_s(
        dn, change, [AssertionControl(True, by_serial(1)), PostReadControl(True, ["+"])])
    assert "entryCSN" in after.entry and "gserKey" not in after.entry
    assert counted(server, by_serial(2)) == ({"a"}, "Indexed")


@pytest.mark.parametrize("ending, expected", [(b"", {"b"}), (b"\1\1\0", set())],
                         ids=["commit", "abort"])
def test_ldap_transaction(make_slapd, ending, expected):
    """RFC 5805."""
    server = make_slapd(database=WITH_INDEX)
    pki.store(server, "a", holder(1))
    client = server.connect()
    name = client.extop_s(ExtendedRequest("1.3.6.1.1.21.1", None))[1] or b""
    within = [RequestControl("1.3.6.1.1.21.2", True, name)]
    client.add_ext_s(f"cn=b,{SUFFIX}", [
        ("objectClass", [b"device", b"extensibleObject"]),
        (pki.CERTIFICATE, [pki.certificate(2)])], serverctrls=within)
    client.delete_ext_s(f"cn=a,{SUFFIX}", serverctrls=within)
    # With or without the module, slapd crashes if the end overtakes a thread that took an update.
    wait_until(lambda: server.admin.read_s("cn=Active,cn=Threads,cn=Monitor", attrlist=["+"])
               ["monitoredInfo"] == [b"1"], "the other threads to finish")
    client.extop_s(ExtendedRequest("1.3.6.1.1.21.3", pki.sequence(ending, pki.tlv(4, name))))
    assert counted(server, by_serial(2)) == (expected, "Indexed")
    assert counted(server, by_serial(1))[0] == (set() if expected else {"a"})


def test_old_keys_are_removed(make_slapd):
    server = make_slapd(database=["limits anonymous size.unchecked=1", *WITH_INDEX])
    dns = [pki.store(server, str(n), holder(1)) for n in range(6)]
    for dn in dns[:2]:
        server.admin.delete_s(dn)
    server.modify(dns[2], (ldap.MOD_REPLACE, pki.CERTIFICATE, pki.certificate(2)))
    server.modify(dns[3], (ldap.MOD_DELETE, pki.CERTIFICATE, None))
    server.modify(dns[4], (ldap.MOD_ADD, pki.CERTIFICATE, pki.certificate(3)),
                  (ldap.MOD_DELETE, pki.CERTIFICATE, pki.certificate(1)))
    found = server.connect(None).search_s(SUFFIX, ldap.SCOPE_SUBTREE, by_serial(1), ["1.1"])
    assert [dn for dn, _ in found] == dns[5:]


def test_concurrent_changes_to_one_entry(make_slapd):
    server = make_slapd(database=WITH_INDEX)
    dn = pki.store(server, "a", holder(0))

    def add_and_drop(connection, first):
        for serial in range(first, first + 40):
            connection.modify_s(dn, [(ldap.MOD_ADD, pki.CERTIFICATE, [pki.certificate(serial)])])
            if serial % 2:
                connection.modify_s(dn, [(ldap.MOD_DELETE, pki.CERTIFICATE,
                                          [pki.certificate(serial)])])

    threads = [threading.Thread(target=add_and_drop, args=(server.connect(), 1 + 40 * n))
               for n in range(6)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert [n for n in range(241) if server.dns(by_serial(n))] == list(range(0, 241, 2))


def test_lookups_that_differ_only_in_their_value(make_slapd):
    """A thread gives its last lookup's program the next value, or must find that it cannot."""
    server = make_slapd(globals="threads 2", database=WITH_INDEX)
    for n in 1, 2, 2**70:
        pki.store(server, str(n), holder(n))
    less = certificates(item(SERIAL, "integerOrderingMatch", 2))
    for filter, expected in 30 * [
            (by_serial(1), {1}), (by_serial(2**70), {2**70}), (by_serial("x"), set()),
            (by_serial(2), {2}), (by_serial("2 } x"), set()), (by_serial(3), set()), (less, {1}),
            (f"(|{by_serial(1)}{by_serial(2)})", {1, 2}), (by_serial(2), {2}),
            (by_serial(2).replace("userCertificate", "certificateRevocationList"), set())]:
        assert pki.labels(server, filter) == set(map(str, expected)), filter


def test_built_in_the_background_without_touching_entries(make_slapd):
    server = make_slapd("cn=config", database=["index objectClass eq", *MONITOR], start=False)
    server.slapadd(ldif(SUFFIX, SUFFIX_ENTRY) + many(5000), "-q")
    before = server.slapcat()
    server.start().add(f"olcOverlay=gser,{DATABASE_DN}",
                       {"objectClass": "olcGserConfig", "olcGserIndex": SERIAL_INDEX})
    assert 'does nothing until the database has "index gserKey eq"' in server.log
    assert state(server)["olmGserIndex"] == [f"{SERIAL_INDEX}: needs index gserKey eq"]
    assert counted(server, by_serial(4999)) == ({"4999"}, "Scanned")
    server.modify(DATABASE_DN, (ldap.MOD_ADD, "olcDbIndex", "gserKey eq"))
    assert pki.labels(server, by_serial(4999)) == {"4999"}
    wait_for_indexes(server)
    assert counted(server, by_serial(4999)) == ({"4999"}, "Indexed")
    assert f'index "{SERIAL_INDEX}" is complete' in server.log
    assert server.slapcat() == before


def test_set_up_while_slapds_own_indexer_runs(make_slapd):
    """Without a monitor database, the overlay's entry tells how far it is."""
    server = make_slapd("cn=config", database="index objectClass eq", start=False)
    server.slapadd(ldif(SUFFIX, SUFFIX_ENTRY) + many(5000), "-q")
    server.start().modify(DATABASE_DN, (ldap.MOD_ADD, "olcDbIndex", "gserKey eq"))
    server.add(f"olcOverlay=gser,{DATABASE_DN}",
               {"objectClass": "olcGserConfig", "olcGserIndex": SERIAL_INDEX})

    def is_complete():
        found = server.search("(objectClass=*)", ["olmGserIndex"], base=OVERLAY_DN)
        line = found[OVERLAY_DN]["olmGserIndex"][0].decode()
        assert line.startswith((f"{SERIAL_INDEX}: building", f"{SERIAL_INDEX}: complete"))
        return line.endswith("complete")

    wait_until(is_complete, "the index")
    assert "does nothing" not in server.log
    assert "olmGserIndex" not in server.search("(objectClass=*)", ["+"], OVERLAY_DN)[OVERLAY_DN]


@pytest.mark.parametrize("how", ["stop", "kill"])
def test_build_resumes_and_is_unused_until_complete(make_slapd, how):
    server = make_slapd("cn=config", database=[*OVERLAY, *MONITOR], start=False)
    server.slapadd(ldif(SUFFIX, SUFFIX_ENTRY) + many(60000), "-q")
    indexes = [SERIAL_INDEX + " range", "userCertificate tbsCertificate allComponentsMatch",
               SERIAL_INDEX]
    server.start().modify(OVERLAY_DN, (ldap.MOD_ADD, "olcGserIndex", indexes[1:]))
    wait_until(lambda: "building index" in server.log, "the build to begin")
    assert pki.labels(server, by_serial(59999)) == {"59999"}
    getattr(server, how)()
    begun = server.log.count("needs building")
    server.start()
    pki.store(server, "new", holder(59999))
    assert pki.labels(server, by_serial(59999)) == {"59999", "new"}
    wait_for_indexes(server)
    assert counted(server, by_serial(59999)) == ({"59999", "new"}, "Indexed")
    assert server.log.count("needs building") == begun == 2


def test_a_clean_restart_or_a_crash_rebuilds_nothing(make_slapd):
    server = make_slapd(database=WITH_INDEX)
    pki.store(server, "a", holder(1))
    server.restart()
    pki.store(server, "b", holder(1))
    server.modify(SUFFIX, (ldap.MOD_REPLACE, "description", "not indexed"))
    server.kill()
    assert counted(server.start(), by_serial(1)) == ({"a", "b"}, "Indexed")
    assert "building" not in server.log


@pytest.mark.parametrize("missing", [
    f"overlay gser\ngser-index {SERIAL_INDEX}\n", f"gser-index {SERIAL_INDEX}\n",
    "index gserKey eq\n"])
@pytest.mark.parametrize("writer", ["slapd", "slapadd"])
def test_writes_while_it_was_off_are_found(make_slapd, missing, writer):
    server = make_slapd(database=WITH_INDEX)
    dn = pki.store(server, "changed", holder(1))
    server.stop()
    edit_config(server, missing, "#off\n")
    if writer == "slapd":
        server.start().modify(dn, (ldap.MOD_REPLACE, pki.CERTIFICATE, pki.certificate(2)))
        server.stop()
    else:
        server.slapadd(many(1, first=2))
    edit_config(server, "#off\n", missing)
    expected = {"changed" if writer == "slapd" else "2"}
    assert pki.labels(server.start(), by_serial(2)) == expected
    wait_for_indexes(server)
    assert counted(server, by_serial(2)) == (expected, "Indexed")


def test_overlay_removed_and_added_while_running(make_slapd):
    server = make_slapd("cn=config", database=WITH_INDEX)
    pki.store(server, "a", holder(1))
    server.connect("cn=config").delete_s(OVERLAY_DN)
    pki.store(server, "b", holder(1))
    server.add(f"olcOverlay=gser,{DATABASE_DN}",
               {"objectClass": "olcGserConfig", "olcGserIndex": SERIAL_INDEX})
    assert pki.labels(server, by_serial(1)) == {"a", "b"}
    wait_for_indexes(server)
    assert counted(server, by_serial(1)) == ({"a", "b"}, "Indexed")
    assert "written without the overlay" in server.log


def test_index_removed_and_added_while_running(make_slapd):
    server = make_slapd("cn=config", database=WITH_INDEX)
    pki.store(server, "a", holder(1))
    server.modify(OVERLAY_DN,
                  (ldap.MOD_REPLACE, "olcGserIndex", ["seeAlso * rdnMatch", SERIAL_INDEX]))
    assert counted(server, by_serial(1)) == ({"a"}, "Indexed")
    server.modify(OVERLAY_DN, (ldap.MOD_DELETE, "olcGserIndex", SERIAL_INDEX))
    pki.store(server, "b", holder(1))
    assert counted(server, by_serial(1)) == ({"a", "b"}, "Scanned")
    server.modify(OVERLAY_DN, (ldap.MOD_ADD, "olcGserIndex", SERIAL_INDEX))
    wait_for_indexes(server)
    assert counted(server, by_serial(1)) == ({"a", "b"}, "Indexed")
    assert server.log.count(f'"{SERIAL_INDEX}" needs building') == 1


def test_a_new_attribute_type_rebuilds_an_index_of_names(make_slapd):
    server = make_slapd("cn=config", database=[
        *OVERLAY, "gser-index userCertificate tbsCertificate.subject x500NameMatch", *MONITOR])
    pki.store(server, "a", holder(1, subject=pki.name(("1.3.6.1.4.1.32473.2.9", "Exact"))))
    server.add("cn=code,cn=schema,cn=config", {
        "objectClass": "olcSchemaConfig",
        "olcAttributeTypes": "( 1.3.6.1.4.1.32473.2.9 NAME 'code' EQUALITY caseExactMatch "
                             "SYNTAX 1.3.6.1.4.1.1466.115.121.1.15 )"})
    filter = certificates(item("tbsCertificate.subject", "distinguishedNameMatch", '"code=Exact"'))
    assert pki.labels(server, filter) == {"a"}
    wait_for_indexes(server)
    assert counted(server, filter) == ({"a"}, "Indexed")


# Not -q with -w: slapd 2.5.13 then frees a cursor twice, with or without the module.
@pytest.mark.parametrize("options", [(), ("-q",), ("-w",)])
def test_slapadd_writes_the_keys(make_slapd, config_form, options):
    server = make_slapd(config_form, database=WITH_INDEX, start=False)
    server.slapadd(ldif(SUFFIX, SUFFIX_ENTRY) + many(700), *options)
    server.slapadd(many(3, first=700), *options)
    server.start()
    for serial in 0, 699, 702:
        assert counted(server, by_serial(serial)) == ({str(serial)}, "Indexed")
    assert "building" not in server.log


def test_a_failed_quick_load_leaves_no_wrong_index(make_slapd):
    server = make_slapd(database=WITH_INDEX, start=False)
    twice = ldif(SUFFIX, SUFFIX_ENTRY) + many(1200) + many(1)
    assert server.slapadd(twice, "-q", check=False).returncode != 0
    stored = pki.labels(server.start(), "(cn=*)")
    wait_for_indexes(server)
    assert "900" in stored and counted(server, by_serial(900)) == ({"900"}, "Indexed")


def test_slapmodify_writes_the_keys(make_slapd):
    server = make_slapd(database=WITH_INDEX)
    dn = pki.store(server, "a", holder(1))
    server.stop()
    value = ldif(dn, {pki.CERTIFICATE: pki.certificate(2)}).split("\n")[1]
    server.tool("slapmodify",
                input=f"dn: {dn}\nchangetype: modify\nreplace: {pki.CERTIFICATE}\n{value}\n")
    assert counted(server.start(), by_serial(2)) == ({"a"}, "Indexed")


@pytest.mark.parametrize("options", [(), ("-q",), ("-q", "-t"), ("gserKey",)])
def test_slapindex_builds_the_keys(make_slapd, options):
    server = make_slapd(database=[*OVERLAY, "#index", *MONITOR], start=False)
    server.slapadd(ldif(SUFFIX, SUFFIX_ENTRY) + many(2500), "-q")
    edit_config(server, "#index", f"gser-index {SERIAL_INDEX}")
    server.slapindex(*options)
    assert counted(server.start(), by_serial(2499)) == ({"2499"}, "Indexed")
    assert "building" not in server.log


@pytest.mark.parametrize("directive, value, words", [
    ("Index", "userCertificate tbsCertificate.serial integerMatch",
     'no component "serial"; it has version, serialNumber, signature'),
    ("Index", f"userCertificate {SERIAL} caseIgnoreMatch", "these do: integerMatch"),
    ("Index", f"userCertificate {SERIAL} integerOrderingMatch", "not an equality rule"),
    ("Index", f"userCertificate {EMAIL} caseIgnoreMatch range", "range needs integerMatch"),
    ("Index", f"{SERIAL_INDEX} ranges", "expected range"),
    ("Index", f"{SERIAL_INDEX} substr", "substr needs a rule for text"),
    ("Index", "userCertificate toBeSigned.serialNumber 2.5.13.14", "the same index as"),
    ("Index", "nothing a integerMatch", "no attribute type"),
    ("Index", "entryDN 1 rdnMatch", "computed by slapd"),
    ("Index", "entryCSN 1 integerMatch", "has no ASN.1 type"),
    ("Alias", f"certSerial userCertificate {NOT_AFTER}", "cannot hold a component of type Time"),
    ("Alias", "certSerial userCertificate serialNumber", "it has tbsCertificate"),
    ("Alias", "cn userCertificate tbsCertificate.issuer", "slapd's own"),
])
def test_a_wrong_setting_is_refused(make_slapd, directive, value, words):
    server = make_slapd("cn=config", schema=ALIAS_SCHEMA, database=WITH_INDEX)
    before = server.search("(objectClass=*)", base=OVERLAY_DN)
    with pytest.raises(ldap.LDAPError) as refusal:
        server.modify(OVERLAY_DN, (ldap.MOD_ADD, f"olcGser{directive}", ["seeAlso * rdnMatch"]
                                   * (directive == "Index") + [value]))
    assert words in refusal.value.args[0]["info"]
    assert server.search("(objectClass=*)", base=OVERLAY_DN) == before
    assert state(server)["olmGserIndex"] == [f"{SERIAL_INDEX}: complete"]
    with pytest.raises(SlapdError) as failure:
        make_slapd(schema=ALIAS_SCHEMA, database=[*WITH_INDEX[:4], f"gser-{directive} {value}"])
    assert words in str(failure.value)


def test_needs_mdb(make_slapd):
    with pytest.raises(SlapdError, match="needs an mdb database, not monitor"):
        make_slapd(database=["database monitor", "overlay gser"])
