"""A time limit, an abandon or a cancel ends a search in the middle of one value."""

import os
from pathlib import Path

import ldap
import pytest

import pki
from harness import SUFFIX, component_filter
from indexing import ALIAS_SCHEMA, MONITOR, item, wait_until

REVOKED = "tbsCertList.revokedCertificates.*"
ENTRIES, ASSERTIONS = 200000, 6000


def serial_is(serial, path=f"{REVOKED}.userCertificate"):
    """Or is below, for a negative one: an `or` of equalities would be looked up in one step."""
    return item(path, "integerOrderingMatch" if serial < 0 else "integerMatch", serial)


def on_crl(assertion):
    return component_filter("certificateRevocationList", assertion)


def any_of(assertions):
    return f"or:{{ {', '.join(assertions)} }}"


# Each is decided only by its last assertion, at the CRL's last entry.
SERIALS = [*range(-ASSERTIONS, 0), ENTRIES - 1]
FILTERS = {
    "one term": on_crl(any_of(map(serial_is, SERIALS))),
    "nested": on_crl(item(REVOKED, "componentFilterMatch",
                          any_of(serial_is(serial, "userCertificate") for serial in SERIALS))),
    "inner not": on_crl("not:" + any_of(map(serial_is, SERIALS))),
    "outer not": f"(&(cn=ca)(!{on_crl(any_of(map(serial_is, SERIALS)))}))",
    "many terms": f"(|{''.join(on_crl(serial_is(serial)) for serial in SERIALS)})",
    "alias": f"(|{''.join(f'(crlRevokedSerial<={serial})' for serial in SERIALS)})",
}
# slapd grows a filter's text term by term, and a sanitizer's realloc copies all of it each time.
LONG_FILTER = pytest.mark.skipif("GSER_SLAPD_PRELOAD" in os.environ, reason="slow in slapd itself")
EACH_FILTER = pytest.mark.parametrize("name", [
    pytest.param(name, marks=[LONG_FILTER] if filter.startswith("(|") else [])
    for name, filter in FILTERS.items()])


@pytest.fixture(scope="module")
def server(make_module_slapd):
    server = make_module_slapd(schema=ALIAS_SCHEMA, database=[
        "overlay gser",
        f"gser-alias crlRevokedSerial certificateRevocationList {REVOKED}.userCertificate",
        *MONITOR])
    date = pki.time("210101000000Z")
    pki.store(server, "ca",
              {pki.CRL: pki.crl([pki.revoked(serial, date) for serial in range(ENTRIES)])})
    return server


def processor_seconds(server):
    fields = Path(f"/proc/{server.process.pid}/stat").read_text().rpartition(")")[2].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


def searches_running(server):
    (counts,) = server.search("(objectClass=*)", ["+"], "cn=Search,cn=Operations,cn=Monitor",
                              ldap.SCOPE_BASE).values()
    return int(counts["monitorOpInitiated"][0]) - int(counts["monitorOpCompleted"][0]) - 1


@pytest.fixture(scope="module")
def tenth_of_the_work(server):
    """In processor time, going by a search with a hundredth of the assertions."""
    before = processor_seconds(server)
    filter = on_crl(any_of(map(serial_is, SERIALS[-ASSERTIONS // 100:])))
    assert pki.labels(server, filter) == {"ca"}
    return 10 * (processor_seconds(server) - before)


@EACH_FILTER
def test_time_limit(server, name):
    # The CRL is the last entry, so slapd has no later one at which to notice the time.
    connection = server.connect()
    connection.set_option(ldap.OPT_TIMELIMIT, 1)
    message = connection.search_ext(SUFFIX, ldap.SCOPE_SUBTREE, FILTERS[name], ["1.1"])
    with pytest.raises(ldap.TIMELIMIT_EXCEEDED):
        connection.result3(message, all=0)  # an entry, if one came first, would be returned


@EACH_FILTER
@pytest.mark.parametrize("how", ["abandon", "cancel", "disconnect"])
def test_client_gives_up(server, tenth_of_the_work, name, how):
    connection, before = server.connect(), processor_seconds(server)
    message = connection.search_ext(SUFFIX, ldap.SCOPE_SUBTREE, FILTERS[name], ["1.1"])
    wait_until(lambda: processor_seconds(server) > before + 0.2, "the search to get going")
    before = processor_seconds(server)
    if how == "abandon":
        connection.abandon(message)
    elif how == "cancel":
        connection.cancel(message)
        with pytest.raises(ldap.CANCELLED):
            connection.result3(message, all=0)
    else:
        connection.unbind_s()
    wait_until(lambda: searches_running(server) == 0, "the search to end")
    assert processor_seconds(server) - before < tenth_of_the_work
