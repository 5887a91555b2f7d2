"""The README's first screen, the guide and the way back work as they are written."""

import os
import re
import subprocess

import ldap

import pki
from debian_config import debian_slapd
from doc_examples import blocks
from harness import BUILD, SUFFIX, TOP
from indexing import MONITOR, edit_config, state, wait_for_indexes

GUIDE = "getting-started.md"
ACROSS_CERTIFICATES = "(&(certSerial=1)(certNotAfter>=20270101000000Z))"


def as_built(text):
    """The text with the installed files' places changed to the checkout's."""
    return re.sub(r" (/usr/lib/ldap/)?gser\.la", f" {BUILD}/gser.la",
                  text.replace("/usr/share/slapd-gser", str(TOP)))


def run(server, script):
    """Run a block on this server, whichever it names."""
    script = re.sub(r" -H \S+", "", as_built(script).replace("sudo ", ""))
    environment = {**os.environ, "LDAPURI": server.uri,
                   "PATH": f"{BUILD}/tools:{os.environ['PATH']}"}
    environment.pop("LDAPNOINIT", None)
    return subprocess.run(["bash", "-ec", script], env=environment, check=True, text=True,
                          stdout=subprocess.PIPE).stdout


def blocks_with(page, words):
    return [block for block in blocks(page, "sh") if re.search(words, block, re.M)]


def searches(page=GUIDE):
    return blocks_with(page, "^(ldapsearch|gser search) ")


def found(server, page=GUIDE):
    return [re.findall(r"^(?:dn: )?cn=(\w+),", run(server, block), re.M)
            for block in searches(page)]


def with_people(server):
    address = pki.subject_alt_name(pki.email("alice@example.com"))
    pki.store(server, "alice", {pki.CERTIFICATE: [
        pki.certificate(1, not_after="240101000000Z", extensions=[address]),
        pki.certificate(2, not_after="20990101000000Z")]})
    pki.store(server, "bob", {pki.CERTIFICATE: pki.certificate(3, not_after="20990101000000Z")})
    return server


def debian_with_people(make_slapd):
    return with_people(debian_slapd(make_slapd, ("olcModulePath: ", f"olcModulePath: {BUILD}:")))


def assert_is_set_up(server):
    for _ in range(2):
        assert found(server) == [["alice"]] * 3
        assert pki.labels(server, ACROSS_CERTIFICATES) == set()
        server.restart()


def test_with_the_tool_and_back(make_slapd):
    server = debian_with_people(make_slapd)
    before = server.slapcat()
    assert found(server) == [["alice"], [], []]
    run(server, *blocks_with(GUIDE, "gser setup"))
    assert_is_set_up(server)
    assert found(server, "../README.md") == [["alice"]] * len(searches("../README.md"))
    run(server, *blocks_with("removing.md", "gser setup"))
    assert found(server.restart()) == [["alice"], [], ["alice"]]
    assert server.slapcat() == before


def test_with_ldif(make_slapd):
    server = debian_with_people(make_slapd)
    load, same_value = (f"ldapmodify -Y EXTERNAL <<'END'\n{block}END"
                        for block in blocks(GUIDE, "ldif"))
    run(server, load)
    assert found(server) == [["alice"], [], ["alice"]]
    run(server, *blocks_with(GUIDE, "cert-overlay.ldif"))
    run(server, same_value)
    assert_is_set_up(server)
    assert "gserKey" not in server.log
    assert run(server, "gser setup -Y EXTERNAL --dry-run") == "# Nothing to change.\n"


def test_slapd_conf_and_dropping_the_module_without_a_reload(make_slapd):
    early, late = as_built(*blocks(GUIDE, "conf")).split("database mdb\n")
    server = with_people(make_slapd(module=None, schema=early, database=[late, *MONITOR]))
    assert_is_set_up(server)
    wait_for_indexes(server)
    for block in searches():
        before = state(server)["olmGserIndexed"]
        run(server, block)
        assert state(server)["olmGserIndexed"] != before
    before = server.search("(cn=*)")
    server.stop()
    edit_config(server, early, "")
    edit_config(server, late, "index objectClass eq\n")
    assert server.start().search("(cn=*)") == before
    server.modify(f"cn=alice,{SUFFIX}", (ldap.MOD_DELETE, pki.CERTIFICATE, None))
    assert pki.labels(server, "(userCertificate=*)") == {"bob"}
