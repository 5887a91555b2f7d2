"""The commands and configuration of the README and the guides work as they are written."""

import os
import re
import subprocess

import pytest

import pki
from doc_examples import blocks, table_rows
from filters import extension
from harness import BUILD, SUFFIX, TOP, component_filter
from indexing import ALIAS_SCHEMA, MONITOR, READY_CONFIG, by_serial, counted, item, state

GUEST = "-x -LLL"


def run(server, script):
    environment = {**os.environ, "LDAPURI": server.uri,
                   "PATH": f"{BUILD}:{BUILD}/tools:{os.environ['PATH']}"}
    return subprocess.run(["bash", "-ec", script], env=environment, check=True, text=True,
                          stdout=subprocess.PIPE).stdout


def found_by(server, script):
    return re.findall(r"^dn: cn=(\w+),", run(server, script), re.M)


def searches_in(page):
    return [block for block in blocks(page, "sh") if f"ldapsearch {GUEST}" in block]


def load_examples(server):
    """Every example finds "yes" and not "no"."""
    weak = pki.certificate(1, not_after="270115000000Z", key=pki.rsa_key(2**2047 - 1),
                           extensions=[pki.subject_alt_name(pki.upn("Ann@corp.example"))])
    sha1 = pki.algorithm("1.2.840.113549.1.1.5", pki.NULL)
    strong = pki.rsa_key(2**2047 + 1)
    pki.store(server, "yes", {
        pki.CERTIFICATE: [weak.replace(pki.SIGNATURE_ALGORITHM, sha1),
                          pki.certificate(2, not_after="250101000000Z", key=strong)],
        pki.CRL: pki.crl(map(pki.revoked, [1, 4096])), "member": f"cn=Ann,ou=Sales,{SUFFIX}"})
    pki.store(server, "no", {
        pki.CERTIFICATE: pki.certificate(3, not_after="270201000000Z", key=strong),
        pki.CRL: pki.crl([pki.revoked(1000)]), "member": f"ou=Sales,ou=Old,{SUFFIX}"})
    return server


def test_own_syntax_becomes_plain_text(make_slapd):
    server = make_slapd(schema=f"include {TOP}/schema/badge.schema")
    dn = pki.store(server, "a", {"badge": "{ id 7 }"})
    stock = make_slapd(module=None, schema=blocks("removing.md", "conf"), start=False)
    stock.slapadd(server.slapcat())
    assert stock.start().search("(badge={ id 7 })", ["badge"]) == {dn: {"badge": [b"{ id 7 }"]}}


@pytest.fixture(scope="module")
def ready(make_module_slapd):
    return load_examples(make_module_slapd(
        schema=[ALIAS_SCHEMA, "include /etc/ldap/schema/msuser.schema"],
        database=[*READY_CONFIG, *blocks("cookbook.md", "conf"), "gser-index member * rdnMatch",
                  *MONITOR]))


@pytest.mark.parametrize("script", searches_in("cookbook.md"))
def test_cookbook(ready, script):
    indexed_before = state(ready)["olmGserIndexed"]
    assert found_by(ready, script) == ["yes"]
    is_unindexed = "Algorithm=" in script
    assert (state(ready)["olmGserIndexed"] == indexed_before) == is_unindexed
    if "mv=" in script:
        assert re.findall(r"serialNumber (\d)", run(ready, script).replace("\n ", "")) == ["1"]


def test_a_servers_names_do_not_hide_those_of_certificates(ready):
    """msuser.schema has an attribute userPrincipalName, and core.schema a class dSA."""
    upn = extension("subjectAltName", "*.otherName.value.(userPrincipalName)")
    filter = component_filter("userCertificate", item(upn, "caseIgnoreMatch", '"ann@corp.example"'))
    assert counted(ready, filter) == ({"yes"}, "Indexed")
    dn = pki.store(ready, "dsa", {
        "supportedAlgorithms;binary": pki.sequence(pki.algorithm("1.2.840.10040.4.1"))})
    assert ready.dns(component_filter("supportedAlgorithms", item(
        "algorithmIdentifier.algorithm", "objectIdentifierMatch", "dsa"))) == {dn}


def test_overlay_page(ready, make_slapd, config_form):
    server = load_examples(make_slapd(config_form, schema=ALIAS_SCHEMA,
                                      database=[*blocks("overlay.md", "conf"), *MONITOR]))
    assert counted(server, by_serial(3)) == ({"no"}, "Indexed")
    assert {name for name, _ in table_rows("indexes.md", "Attribute", "Value")} == {
        name for name in state(server) if name.startswith("olmGser")}
    mistake = component_filter("userCertificate", item("tbsCertificate.serial", "integerMatch", 1))
    answer = server.client("ldapsearch", "-o", "ldif_wrap=no", "-b", SUFFIX, mistake).stdout
    assert blocks("overlay.md", "text")[0].removesuffix("...\n") in answer


def test_manual_page_examples(make_slapd):
    examples = (TOP / "docs/slapo-gser.5").read_text().split(".SH EXAMPLES")[1].replace("\\-", "-")
    config, filters = re.findall(r"^\.nf\n(.*?)^\.fi", examples, re.M | re.S)
    server = make_slapd(schema=ALIAS_SCHEMA, database=[
        "index objectClass,gserKey eq", "overlay gser", config, *MONITOR])
    pki.store(server, "a", {pki.CERTIFICATE: pki.certificate(4096)})
    assert [counted(server, filter) for filter in filters.splitlines()] == [({"a"}, "Indexed")] * 2


@pytest.mark.parametrize("page", [TOP / "README.md", *sorted((TOP / "docs").glob("*.md"))],
                         ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\(([\w./-]*)(?:#([\w-]+))?\)", page.read_text()):
        target = (page.parent / file if file else page).read_text()
        headings = re.findall(r"^#+ (.*)", target, re.M)
        assert not anchor or anchor in [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-")
                                        for heading in headings], (file, anchor)
