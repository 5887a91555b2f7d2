"""After a crash or a full database, acknowledged writes are there and the indexes are right."""

import math
import re
import subprocess
import threading

import ldap
import pytest

from harness import DATABASE_DN, SUFFIX
from holdings import (EMAIL_INDEX, INDEXED, SERIALS, Holdings, check_answers,
                      check_indexed_answers, entry, stored)
from indexing import (MONITOR, OVERLAY, OVERLAY_DN, SERIAL_INDEX, state, wait_for_indexes,
                      wait_until)

NEW_INDEXES = [f"{SERIAL_INDEX} range", EMAIL_INDEX]
MOST_WRITES = 20000


def kill_during_writes(server, models, is_time):
    """Each model has a writer of its own. Afterwards it is what the restarted server holds."""
    counts, errors = [0] * len(models), []

    def write(number, connection):
        try:
            while counts[number] < MOST_WRITES:
                models[number].write(connection)
                counts[number] += 1
        except ldap.LDAPError as error:
            errors.append(type(error))

    threads = [threading.Thread(target=write, args=(number, server.connect()))
               for number in range(len(models))]
    for thread in threads:
        thread.start()
    try:
        wait_until(lambda: errors or is_time(min(counts)), "the moment to kill")
    finally:
        server.kill()
        for thread in threads:
            thread.join()
    assert errors == [ldap.SERVER_DOWN] * len(models)
    found = stored(server.start())
    for model in models:
        own = {dn: held for dn, held in found.items() if dn.startswith(f"cn={model.prefix}")}
        # The write that was under way may have been committed without an answer.
        if own != model:
            model.accept_attempt()
        assert own == model
    return {dn: held for model in models for dn, held in model.items()}


def test_kill_during_writes(make_slapd):
    server = make_slapd(database=[*INDEXED, *MONITOR])
    models = [Holdings(prefix=prefix) for prefix in "abcd"]
    for turn in range(6):
        written = kill_during_writes(server, models, lambda count: count > 10 + 7 * turn)
        check_indexed_answers(server, written)
    assert "building" not in server.log


def is_building(server):
    return any("building" in line for line in state(server)["olmGserIndex"])


def test_kill_during_a_build_with_writes(make_slapd):
    server = make_slapd("cn=config", database=[*OVERLAY, *MONITOR], start=False)
    loaded = Holdings(prefix="x").load(server, 8000)
    # The writers change entries on both sides of the point that the build has reached.
    models = [Holdings(prefix=f"x{digit}") for digit in (3, 9)]
    for model in models:
        model.update({dn: loaded.pop(dn) for dn in list(loaded)
                      if dn.startswith(f"cn={model.prefix}")})
        model.names_used = 10**6
    server.start()
    for index in NEW_INDEXES:
        server.modify(OVERLAY_DN, (ldap.MOD_ADD, "olcGserIndex", index))
        written = kill_during_writes(server, models, lambda count: count > 0)
    check_answers(server, loaded | written)
    check_indexed_answers(server, loaded | written)
    assert "rebuilding" not in server.log


def set_size(server, size):
    server.modify(DATABASE_DN, (ldap.MOD_REPLACE, "olcDbMaxSize", str(size)))


def bytes_used(server):
    report = subprocess.check_output(["mdb_stat", "-e", server.folder / "data"], text=True)
    return math.prod(int(re.search(rf"{name}: (\d+)", report)[1])
                     for name in ("Page size", "Number of pages used"))


def make_room(server, how):
    set_size(server, 1 << 30)
    if how == "restart":
        server.restart()


@pytest.mark.parametrize("how", ["live", "restart"])
def test_full_during_writes(make_slapd, how):
    server = make_slapd("cn=config", database=["maxsize 600000", *INDEXED, *MONITOR])
    model, refusals = Holdings(), 0
    for _ in range(MOST_WRITES):
        try:
            model.write(server.admin, most_entries=MOST_WRITES)
        except ldap.OTHER:
            refusals += 1
        if refusals == 100:
            break
    assert refusals == 100 and stored(server) == model
    check_indexed_answers(server, model)
    # Opening needs a write of its own, which a full database may refuse.
    check_answers(server.restart(), model)
    make_room(server, how)
    model.write(server.admin, 50)
    assert stored(server) == model
    check_indexed_answers(server, model)


@pytest.mark.parametrize("how", ["live", "restart"])
def test_full_during_a_build(make_slapd, how):
    server = make_slapd("cn=config", database=[*OVERLAY, *MONITOR], start=False)
    model = Holdings().load(server, 6000)
    size = bytes_used(server) + 150000
    set_size(server.start(), size)
    server.modify(OVERLAY_DN, (ldap.MOD_ADD, "olcGserIndex", NEW_INDEXES))
    wait_until(lambda: "MDB_MAP_FULL" in server.log, "the database to fill")
    assert is_building(server)
    check_answers(server, model)
    make_room(server, how)
    model[server.add(f"cn=late,{SUFFIX}", entry(SERIALS[0]))] = {SERIALS[0]}
    wait_for_indexes(server)
    assert stored(server) == model
    check_indexed_answers(server, model)
