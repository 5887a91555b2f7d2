"""Writes format-1.mdb.gz beside it: a database with version 1 of the keys.

Usage: PYTHONPATH=tests/server /usr/bin/python3 tests/server/overlay/index/format_1.py FOLDER
FOLDER is a built checkout of e7a3e74, whose module and configuration write the database.
"""

import gzip
import sys
from pathlib import Path

import pki
from harness import SUFFIX, SUFFIX_ENTRY, Slapd

DATABASE = Path(__file__).with_name("format-1.mdb.gz")


def certificate(serial, host, not_after):
    return pki.certificate(serial, not_after=not_after, issuer=pki.name(("cn", f"CA {serial % 2}")),
                           extensions=[pki.subject_alt_name(pki.dns(host))])


def write(release):
    entries = {
        "ann": {pki.CERTIFICATE: certificate(16, "ann.sales.example.com", "270115000000Z")},
        "bob": {pki.CERTIFICATE: certificate(19, "bob.lab.example.com", "280115000000Z")},
        # That release stored these two, but could not read them, and gave them no keys.
        "line-end": {
            pki.CERTIFICATE: certificate(17, "end.lab.example.com", "270120000000Z") + b"\n"},
        "padded": {pki.CRL: pki.crl([pki.revoked(17)]) + b"\0\0"}}
    with Slapd(module=release / "build/gser.la",
               schema=f"include {release}/schema/cert-aliases.schema",
               database=["index objectClass eq",
                         f"include {release}/schema/cert-overlay.conf"]) as server:
        server.start().add(SUFFIX, SUFFIX_ENTRY)
        for label, attributes in entries.items():
            pki.store(server, label, attributes)
        assert not server.dns("(|(certSerial=17)(crlRevokedSerial=17))")
        server.stop()
        DATABASE.write_bytes(gzip.compress((server.folder / "data/data.mdb").read_bytes(), mtime=0))


if __name__ == "__main__":
    write(Path(sys.argv[1]).resolve())
