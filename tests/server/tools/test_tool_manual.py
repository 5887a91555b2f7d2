"""The manual page and the bash completion cover each command and option of the tool."""

import re
import subprocess

import pytest

from harness import TOP
from tool import PROGRAM, gser, run

SCRIPT = """. "$0"; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1))
_gser "$1" "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}"; echo "${COMPREPLY[@]}" """


def completions(*words):
    return set(subprocess.check_output(
        ["bash", "-c", SCRIPT, TOP / "tools/completion/gser", PROGRAM, *words], text=True).split())


def commands():
    return re.findall(r"(?m)^  (\w+) ", gser("--help").partition("Examples")[0])


def test_commands_are_completed():
    assert {"decode", "match", "dn"} < set(commands())
    assert completions("") == {*commands(), "--help", "--version"}
    assert completions("d") == {"decode", "dn"}


def test_each_completed_option_exists_and_is_in_the_manual_page():
    page = re.sub(r"\\f[BIPR]", "", (TOP / "tools/gser.1").read_text()).replace("\\-", "-")
    for command in commands():
        assert re.search(rf"(?m)^\.(BR?|SS) {command}\b", page), command
        for option in completions(command, "-"):
            assert re.search(rf"(?<![\w-]){option}(?![\w-])", page), option
            # Help comes after all options are read; a value must be a file for --asn1.
            run(command, option, "/dev/null", "--help")


@pytest.mark.parametrize("words, expected", [
    (["decode", "--"], "--help --type --asn1 --attribute --file-urls --password-file --indent "
                       "--one-line"),
    (["match", "--e"], "--explain"), (["decode", "--asn1", ""], ""), (["decode", "a"], ""),
    (["paths", "--attribute", "user"], "userCertificate userSMIMECertificate"),
    (["filter", "--type", "=", "T", "--raw", "cA"], "cACertificate"),
    (["filter", "userCertificate", "key"], "keySize keyUsage"),
    (["match", "--explain", "e"], "email expires extKeyUsage"), (["match", "email", "e"], ""),
    (["dn", "n"], "normalize"), (["search", "--format", "=", "c"], "csv"),
    (["search", "--columns", "mail,fi"], "mail,fingerprint"),
])
def test_completions(words, expected):
    assert completions(*words) == set(expected.split())
