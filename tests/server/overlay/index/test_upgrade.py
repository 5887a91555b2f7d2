"""A database that the first release wrote answers rightly at once, and gets new keys by itself."""

import gzip
import os
import struct
import sys

import pytest

import pki
import stored_data
from format_1 import DATABASE
from harness import slapd_release
from indexing import ALIAS_SCHEMA, MONITOR, READY_CONFIG, counted, wait_for_indexes, wait_until

ANSWERS = {
    "(certSerial=16)": {"ann"},
    "(certSerial=17)": {"line-end"},
    "(crlRevokedSerial=17)": {"padded"},
    "(certDnsName=*.lab.example.com)": {"bob", "line-end"},
    "(certIssuer=cn=CA 1)": {"bob", "line-end"},
    "(&(certNotAfter>=20270101000000Z)(certNotAfter<=20270201000000Z))": {"ann", "line-end"},
}


def index_ids(server):
    return {key[:8] for key, _ in stored_data.records(server, "gserKey")} - {bytes(8)}


def test_keys_of_version_1_give_way_to_new_ones(make_slapd):
    machine = sys.byteorder, struct.calcsize("P"), os.sysconf("SC_PAGE_SIZE")
    if machine != ("little", 8, 4096) or slapd_release() >= (2, 7):
        pytest.skip("this LMDB cannot open the file")
    server = make_slapd(start=False, schema=ALIAS_SCHEMA, database=[*READY_CONFIG, *MONITOR])
    (server.folder / "data/data.mdb").write_bytes(gzip.decompress(DATABASE.read_bytes()))
    old_ids, entries = index_ids(server), stored_data.records(server, "id2e")
    assert len(old_ids) == 8
    server.start()
    assert {filter: pki.labels(server, filter) for filter in ANSWERS} == ANSWERS
    wait_for_indexes(server)
    for filter, expected in ANSWERS.items():
        assert counted(server, filter) == (expected, "Indexed")
    wait_until(lambda: not index_ids(server) & old_ids, "the old keys to go")
    # 2.6 writes to a file of 2.5 as it opens it, before any overlay.
    assert ("without the overlay" in server.log) == (slapd_release() >= (2, 6))
    assert stored_data.records(server, "id2e") == entries
