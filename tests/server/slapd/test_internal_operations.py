"""The operations that the packaged overlays make for themselves lack much that a client's has."""

import hmac
import threading

import ldap
import pytest

import pki
from harness import ADMIN, FOLDER, PASSWORD, SUFFIX, mdb_database
from indexing import ALIAS_SCHEMA, MONITOR, OVERLAY_DN, by_serial, counted, wait_until
from renewals import ALIASES, OURS, VALID_FOR_CORP, card, dn_of, store_people, url

GUARDED = [*OURS, "gser-unique certUpn"]
STACK = {
    "accesslog": ["logdb cn=log", "logops writes", "logold (certUpn=*@lab)",
                  "logpurge 00:00:02 00:00:01"],
    "auditlog": [f"auditlog {FOLDER}/audit/log"],
    "collect": [f"collectinfo {SUFFIX} l"],
    "constraint": [f"constraint_attribute title uri {url('(sn=x)', 'cn')}"],
    "deref": [],
    "dynlist": ["dynlist-attrset groupOfURLs memberURL uniqueMember"],
    "homedir": [f"homedir-regexp ^/home/(.*)$ {FOLDER}/homes/$1"],
    "memberof": ["memberof-refint TRUE"],
    "otp": [],
    "ppolicy": [f'ppolicy_default "{dn_of("policy")}"'],
    "refint": ["refint_attributes seeAlso"],
    "remoteauth": ["remoteauth_dn_attribute owner", "remoteauth_domain_attribute associatedDomain",
                   "remoteauth_tls starttls=no"],
    "retcode": [f'retcode-parent "{dn_of("codes")}"', "retcode-indir on"],
    "seqmod": [],
    "sssvlv": [],
    "syncprov": ["syncprov-checkpoint 1 1", "syncprov-sessionlog 10"],
    "unique": ["unique_uri ldap:///?mail?sub"],
    "valsort": [f"valsort-attr description {SUFFIX} alpha-ascend"],
}


def one_time_password(secret, counter):
    """RFC 4226, section 5.3."""
    digest = hmac.digest(secret, counter.to_bytes(8, "big"), "sha1")
    start = digest[-1] & 15
    return f"{(int.from_bytes(digest[start:start + 4], 'big') & 0x7FFFFFFF) % 10**6:06}"


def read(server, label, name):
    return server.search("(objectClass=*)", [name], base=dn_of(label))[dn_of(label)].get(name)


@pytest.mark.parametrize("place", ["first", "last"])
def test_every_overlay_writes_through_ours(make_slapd, place):
    theirs = [line for name, lines in STACK.items() for line in (f"overlay {name}", *lines)]
    server = make_slapd(
        modules=STACK, schema=[ALIAS_SCHEMA, "include /etc/ldap/schema/dyngroup.schema"],
        backend=[*mdb_database("cn=log", "log"), *GUARDED, "overlay syncprov",
                 *mdb_database(SUFFIX, "data"), f"rootpw {PASSWORD}"],
        database=["lastbind on", *(GUARDED + theirs if place == "first" else theirs + GUARDED),
                  *MONITOR])
    server.add(dn_of("policy"), {"objectClass": ["device", "pwdPolicy"], "pwdLockout": "TRUE",
                                 "pwdAttribute": "userPassword", "pwdMaxFailure": "5"})
    store_people(server, userPassword=PASSWORD)

    with pytest.raises(ldap.INVALID_CREDENTIALS):
        server.connect(dn_of("ann"), "wrong")
    assert read(server, "ann", "pwdFailureTime")
    server.connect(dn_of("ann"))
    assert read(server, "ann", "pwdLastSuccess")
    server.admin.passwd_s(dn_of("ann"), None, "another")
    assert server.admin.search_s("cn=log", ldap.SCOPE_ONELEVEL, "(&(reqType=modify)(reqOld=*))")

    server.add(dn_of("token"), {
        "objectClass": ["device", "oathHOTPParams", "oathHOTPToken"], "oathOTPLength": "6",
        "oathHMACAlgorithm": "1.2.840.113549.2.7", "oathHOTPLookAhead": "3", "oathSecret": "k" * 20,
        "oathHOTPParams": dn_of("token"), "oathHOTPCounter": "0"})
    server.modify(dn_of("cat"), (ldap.MOD_ADD, "objectClass", "oathHOTPUser"),
                  (ldap.MOD_ADD, "oathHOTPToken", dn_of("token")))
    server.connect(dn_of("cat"), PASSWORD + one_time_password(b"k" * 20, 1))
    assert read(server, "token", "oathHOTPCounter") == [b"1"]

    server.add(dn_of("staff"), {"objectClass": "groupOfNames", "member": [dn_of("bob"), ADMIN],
                                "seeAlso": dn_of("bob")})
    server.modify(dn_of("bob"), (ldap.MOD_ADD, "title", "ann"), (ldap.MOD_ADD, "mail", "b@corp"))
    server.admin.rename_s(dn_of("bob"), "cn=rob")
    wait_until(lambda: read(server, "staff", "seeAlso") == [dn_of("rob").encode()], "refint")
    assert read(server, "rob", "memberOf") == [dn_of("staff").encode()]

    wait_until(lambda: not server.admin.search_s(
        "cn=log", ldap.SCOPE_ONELEVEL, f"(&(reqType=add)(reqDN={dn_of('ann')}))"), "the purge")
    assert counted(server.restart(), VALID_FOR_CORP) == ({"rob"}, "Indexed")
    assert "rebuilding" not in server.log


def test_dds_deletes_through_ours(make_slapd):
    """It stands alone: slapd 2.5.13 by itself crashes with it, accesslog and dynlist together."""
    server = make_slapd(modules=["dds"], schema=ALIAS_SCHEMA, database=[
        *GUARDED, "overlay dds", "dds-min-ttl 1", "dds-default-ttl 1", "dds-interval 1", *MONITOR])
    server.add(dn_of("brief"), {"objectClass": ["device", "extensibleObject", "dynamicObject"],
                                pki.CERTIFICATE: card(9, "brief@corp")})
    wait_until(lambda: not server.dns("(cn=brief)"), "dds")
    pki.store(server, "heir", {pki.CERTIFICATE: card(9, "brief@corp")})
    assert counted(server.restart(), "(certUpn=brief@corp)") == ({"heir"}, "Indexed")
    assert "rebuilding" not in server.log


def test_translucent_writes_through_ours(make_slapd):
    remote = store_people(make_slapd())
    server = make_slapd(modules=["back_ldap", "translucent"], schema=ALIAS_SCHEMA, populate=False,
                        database=[*GUARDED, "overlay translucent", f"uri {remote.uri}",
                                  "translucent_local certUpn"])
    server.modify(dn_of("cat"), (ldap.MOD_ADD, pki.CERTIFICATE, card(7, "cat@corp")))
    assert pki.labels(server, "(certUpn=cat@corp)") == {"cat"}
    with pytest.raises(ldap.CONSTRAINT_VIOLATION):
        server.modify(dn_of("bob"), (ldap.MOD_ADD, pki.CERTIFICATE, card(8, "cat@corp")))


def test_pcache_keeps_its_own_database_beside_ours(make_slapd):
    remote = store_people(make_slapd())
    server = make_slapd(
        modules=["back_ldap", "pcache"], schema=ALIAS_SCHEMA, populate=False, log_level="4096",
        backend=[*mdb_database("o=other", "other", "cn=root,o=other"), *GUARDED],
        database=["database ldap", f'suffix "{SUFFIX}"', f'rootdn "{ADMIN}"', f"rootpw {PASSWORD}",
                  f"uri {remote.uri}", "overlay pcache", "pcache mdb 100 1 10 1",
                  "pcacheAttrset 0 cn sn userCertificate", "pcacheTemplate (sn=) 0 60",
                  f"directory {FOLDER}/cache", "dbnosync"])
    wait_until(lambda: server.search("(sn=x)", ["cn"]) and "QUERY ANSWERABLE" in server.log,
               "the cache")
    remote.admin.delete_s(dn_of("cat"))
    assert len(server.search("(sn=x)", ["cn"])) == 3


def test_aliases_change_while_access_is_checked(make_slapd):
    """From 2.6.11, slapd can pause in the search that an ACL's set makes."""
    slow = f'by set="[ldap:///{SUFFIX}?cn?sub?(description=none)] | [always]" read'
    server = make_slapd("cn=config", schema=ALIAS_SCHEMA, database=[
        f"access to attrs=userCertificate,certUpn {slow}", "access to * by * read", *OURS])
    store_people(server)
    for number in range(250):
        pki.store(server, f"filler{number}", {})
    lines = [line.split(" ", 1)[1] for line in ALIASES]
    is_done = threading.Event()

    def churn():
        connection = server.connect("cn=config")
        while not is_done.is_set():
            lines.reverse()
            connection.modify_s(OVERLAY_DN, [
                (ldap.MOD_REPLACE, "olcGserAlias", [line.encode() for line in lines])])

    thread = threading.Thread(target=churn)
    thread.start()
    try:
        guest = server.connect(None)
        for _ in range(60):
            assert guest.search_s(SUFFIX, ldap.SCOPE_SUBTREE, f"(|{VALID_FOR_CORP}{by_serial(2)})",
                                  ["certSerial"]) == [
                (dn_of("ann"), {"certSerial": [b"1", b"2"]}),
                (dn_of("bob"), {"certSerial": [b"3"]})]
        assert thread.is_alive()
    finally:
        is_done.set()
        thread.join()
