"""Runs the examples in docs/own-syntaxes.md."""

import os
import re
import subprocess

import pytest

from codec import Refused, codec_fixture  # noqa: F401
from doc_examples import blocks, table_rows
from harness import ADMIN, CONFIG_ADMIN, PASSWORD, TOP
from own_syntax import add_holder, attribute

PAGE = "own-syntaxes.md"


def run_session(server, session):
    lines = session.splitlines()
    command = "\n".join(line[2:] for line in lines if line.startswith(("$ ", "> ")))
    identity = CONFIG_ADMIN if "schema/" in command else ADMIN
    command = re.sub(r"^ldap\w+", rf"\g<0> -x -H {server.uri} -D {identity} -w {PASSWORD}", command)
    result = subprocess.run(["bash", "-c", command], cwd=TOP, text=True, capture_output=True,
                            env={**os.environ, "LDAPNOINIT": "1"})
    printed = [line for line in (result.stdout + result.stderr).splitlines() if line]
    assert printed == [line for line in lines if not line.startswith(("$ ", "> "))]


@pytest.mark.parametrize("source", ["LDIF", "page"])
def test_tutorial(make_slapd, config_form, source):
    sessions = blocks(PAGE, "console")
    schema = blocks(PAGE, "schema")[0] if source == "page" else ""
    server = make_slapd(config_form, schema=schema, log_level="stats")
    for session in sessions[1:] if schema else sessions:
        run_session(server, session)
    assert blocks(PAGE, "log")[0] in server.log


def test_page_shows_the_schema_file():
    assert (TOP / "schema/badge.schema").read_text().endswith(blocks(PAGE, "schema")[0])


def test_list_of_lines(make_slapd):
    server = make_slapd(schema=[blocks(PAGE, "schema")[1], "attributetype " + attribute(2, "lock")])
    dn = add_holder(server, "a", lock="{ }")
    assert server.dns("(lock={ code '00'H })") == {dn}


@pytest.mark.parametrize("construct, example", table_rows(PAGE, "Construct", "Example"))
def test_refused_example(codec, construct, example):
    with pytest.raises(Refused, match="supported"):
        codec.load(example, None)
