"""gser expiry, as a monitoring system sees it."""

import re

import pytest

import pki
from harness import SUFFIX
from indexing import ALIAS_SCHEMA, READY_CONFIG
from searching import at, days_from_now, loaded
from tool import run

WORDS = ["OK", "WARNING", "CRITICAL", "UNKNOWN"]


def ending(serial, days, *rdns, host=None):
    return pki.certificate(serial, not_after=days_from_now(days), subject=pki.name(*rdns),
                           extensions=[pki.subject_alt_name(pki.dns(host))] if host else [])


ENTRIES = {
    "soon": {pki.CERTIFICATE: ending(20, 20, ("cn", "a | b=1\n"))},
    "renewed": {pki.CERTIFICATE: [ending(3, 3, ("cn", "Ann")), ending(1, -9, ("cn", "Ann")),
                                  ending(400, 400, ("cn", "ANN"))]},
    "other": {pki.CERTIFICATE: [ending(10, 10, ("cn", "Ann")), ending(401, 400, ("cn", "B"))]},
    "no subjects": {pki.CERTIFICATE: [ending(11, 11, host="a"), ending(12, 12, host="b"),
                                      ending(402, 400, host="b")]},
    "expired": {pki.CERTIFICATE: ending(2, -1, ("cn", "Old"))},
    "ca": {pki.CRL: pki.crl(next_update=days_from_now(0.25))},
    "endless": {pki.CRL: pki.crl()},
}


@pytest.fixture(scope="module", params=[{"module": None},
                                        {"schema": ALIAS_SCHEMA, "database": READY_CONFIG}],
                ids=["stock", "indexed"])
def server(make_module_slapd, request):
    return loaded(make_module_slapd, ENTRIES, **request.param)


def check(server, *arguments, status):
    """The counts in the performance data, and the lines after the status."""
    text = run("expiry", *at(server), *arguments, status=status).stdout.decode()
    line, *rest = text.splitlines()
    assert line.startswith(f"GSER {WORDS[status]} - ") and "|" not in "".join(rest)
    data = re.findall(r" (critical|warning|expired)=(\d+);\d*;\d*;0", line.partition("|")[2])
    return [int(count) for _, count in data], rest


@pytest.mark.parametrize("arguments, status, counts, listed", [
    (["--warning", "30d", "--critical", "7d"], 2, [1, 4, 2], [3, 10, 11, 12, 20]),
    (["--critical", "2d", "--warning", "2w"], 1, [0, 4, 2], [3, 10, 11, 12]),
    (["--warning", "48h"], 0, [0, 0, 2], []),
    (["--warning", "5"], 1, [0, 1, 2], [3]),
    (["--warning", "1d", "--expired"], 2, [0, 0, 2], [1, 2]),
    (["--unless-renewed"], 1, [0, 3, 1], [10, 11, 20]),
    (["subject.cn = Ann", "serial > 3"], 1, [0, 1, 0], [10]),
    (["--any", "serial = 20", "serial = 400"], 1, [0, 1, 0], [20]),
    (["serial = 400"], 0, [0, 0, 0], []),
])
def test_certificates(server, arguments, status, counts, listed):
    found, lines = check(server, "--columns", "subject,serial", *arguments, status=status)
    assert (found, [int(line.split()[-1]) for line in lines[1:]]) == (counts, listed)


def test_crls(server):
    crls = "--attribute", "certificateRevocationList"
    counts, lines = check(server, *crls, "--warning", "1d", "--critical", "90m", status=1)
    assert counts == [0, 1, 0] and lines[1].startswith(f"cn=ca,{SUFFIX}")
    assert check(server, *crls, "--warning", "5h", status=0) == ([0, 0, 0], [])


@pytest.mark.parametrize("arguments", [
    ["--warning", "soon"], ["--warning", "1d", "--critical", "2d"], ["--nonsense"], ["nonsense"],
    ["--type", "Nonsense"], ["--columns", "nonsense"], ["--attribute", "member"],
    ["-b", f"cn=nobody,{SUFFIX}"], ["-D", "cn=config", "-w", "wrong"],
    ["--attribute", "cACertificate"],
])
def test_what_cannot_be_told_is_unknown(server, arguments):
    assert check(server, *arguments, status=3) == ([], [])


def test_part_of_an_answer_is_unknown_unless_it_is_critical(server):
    assert check(server, "-z", "1", status=3)[0] == [0, 1, 0]
    assert check(server, "-z", "2", status=2)[0] == [1, 1, 1]
