"""gser setup, on Debian's configuration and on ones that are older or half finished."""

import re

import ldap
import pytest

import pki
from debian_config import debian_slapd
from harness import BUILD, DATABASE_DN, PASSWORD, SUFFIX, TOP, mdb_database
from indexing import OVERLAY_DN
from tool import run

MODULE = ("--module", str(BUILD / "gser.la"))
RENEWED = [pki.certificate(1, not_after="240101000000Z"), pki.certificate(2)]
ACROSS_CERTIFICATES = "(&(certSerial=1)(certNotAfter>=20270101000000Z))"
SERIAL_TYPE = ("attributetype ( 2.25.12317701447502330132031938212251939384.3.101 NAME 'certSerial'"
               " EQUALITY integerMatch SYNTAX 1.3.6.1.4.1.1466.115.121.1.27 )")


def as_root(server, *arguments, **options):
    return run("setup", "-Y", "EXTERNAL", "-H", server.uri, *MODULE, *arguments, **options)


def as_manager(server, *arguments, **options):
    return run("setup", "-H", server.uri, "-D", "cn=config", "-w", PASSWORD, *MODULE, *arguments,
               **options)


def stored_config(server):
    """With each entry's time of change, so that two are equal only if nothing was written."""
    return server.slapcat("-n", "0")


def without_stamps(config):
    return re.sub(r"^(entryUUID|entryCSN|\w+Timestamp): .*\n", "", config, flags=re.M)


def stored(server, attribute):
    return re.findall(rf"^{attribute}: (.*)", stored_config(server), re.M)


def shipped(directive):
    text = (TOP / "schema/cert-overlay.conf").read_text().replace("\n ", " ")
    return {" ".join(line.split()) for line in re.findall(rf"^{directive} (.*)", text, re.M)}


def test_on_debians_configuration(make_slapd):
    server = debian_slapd(make_slapd)
    pki.store(server, "renewed", {pki.CERTIFICATE: RENEWED})
    data, indexes = server.slapcat(), stored(server, "olcDbIndex")
    first = as_root(server)
    count = len(shipped("gser-index"))
    assert first.stderr == ""
    assert first.stdout.decode().endswith(f"{count} of {count} indexes are complete.\n")
    assert set(stored(server, "olcGserAlias")) == shipped("gser-alias")
    assert set(stored(server, "olcGserIndex")) == shipped("gser-index")
    assert [line for line in re.findall(r" gser: (.*)", server.log)
            if not re.search(r'index ".*"( needs building;| is complete|, at entry)', line)] == []
    for _ in range(2):
        assert pki.labels(server, "(certSerial=1)") == {"renewed"}
        assert pki.labels(server, ACROSS_CERTIFICATES) == set()
        config = stored_config(server)
        assert as_root(server).stdout.startswith(b"Nothing to change.\n")
        assert stored_config(server) == config
        server.restart()

    as_root(server, "--remove")
    assert as_root(server.restart(), "--remove").stdout == b"Nothing to change.\n"
    assert pki.labels(server, "(certSerial=1)") == set()
    assert (stored(server, "olcOverlay"), stored(server, "olcDbIndex")) == ([], indexes)
    assert server.slapcat() == data
    as_root(server)
    assert pki.labels(server, "(certSerial=2)") == {"renewed"}


def test_dry_run_prints_what_a_run_does(make_slapd):
    by_hand, by_tool = (make_slapd("cn=config", module=None) for _ in range(2))
    for arguments in [(), ("--remove",)]:
        before = stored_config(by_hand)
        text = as_manager(by_hand, "--dry-run", *arguments).stdout.decode()
        assert stored_config(by_hand) == before
        by_hand.client("ldapmodify", dn="cn=config", input=text)
        as_manager(by_tool, *arguments)
        assert (without_stamps(stored_config(by_hand)).replace(str(by_hand.folder), "")
                == without_stamps(stored_config(by_tool)).replace(str(by_tool.folder), ""))
    assert as_manager(by_hand, "--dry-run", "--remove").stdout == b"# Nothing to change.\n"


def test_each_half_finished_set_up_is_completed(make_slapd):
    steps = as_manager(make_slapd("cn=config", module=None), "--dry-run").stdout.decode()
    steps = steps.split("\n\n")[:-1]
    assert len(steps) == 5
    for done in (1, 2, 4):
        server = make_slapd("cn=config", module=None)
        server.client("ldapmodify", dn="cn=config", input="\n\n".join(steps[:done]) + "\n")
        assert as_manager(server).stdout.count(b": done\n") == len(steps) - done
        pki.store(server, "a", {pki.CERTIFICATE: pki.certificate(1)})
        assert pki.labels(server.restart(), "(certSerial=1)") == {"a"}


def test_older_set_up_keeps_its_answers_until_asked(make_slapd, tmp_path):
    schema = tmp_path / "cert-aliases.schema"
    schema.write_text(SERIAL_TYPE + "\n")
    server = make_slapd("cn=config", schema=f"include {schema}", database=[
        "index objectClass,gserKey eq", "overlay gser",
        "gser-alias certSerial userCertificate tbsCertificate.serialNumber",
        "gser-index userCertificate toBeSigned.serialNumber integerMatch"])
    pki.store(server, "renewed", {pki.CERTIFICATE: RENEWED})
    assert "--same-value" in as_manager(server).stderr
    assert set(stored(server, "olcGserAlias")) == shipped("gser-alias")
    assert len(stored(server, "olcGserIndex")) == len(shipped("gser-index"))
    assert sum("cert-aliases" in dn for dn in stored(server, "dn")) == 1
    assert pki.labels(server.restart(), ACROSS_CERTIFICATES) == {"renewed"}
    config = stored_config(server)
    assert as_manager(server).stdout.startswith(b"Nothing to change.\n")
    assert stored_config(server) == config
    as_manager(server, "--same-value")
    assert pki.labels(server, ACROSS_CERTIFICATES) == set()
    as_manager(server, "--remove")
    assert stored(server.restart(), "olcDbIndex") == ["objectClass eq"]


def test_what_the_administrator_defined_is_left(make_slapd):
    server = make_slapd("cn=config", schema=[
        SERIAL_TYPE, "attributetype ( 1.3.6.1.4.1.32473.2.9 NAME 'certEmail' SUP name )",
    ], database=["index objectClass pres", "overlay gser",
                 "gser-alias certSerial cACertificate tbsCertificate.serialNumber"])
    pki.store(server, "a", {pki.CERTIFICATE: pki.certificate(1), "certEmail": "stored"})
    said = as_manager(server).stderr
    assert "certEmail is left" in said and "certSerial is left" in said
    assert pki.labels(server.restart(), "(certEmail=stored)") == {"a"}
    assert pki.labels(server, "(certSerial=1)") == set()
    assert pki.labels(server, "(certNotAfter=*)") == {"a"}
    assert stored(server, "olcDbIndex") == ["objectClass pres,eq", "gserKey eq"]


def test_several_databases_and_other_overlays(make_slapd):
    server = make_slapd("cn=config", module=None, modules=["syncprov"], database=[
        "overlay syncprov", *mdb_database("o=Other Place", "other")])
    before = stored_config(server)
    said = as_manager(server, status=2).stderr
    assert f"-b '{SUFFIX}'" in said and "-b 'o=Other Place'" in said
    assert "no mdb database holds" in as_manager(server, "-b", "dc=com", status=2).stderr
    assert stored_config(server) == before
    as_manager(server, "-b", "O=other place")
    as_manager(server, "-b", "ou=People, DC=Example, DC=com")
    assert [dn for dn in stored(server, "dn") if "}gser" in dn] == [
        f"olcOverlay={{1}}gser,{DATABASE_DN}", OVERLAY_DN.replace("{1}", "{2}")]
    as_manager(server, "--remove", "-b", SUFFIX)
    assert stored(server.restart(), "olcOverlay") == ["{0}syncprov", "{0}gser"]


def test_without_a_list_of_modules(make_slapd):
    """As where mdb is built in. A list that this slapd needs is hidden from the tool."""
    server = make_slapd("cn=config", module=None)
    manager = server.connect("cn=config")
    lists = manager.search_s("cn=config", ldap.SCOPE_ONELEVEL, "(objectClass=olcModuleList)")
    if lists:
        server.modify("olcDatabase={0}config,cn=config", (ldap.MOD_REPLACE, "olcAccess", [
            f'to dn.exact="{lists[0][0]}" by * none', "to * by users manage"]))
    as_root(server)
    pki.store(server, "a", {pki.CERTIFICATE: pki.certificate(1)})
    assert len([dn for dn in stored(server, "dn") if "cn=module" in dn]) == len(lists) + 1
    assert pki.labels(server.restart(), "(certSerial=1)") == {"a"}


def test_failures_say_what_to_do_and_change_nothing(make_slapd):
    server = make_slapd("cn=config", module=None)
    before = stored_config(server)
    assert "sudo gser setup" in run("setup", "-x", "-H", server.uri, status=3).stderr
    assert "--module" in as_manager(server, "--module", "/nowhere/gser.la", status=3).stderr
    assert stored_config(server) == before


def test_slapd_conf_is_warned_about(make_slapd):
    assert "only until it stops" in as_manager(make_slapd(module=None)).stderr


@pytest.mark.parametrize("arguments, words", [
    (["-x", "-Y", "EXTERNAL"], "choose one"), (["-w", "a", "-W"], "only one"),
    (["-l", "soon"], "takes a number"), (["extra"], "only options"), (["--pem"], "unknown option"),
])
def test_mistakes(tmp_path, arguments, words):
    nowhere = "ldapi://" + str(tmp_path / "none").replace("/", "%2f")
    assert words in run("setup", "-H", nowhere, *arguments, status=2).stderr
