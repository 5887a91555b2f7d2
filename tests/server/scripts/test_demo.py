"""scripts/demo loads every root, and its answers are asn1crypto's."""

import base64
import os
import re
import ssl
import subprocess
import tempfile
from datetime import date
from pathlib import Path

import ldap.dn
from asn1crypto import x509

from harness import TOP

ROOTS = {file.stem: x509.Certificate.load(ssl.PEM_cert_to_DER_cert(file.read_text()))
         for file in Path("/usr/share/ca-certificates").glob("*/*.crt")}
QUESTIONS = [
    lambda root: root.not_valid_after.year < date.today().year + 5,
    lambda root: root.subject.native.get("country_name", "").upper() == "DE",
    lambda root: root.public_key.algorithm == "ec",
    lambda root: root.crl_distribution_points_value is not None,
]


def run(*command, **environment):
    return subprocess.run(command, check=True, capture_output=True, text=True,
                          env={**os.environ, "LDAPNOINIT": "1", **environment}).stdout


def names(ldif):
    dns = [base64.b64decode(dn).decode() if colon else dn
           for colon, dn in re.findall(r"^dn:(:?) (.*)", ldif.replace("\n ", ""), re.M)]
    return {ldap.dn.str2dn(dn)[0][0][1] for dn in dns}


def expected_answers():
    return [{name for name, root in ROOTS.items() if holds(root)} for holds in QUESTIONS]


def test_loads_every_root_answers_and_cleans_up():
    with tempfile.TemporaryDirectory() as folder:
        output = run(TOP / "scripts/demo", TMPDIR=folder)
        assert os.listdir(folder) == []
    assert f"Loaded {len(ROOTS)} root certificates" in output
    for shown, expected in zip(output.split("\n# ")[1:], expected_answers(), strict=True):
        assert f"({len(expected)} found)" in shown
        assert names(shown) <= expected and len(names(shown)) == min(5, len(expected))


def test_kept_server_answers_the_printed_commands():
    output = run(TOP / "scripts/demo", "--keep")
    try:
        commands = re.findall(r"^\$ (ldapsearch .*? 1\.1)$", output, re.M | re.S)
        assert [names(run("sh", "-c", command)) for command in commands] == expected_answers()
    finally:
        run("bash", "-c", re.search("To stop: +(.*)", output)[1])
