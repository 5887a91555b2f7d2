"""scripts/demo loads every root, and its answers are asn1crypto's."""

import base64
import os
import re
import ssl
import subprocess
import tempfile
from collections import Counter
from datetime import datetime, timedelta, timezone
from pathlib import Path

import ldap.dn
from asn1crypto import x509

from harness import SUFFIX, TOP

ROOTS = {file.stem: x509.Certificate.load(ssl.PEM_cert_to_DER_cert(file.read_text()))
         for file in Path("/usr/share/ca-certificates").glob("*/*.crt")}


def run(*command, check=True, **environment):
    others = {name: value for name, value in os.environ.items() if not name.startswith("LDAP")}
    return subprocess.run(command, check=check, stdout=subprocess.PIPE, stderr=subprocess.STDOUT,
                          text=True, env={**others, **environment}).stdout


def names(ldif):
    dns = [base64.b64decode(dn).decode() if colon else dn
           for colon, dn in re.findall(r"^dn:(:?) (.*)", ldif.replace("\n ", ""), re.M)]
    return {ldap.dn.str2dn(dn)[0][0][1] for dn in dns}


def scenes(output):
    """Each command that is shown, and what it printed."""
    return [re.fullmatch(r"[^\n]*\n\$ (.*?)\n(?! {4}component)(.*)", scene, re.S).groups()
            for scene in output.split("\nslapd is still running")[0].split("\n# ")[1:]]


def test_is_brief_loads_every_root_and_cleans_up():
    with tempfile.TemporaryDirectory() as folder:
        output = run(TOP / "scripts/demo", TMPDIR=folder)
        assert os.listdir(folder) == []
    assert f"Loaded {len(ROOTS)} root certificates" in output
    assert len(output.split("\n# ")[0].splitlines()) == 6
    assert names(scenes(output)[3][1]) == {
        name for name, root in ROOTS.items()
        if root.subject.native.get("country_name", "").upper() == "DE"}


def test_failed_step_shows_the_end_of_the_log(tmp_path):
    (tmp_path / "openssl").write_text("#!/bin/sh\necho no keys today >&2; exit 1\n")
    (tmp_path / "openssl").chmod(0o755)
    output = run(TOP / "scripts/demo", check=False, PATH=f"{tmp_path}:{os.environ['PATH']}")
    assert "demo: that failed" in output and output.endswith("no keys today\n")


def test_kept_server_answers_the_printed_commands():
    output = run(TOP / "scripts/demo", "--keep")
    try:
        setting = re.search("^ +(export .*)", output, re.M)[1]
        shown = scenes(output)
        for command, answer in shown:
            assert run("bash", "-c", f"{setting}; {command}", check=False) == answer
        people = ldap.initialize(re.search(r"LDAPURI=(\S+)", setting)[1]).search_s(
            SUFFIX, ldap.SCOPE_SUBTREE, "(userCertificate=*)")
    finally:
        run("bash", "-c", re.search("To stop: +(.*)", output)[1])
    held = sorted(((dn, x509.Certificate.load(value)) for dn, attributes in people
                   for value in attributes["userCertificate;binary"]),
                  key=lambda pair: pair[1].not_valid_after)
    alias, table, counts, _, mistake = (answer for _, answer in shown)
    assert names(alias) == {"carol"} and "certIssuer: CN=Card CA,O=Example" in alias
    limit = datetime.now(timezone.utc) + timedelta(days=30)
    assert [line.split()[:3] for line in table.splitlines()[1:]] == [
        [dn, f"{each.not_valid_after:%Y-%m-%dT%H:%M:%SZ}", str(each.serial_number)]
        for dn, each in held if each.not_valid_after < limit]
    assert [(name, int(count)) for count, name in re.findall(r"(\d+) +CN=(.*?),", counts)] == (
        Counter(each.issuer.native["common_name"] for _, each in held).most_common())
    assert "expected a time" in mistake
