"""Many clients at once, while the configuration keeps changing. GSER_SOAK_SECONDS makes it longer.
"""

import itertools
import os
import re
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import ldap

from harness import SUFFIX, component_filter
from holdings import (EMAIL_INDEX, SERIAL_ALIAS, SERIALS, Holdings, check_indexed_answers, holders,
                      stored)
from indexing import (ALIAS_SCHEMA, EMAIL, MONITOR, OVERLAY, OVERLAY_DN, SERIAL, SERIAL_INDEX, item,
                      state)
from own_syntax import attribute, syntax

SECONDS = float(os.environ.get("GSER_SOAK_SECONDS", "20"))
CLIENTS = 32
MOST_ROUNDS = 10**6
# Under a sanitizer or valgrind, freed memory is held back.
IS_MEMORY_REAL = not {"GSER_SLAPD_PRELOAD", "GSER_SLAPD_PREFIX"} & os.environ.keys()


def questions(serial, unused):
    """Filters with the serials that they match. No certificate has the serial `unused`."""
    def either(first):
        return component_filter(
            "userCertificate", f"or:{{ {first}, {item(SERIAL, 'integerMatch', unused)} }}")

    return [(either(item(SERIAL, "integerMatch", serial)), [serial]),
            (either(item(SERIAL, "integerOrderingMatch", serial)), range(serial)),
            (either(item(EMAIL, "caseIgnoreMatch", f'"U{serial}@example.com"')), [serial]),
            (f"(|(certSerial={serial})(certSerial={unused}))", [serial])]


def run_client(connection, model, numbers, deadline):
    """Each client alone writes under its base, so it knows every answer there."""
    def find(filter):
        return {dn for dn, _ in connection.search_s(model.base, ldap.SCOPE_ONELEVEL, filter,
                                                    ["certSerial", "certEmail"])}

    for rounds in range(MOST_ROUNDS):
        if time.monotonic() > deadline:
            break
        model.write(connection, most_entries=12)
        serial, unused = model.chance.choice(SERIALS), next(numbers)
        for filter, serials in questions(serial, unused):
            assert find(filter) == holders(model, *serials), filter
        # This alias comes and goes.
        assert find(f"(|(certEmail=u{serial}@example.com)(certEmail={unused}))") in (
            holders(model, serial), set())
    return rounds


def change_configuration(server, schema_dn, deadline):
    settings = [(OVERLAY_DN, "olcGserIndex", f"{SERIAL_INDEX} range"),
                (OVERLAY_DN, "olcGserAlias", f"certEmail userCertificate {EMAIL}"),
                (OVERLAY_DN, "olcGserIndex", EMAIL_INDEX),
                (schema_dn, "olcLdapSyntaxes", syntax(1, "T ::= SEQUENCE { id INTEGER }")),
                (schema_dn, "olcAttributeTypes", attribute(1, "thing")),
                (OVERLAY_DN, "olcGserIndex", "thing id integerMatch")]
    for rounds in range(MOST_ROUNDS):
        for operation, order in (ldap.MOD_ADD, settings), (ldap.MOD_DELETE, settings[::-1]):
            for dn, name, value in order:
                if operation == ldap.MOD_DELETE:
                    (values,) = server.search("(objectClass=*)", [name], dn,
                                              ldap.SCOPE_BASE).values()
                    value = values[name][-1]
                server.modify(dn, (operation, name, value))
                time.sleep(0.05)
            if operation == ldap.MOD_ADD and time.monotonic() > deadline:
                return rounds


def anonymous_memory(server):
    status = Path(f"/proc/{server.process.pid}/status").read_text()
    return int(re.search(r"RssAnon:\s*(\d+) kB", status)[1]) << 10


def test_soak(make_slapd):
    server = make_slapd("cn=config", schema=ALIAS_SCHEMA, globals="threads 8",
                        database=[*OVERLAY, f"gser-alias {SERIAL_ALIAS}", *MONITOR])
    server.add("cn=things,cn=schema,cn=config", {"objectClass": "olcSchemaConfig"})
    (schema_dn,) = server.dns("(cn=*things)", base="cn=config")
    models = [Holdings(server.add(f"ou={n},{SUFFIX}", {"objectClass": "organizationalUnit"}),
                       f"c{n}-") for n in range(CLIENTS)]
    numbers, deadline, memory = itertools.count(1000), time.monotonic() + SECONDS, []
    with ThreadPoolExecutor(CLIENTS + 1) as pool:
        clients = [pool.submit(run_client, server.connect(), model, numbers, deadline)
                   for model in models]
        changer = pool.submit(change_configuration, server, schema_dn, deadline)
        for _ in range(10):
            time.sleep(SECONDS / 10)
            memory.append(anonymous_memory(server))
    rounds, changes = [client.result() for client in clients], changer.result()
    print(f"{sum(rounds)} rounds of a write and five searches, {changes} rounds of settings, "
          f"RssAnon in KiB: {[size >> 10 for size in memory]}")
    assert min(rounds) > 0
    assert all(int(state(server)[f"olmGser{how}"][0]) for how in ("Indexed", "Scanned"))

    everything = {dn: held for model in models for dn, held in model.items()}
    assert stored(server) == everything
    check_indexed_answers(server, everything)
    if IS_MEMORY_REAL:
        # The first half lets each thread fill its caches. slapd keeps each deleted attribute type.
        assert memory[-1] - memory[4] < (2 << 20) + 2048 * changes
