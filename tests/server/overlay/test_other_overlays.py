"""The overlay beside OpenLDAP's own, as the first of the stack and as the last."""

import ldap
import pytest
from ldap.controls.sss import SSSRequestControl
from ldap.controls.vlv import VLVRequestControl

import pki
from harness import PASSWORD, SUFFIX, component_filter, mdb_database
from holdings import (INDEXED, SERIAL_ALIAS, Holdings, below, check_indexed_answers, entry,
                      holders)
from indexing import (ALIAS_SCHEMA, MONITOR, by_serial, counted, item, pages, search_with,
                      wait_until)

OURS = [*INDEXED, f"gser-alias {SERIAL_ALIAS}"]
DYNAMIC_GROUPS = "include /etc/ldap/schema/dyngroup.schema"
DYNAMIC_MEMBER_OF = "dynlist-attrset groupOfURLs memberURL member+memberOf@groupOfNames"


@pytest.fixture(params=["first", "last"])
def beside(request, make_slapd):
    """Makes a server with our overlay and others, each given as its name and its lines."""
    def make(*, indexes=(), after=(), schema=(), **others):
        ours = [*OURS, *(f"gser-index {index}" for index in indexes)]
        theirs = [line for name, lines in others.items() for line in (f"overlay {name}", *lines)]
        stack = ours + theirs if request.param == "first" else theirs + ours
        return make_slapd(modules=["syncprov", *others], schema=[ALIAS_SCHEMA, *schema],
                          database=[*stack, *after, *MONITOR])
    return make


def naming(attribute, label):
    return component_filter(attribute, item("-1", "rdnMatch", f'"cn={label}"'))


def group(server, label, *members):
    return server.add(f"cn={label},{SUFFIX}", {"objectClass": "groupOfNames", "member": members})


def test_memberof(beside):
    server = beside(memberof=["memberof-refint TRUE"],
                    indexes=["memberOf * rdnMatch", "member * rdnMatch"])
    ann, bob = (pki.store(server, label, entry(1)) for label in ("ann", "bob"))
    staff = group(server, "staff", ann)
    assert counted(server, naming("memberOf", "staff")) == ({"ann"}, "Indexed")
    server.modify(staff, (ldap.MOD_ADD, "member", bob), (ldap.MOD_DELETE, "member", ann))
    assert counted(server, naming("memberOf", "staff")) == ({"bob"}, "Indexed")
    server.admin.rename_s(staff, "cn=crew")
    server.admin.rename_s(bob, "cn=rob")
    assert counted(server, naming("memberOf", "crew")) == ({"rob"}, "Indexed")
    assert counted(server, naming("member", "rob")) == ({"crew"}, "Indexed")
    assert counted(server, f"(&(certSerial=1)(memberOf=cn=crew,{SUFFIX}))") == ({"rob"}, "Indexed")


def test_refint(beside):
    server = beside(refint=["refint_attributes member"], indexes=["member * rdnMatch"])
    ann, bob = (pki.store(server, label, entry(1)) for label in ("ann", "bob"))
    group(server, "staff", ann, bob)
    server.admin.rename_s(ann, "cn=anna")
    server.admin.delete_s(bob)
    wait_until(lambda: server.search("(cn=staff)")[f"cn=staff,{SUFFIX}"]["member"] ==
               [f"cn=anna,{SUFFIX}".encode()], "refint")
    assert counted(server, naming("member", "anna")) == ({"staff"}, "Indexed")
    assert counted(server, naming("member", "bob")) == (set(), "Indexed")


def test_unique(beside):
    serial_1 = by_serial(1).replace(" ", "%20").replace('"', "%22")
    server = beside(unique=[f"unique_uri ldap:///?sn?sub?{serial_1}"])
    pki.store(server, "a", {**entry(1), "sn": "taken"})
    pki.store(server, "b", {**entry(2), "sn": "free"})
    with pytest.raises(ldap.CONSTRAINT_VIOLATION):
        pki.store(server, "c", {**entry(1), "sn": "taken"})
    pki.store(server, "d", {**entry(1), "sn": "free"})
    assert counted(server, by_serial(1)) == ({"a", "d"}, "Indexed")


@pytest.mark.parametrize("filter", [below(3), "(certSerial<=2)"], ids=["component", "alias"])
def test_dynlist(beside, filter):
    server = beside(dynlist=["dynlist-attrset groupOfURLs memberURL member"],
                    schema=[DYNAMIC_GROUPS])
    dns = [pki.store(server, str(n), entry(n)) for n in (1, 2, 3)]
    early = server.add(f"cn=early,{SUFFIX}", {
        "objectClass": "groupOfURLs",
        "memberURL": f"ldap:///{SUFFIX}??sub?{filter.replace(',', '%2C')}"})
    assert server.search("(cn=early)", ["member"])[early]["member"] == [
        dn.encode() for dn in dns[:2]]
    assert [server.admin.compare_s(early, "member", dn.encode()) for dn in dns] == [1, 1, 0]
    assert server.search(filter, ["certSerial"]) == {
        dns[0]: {"certSerial": [b"1"]}, dns[1]: {"certSerial": [b"2"]}}


@pytest.mark.parametrize("filter", [below(3), "(certSerial<=2)"], ids=["component", "alias"])
def test_dynlist_memberof(beside, filter):
    server = beside(dynlist=[DYNAMIC_MEMBER_OF], schema=[DYNAMIC_GROUPS])
    dns = [pki.store(server, str(n), entry(n)) for n in (1, 2, 3)]
    staff = group(server, "staff", *dns[1:])
    assert pki.labels(server, f"(&(memberOf={staff}){filter})") == {"2"}
    assert server.search(filter, ["memberOf"]) == {
        dns[0]: {}, dns[1]: {"memberOf": [staff.encode()]}}


def test_dynlist_shows_no_alias_unasked(make_slapd):
    server = make_slapd(modules=["dynlist"], schema=[ALIAS_SCHEMA, DYNAMIC_GROUPS], database=[
        "access to attrs=userCertificate by * search", "access to * by * read", *OURS,
        "overlay dynlist", DYNAMIC_MEMBER_OF])
    dns = [pki.store(server, str(n), entry(n)) for n in (1, 2, 3)]
    filter = f"(&(memberOf={group(server, 'staff', *dns[1:])})(certSerial<=2))"
    assert "certSerial" not in server.search(filter, ["*", "+"])[dns[1]]
    for names in ["*", "+"], ["certSerial"]:
        ((dn, values),) = server.connect(None).search_s(SUFFIX, ldap.SCOPE_SUBTREE, filter, names)
        assert dn == dns[1] and "certSerial" not in values


@pytest.mark.parametrize("filter", [below(9), "(certSerial<=8)"], ids=["component", "alias"])
@pytest.mark.parametrize("other", [{"dynlist": [DYNAMIC_MEMBER_OF]}, {"rwm": []}], ids=min)
def test_abandon_under_an_overlay_that_replaces_the_filter(beside, other, filter):
    server = beside(**other, schema=[DYNAMIC_GROUPS])
    # More than a socket holds, so the search is still sending when the client gives up.
    dns = [pki.store(server, str(n), {**entry(1), "jpegPhoto": b"\xff\xd8" + bytes(100000)})
           for n in range(30)]
    if "dynlist" in other:
        filter = f"(&(memberOf={group(server, 'staff', *dns)}){filter})"
    for entries_read in 0, 1, 2:
        for how in "abandon", "disconnect":
            connection = server.connect()
            message = connection.search_ext(SUFFIX, ldap.SCOPE_SUBTREE, filter)
            for _ in range(entries_read):
                connection.result3(message, all=0)
            if how == "abandon":
                connection.abandon(message)
                connection.whoami_s()
            connection.unbind_s()
    assert server.dns(filter) == set(dns)


def test_accesslog(beside):
    server = beside(accesslog=["logdb cn=log", "logops all", "logold (objectClass=*)"],
                    after=mdb_database("cn=log", "log"))
    model = Holdings().write(server.admin, 40)
    check_indexed_answers(server, model)
    server.dns("(certSerial=5)")
    logged = server.admin.search_s("cn=log", ldap.SCOPE_ONELEVEL)
    filters = {values["reqFilter"][0].decode() for _, values in logged if "reqFilter" in values}
    assert {by_serial(5), "(certSerial=5)"} <= filters
    assert "gserkey" not in str(logged).lower()


def test_ppolicy(beside):
    server = beside(ppolicy=[f'ppolicy_default "cn=policy,{SUFFIX}"'],
                    indexes=['pwdFailureTime "" generalizedTimeMatch range'])
    server.add(f"cn=policy,{SUFFIX}", {"objectClass": ["device", "pwdPolicy"], "pwdLockout": "TRUE",
                                       "pwdAttribute": "userPassword", "pwdMaxFailure": "5"})
    dn = pki.store(server, "ann", {**entry(1), "userPassword": PASSWORD})
    has_failed = component_filter(
        "pwdFailureTime", 'item:{ rule generalizedTimeOrderingMatch, value "99990101000000Z" }')
    with pytest.raises(ldap.INVALID_CREDENTIALS):
        server.connect(dn, "wrong")
    assert counted(server, has_failed) == ({"ann"}, "Indexed")
    server.connect(dn)
    assert counted(server, has_failed) == (set(), "Indexed")
    server.admin.passwd_s(dn, None, "another")
    assert counted(server, by_serial(1)) == ({"ann"}, "Indexed")
    assert "building" not in server.restart().log


@pytest.mark.parametrize("filter", [below(12), "(certSerial<=11)"], ids=["component", "alias"])
def test_sorted_pages_and_list_views(beside, filter):
    server = beside(sssvlv=[])
    dns = {n: pki.store(server, str(n), entry(n)) for n in (7 * n % 20 for n in range(1, 20))}
    in_order = [dns[n] for n in range(1, 12)]
    by_alias = SSSRequestControl(True, ["certSerial"])
    assert pages(server.connect(), filter) == [dns[n] for n in dns if n < 12]
    assert pages(server.connect(), filter, by_alias) == in_order

    connection = server.connect()
    view = VLVRequestControl(True, before_count=1, after_count=1, offset=5, content_count=0)
    found, answers = search_with(connection, filter, by_alias, view)
    (answer,) = (answer for answer in answers.values() if hasattr(answer, "content_count"))
    assert (found, answer.content_count) == (in_order[3:6], 11)
    view = VLVRequestControl(True, before_count=0, after_count=1, greater_than_or_equal="9")
    assert search_with(server.connect(), filter, by_alias, view)[0] == in_order[8:10]


def test_pages_with_writes_between(beside):
    server = beside()
    steady, changing = Holdings(prefix="s").write(server.admin, 150), Holdings(prefix="c")
    found = pages(server.connect(), below(20), between=lambda: changing.write(server.admin, 2))
    assert len(found) == len(set(found))
    assert {dn for dn in found if dn.startswith("cn=s")} == holders(steady, *range(20))


def test_all_at_once(beside):
    server = beside(memberof=[], refint=["refint_attributes member"], ppolicy=[], sssvlv=[],
                    unique=["unique_uri ldap:///?cn?sub"], accesslog=["logdb cn=log"],
                    dynlist=["dynlist-attrset groupOfURLs memberURL"],
                    schema=[DYNAMIC_GROUPS],
                    after=["overlay syncprov", *mdb_database("cn=log", "log")])
    model = Holdings().write(server.admin, 20)
    group(server, "staff", *model)
    check_indexed_answers(server, model.write(server.admin, 100))
    check_indexed_answers(server.restart(), model)
    assert "building" not in server.log
