"""What the tests of gser search and gser expiry share."""

import json
from datetime import datetime, timedelta, timezone

import pki
from harness import SUFFIX, SUFFIX_ENTRY, ldif
from tool import run


def at(server):
    return "-x", "-H", server.uri, "-b", SUFFIX


def search(server, *arguments, **options):
    return run("search", *at(server), *arguments, **options)


def rows(server, *arguments, **options):
    return json.loads(search(server, "--format", "json", *arguments, **options).stdout)


def serials(server, *arguments, **options):
    found = rows(server, "--columns", "serial", *arguments, **options)
    return [int(row["serial"]) for row in found]


def days_from_now(days):
    return (datetime.now(timezone.utc) + timedelta(days=days)).strftime("%Y%m%d%H%M%SZ")


def loaded(make_slapd, entries, **options):
    """A running server with an entry cn=LABEL for each {label: attributes}."""
    server = make_slapd(start=False, **options)
    server.slapadd(ldif(SUFFIX, SUFFIX_ENTRY) + "".join(
        ldif(f"cn={label},{SUFFIX}", {"objectClass": ["device", "extensibleObject"], **attributes})
        for label, attributes in entries.items()), "-q")
    return server.start()


def numbered(count):
    return {f"n{number}": {pki.CERTIFICATE: pki.certificate(number)} for number in range(count)}
