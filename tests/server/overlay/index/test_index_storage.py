"""How the keys lie in LMDB: the stamp and its older format, long lists, and slapadd -q."""

import ctypes
import os
import re
import subprocess
import sys

import pytest
from ldap.controls import SimplePagedResultsControl

import pki
import stored_data
from harness import LMDB_LIBRARY, SUFFIX, SUFFIX_ENTRY, component_filter, ldif
from indexing import (MONITOR, OVERLAY, SERIAL_INDEX, by_serial, counted, holder, item,
                      search_with, wait_for_indexes)

REVOKED = "tbsCertList.revokedCertificates.*.userCertificate"
STAMP, STAMP_OF_FORMAT_1 = b"gserKey\0stamp", bytes(16)


class Bytes(ctypes.Structure):
    _fields_ = [("size", ctypes.c_size_t), ("data", ctypes.c_char_p)]


def stamp_as_format_1(server, age):
    """Move the stamp to where format 1 has it, as of `age` transactions before the last."""
    lmdb = ctypes.CDLL(LMDB_LIBRARY)
    lmdb.mdb_txn_id.restype = ctypes.c_size_t
    env, txn, tables, keys = ctypes.c_void_p(), ctypes.c_void_p(), ctypes.c_uint(), ctypes.c_uint()

    def call(name, *arguments):
        assert getattr(lmdb, f"mdb_{name}")(*(
            ctypes.byref(Bytes(len(argument), argument))
            if isinstance(argument, bytes) and name in ("put", "del") else argument
            for argument in arguments)) == 0, name

    call("env_create", ctypes.byref(env))
    call("env_set_maxdbs", env, 1)
    call("env_open", env, bytes(server.folder / "data"), 0, 0o600)
    call("txn_begin", env, None, 0, ctypes.byref(txn))
    call("dbi_open", txn, None, 0, ctypes.byref(tables))
    call("dbi_open", txn, b"gserKey", 0, ctypes.byref(keys))
    call("del", txn, tables, STAMP, None)
    number = (lmdb.mdb_txn_id(txn) - age).to_bytes(ctypes.sizeof(ctypes.c_ulong), sys.byteorder)
    call("put", txn, keys, STAMP_OF_FORMAT_1, number, 0)
    call("txn_commit", txn)
    lmdb.mdb_env_close(env)


def lmdb_tool(server, name, *arguments):
    return subprocess.run([name, *arguments, server.folder / "data"], check=True, text=True,
                          capture_output=True).stdout


@pytest.mark.parametrize("age", [0, 1])
def test_format_1_is_rebuilt_only_if_it_missed_a_write(make_slapd, age):
    server = make_slapd(database=[*OVERLAY, f"gser-index {SERIAL_INDEX}", *MONITOR])
    pki.store(server, "old", holder(1))
    server.stop()
    stamp_as_format_1(server, age)
    pki.store(server.start(), "new", holder(1))
    wait_for_indexes(server)
    server.kill()
    assert counted(server.start(), by_serial(1)) == ({"old", "new"}, "Indexed")
    assert server.log.count("rebuilding") == server.log.count("needs building") == age
    assert f" {STAMP_OF_FORMAT_1.hex()}\n" not in lmdb_tool(server, "mdb_dump", "-s", "gserKey")


def test_lmdbs_tools_take_the_stamp_for_no_table(make_slapd):
    server = make_slapd(database=[*OVERLAY, f"gser-index {SERIAL_INDEX}"])
    server.stop()
    assert f" {STAMP.hex()}\n" in lmdb_tool(server, "mdb_dump")
    assert re.findall("database=(?!ixck)(.*)", lmdb_tool(server, "mdb_dump", "-a")) == [
        "ad2i", "dn2i", "gserKey", "id2e", "id2v", "objectClass"]


def test_a_key_shared_by_more_entries_than_a_list_holds(make_slapd):
    server = make_slapd(start=False, database=[*OVERLAY, 'gser-index ou "" caseIgnoreMatch',
                                               *MONITOR])
    count, same = 66000, component_filter("ou", 'item:{ rule 2.5.13.2, value "same" }')
    server.slapadd(ldif(SUFFIX, SUFFIX_ENTRY) + "".join(
        f"dn: cn={n},{SUFFIX}\nobjectClass: device\nou: same\n\n" for n in range(count)), "-q")
    server.start().admin.delete_s(f"cn=5,{SUFFIX}")
    # Enough to pass the end of the stored range twice.
    late = {f"late{n}" for n in range(600)}
    for label in late:
        pki.store(server, label, {"ou": "Same"})
    expected = {str(n) for n in range(count) if n != 5} | late
    assert counted(server, same) == (expected, "Indexed")
    dns, answers = search_with(server.admin, same,
                               SimplePagedResultsControl(size=len(expected) + 1, cookie=b""))
    assert len(dns) == len(expected)
    assert not answers[SimplePagedResultsControl.controlType].cookie


@pytest.mark.parametrize("crls, has_folder", [(110, True), (50, False), (56, False)], ids=[
    "through a temporary file", "no file, between transactions", "no file, within one"])
def test_slapadd_with_more_keys_than_it_keeps_in_memory(make_slapd, monkeypatch, tmp_path, crls,
                                                        has_folder):
    server, slow = (make_slapd(start=False, database=[
        *OVERLAY, f"gser-index certificateRevocationList {REVOKED} integerMatch range",
        f"gser-index {SERIAL_INDEX}", *MONITOR]) for _ in range(2))
    crl = pki.crl(map(pki.revoked, range(5000)))  # two keys for each
    entries = ldif(SUFFIX, SUFFIX_ENTRY) + "".join(
        ldif(f"cn={n},{SUFFIX}", {"cn": str(n), **holder(n), pki.CRL: [crl] * (n < crls)})
        for n in range(1200))
    slow.slapadd(entries)
    folder = tmp_path / "spill"
    if has_folder:
        folder.mkdir()
        os.utime(folder, (0, 0))
    with monkeypatch.context() as patch:
        patch.setenv("TMPDIR", str(folder))
        server.slapadd(entries, "-q")
    if has_folder:
        assert folder.stat().st_mtime > 0 and not list(folder.iterdir())
    # Outside the assertion, or pytest would try to show a difference of a million lines.
    has_same_keys = stored_data.records(server, "gserKey") == stored_data.records(slow, "gserKey")
    assert has_same_keys
    server.start()
    for serial in 0, 2500, 4999:
        revoked = component_filter("certificateRevocationList",
                                   item(REVOKED, "integerMatch", serial))
        assert counted(server, revoked) == ({str(n) for n in range(crls)}, "Indexed")
    assert all(server.dns(by_serial(n)) == {f"cn={n},{SUFFIX}"} for n in range(1200))
    assert "building" not in server.log


def test_a_quick_tool_that_is_killed_while_keys_wait_leaves_no_stamp(make_slapd):
    server = make_slapd(database=[*OVERLAY, f"gser-index {SERIAL_INDEX}", *MONITOR])
    old = pki.store(server, "old", holder(1))
    server.stop()
    with server.spawn_tool("slapmodify", "-q", "-v") as tool:
        # The modification commits the entry that was added before it.
        tool.stdin.write(
            ldif(f"cn=new,{SUFFIX}", {"changetype": "add", "cn": "new", **holder(2)})
            + f"dn: {old}\nchangetype: modify\nadd: description\ndescription: x\n\n")
        tool.stdin.flush()
        assert any(line.startswith("modify: ") for line in tool.stderr)
        tool.kill()
    wait_for_indexes(server.start())
    assert counted(server, by_serial(2)) == ({"new"}, "Indexed")
    assert "rebuilding" in server.log


def test_slapadd_leaves_no_copy_of_the_index_on_the_free_list(make_slapd):
    server = make_slapd(start=False, database=[
        *OVERLAY, f"gser-index certificateRevocationList {REVOKED} integerMatch"])
    server.slapadd(ldif(SUFFIX, SUFFIX_ENTRY))
    for half in 0, 1:
        server.slapadd(ldif(f"cn={half},{SUFFIX}", {
            "objectClass": ["device", "extensibleObject"], "cn": str(half),
            pki.CRL: pki.crl(map(pki.revoked, range(half, 60000, 2)))}), "-q")
    free = int(re.search(r"Free pages: (\d+)", lmdb_tool(server, "mdb_stat", "-f"))[1])
    leaves = int(re.search(r"Leaf pages: (\d+)", lmdb_tool(server, "mdb_stat", "-s", "gserKey"))[1])
    assert free < leaves / 10
