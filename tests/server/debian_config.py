"""A server with the configuration that Debian's slapd package makes, in a temporary folder."""

import os
from pathlib import Path

import pytest

import harness
from harness import PASSWORD, SUFFIX, SUFFIX_ENTRY

TEMPLATE = Path("/usr/share/slapd/slapd.init.ldif")


def debian_slapd(make_slapd, *edits):
    """Whoever runs the tests has root's place. Edits are (old, new) in the package's LDIF."""
    if harness.PREFIX:
        pytest.skip("this is not Debian's slapd")
    server = make_slapd("cn=config", module=None, start=False)
    text = TEMPLATE.read_text()
    for old, new in [
        *edits, ("@SUFFIX@", SUFFIX), ("@PASSWORD@", PASSWORD),
        ("/var/lib/ldap", f"{server.folder}/data"),
        ("gidNumber=0+uidNumber=0", f"gidNumber={os.getegid()}+uidNumber={os.geteuid()}"),
    ]:
        assert old in text
        text = text.replace(old, new)
    for folder in ("/var/run/slapd", "/run/slapd"):
        text = text.replace(f" {folder}", f" {server.folder}")
    server.config_folder.mkdir()
    server.slapadd(text, "-n", "0")
    server.start().add(SUFFIX, SUFFIX_ENTRY)
    return server
