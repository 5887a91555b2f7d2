"""Directories that differ only in what a caller may not see give that caller the same responses."""

import ldap
import pytest
from ldap.controls import SimplePagedResultsControl
from ldap.controls.libldap import AssertionControl, MatchedValuesControl
from ldap.controls.readentry import PostReadControl, PreReadControl
from ldap.controls.sss import SSSRequestControl
from ldap.controls.vlv import VLVRequestControl

import pki
from harness import PASSWORD, SUFFIX, component_filter, extensible
from holdings import INDEXED, SERIAL_ALIAS, below, by_email, certificate
from indexing import ALIAS_SCHEMA, EMAIL, SERIAL, by_serial, item
from own_syntax import attribute, syntax
from responses import compare, response, search

CALLER = f"cn=caller,{SUFFIX}"
LABELS = ["a", "b", "c"]
NAMES = ["*", "+", "certSerial", "certEmail", "badgeId", "gserKey",
         *(f"{name};transfer-gser"
           for name in ("userCertificate", "certSerial", "badge", "seeAlso"))]

# Every entry "open…" is the same in all directories; the others hold the secrets.
ACLS = {
    "attributes": ["access to filter=(!(cn=open*)) attrs=userCertificate,badge,seeAlso by * none"],
    "entries": ["access to filter=(&(objectClass=device)(!(cn=open*))) by * none"],
}
VALUE_ACLS = ['access to attrs=userCertificate val.regex="Number .[1-4].H," by * none',
              'access to attrs=badge val.regex="id [1-4] " by * none',
              'access to attrs=seeAlso val.regex="^cn=[1-4]," by * none']
SECRETS = [{"a": [1], "b": [2], "c": [3]}, {"a": [4, 3], "b": [2, 1], "c": [1]},
           {"a": [4], "b": [4], "c": [4]}, {"a": [], "b": [1], "c": []}]


def holding(numbers):
    return {pki.CERTIFICATE: [certificate(n) for n in numbers],
            "badge": [f"{{ id {n} }}" for n in numbers],
            "seeAlso": [f"cn={n},o=x" for n in numbers]} if numbers else {}


def directories(make_slapd, acls, visible):
    """One for each set of secrets; every entry with secrets also holds the `visible` numbers."""
    servers = []
    for secrets in SECRETS:
        server = make_slapd(modules=["sssvlv"], schema=[
            ALIAS_SCHEMA, "ldapsyntax " + syntax(1, "T ::= SEQUENCE { id INTEGER }"),
            "attributetype " + attribute(1, "badge", rule="allComponentsMatch"),
            "attributetype ( 1.3.6.1.4.1.32473.2.2 NAME 'badgeId' SUP certSerial )"
        ], database=[
            *acls, "access to * by users write by * read", "lastmod off", *INDEXED,
            "gser-index badge id integerMatch range", "gser-index seeAlso * rdnMatch",
            f"gser-alias {SERIAL_ALIAS}", f"gser-alias certEmail userCertificate {EMAIL}",
            "gser-alias badgeId badge id", "overlay sssvlv"])
        server.add(CALLER, {"objectClass": "person", "sn": "x", "userPassword": PASSWORD})
        pki.store(server, "open1", holding([5]))
        for label in LABELS:
            pki.store(server, label, holding(secrets[label] + visible))
        pki.store(server, "open2", holding([6]))
        servers.append(server)
    return servers


@pytest.fixture(scope="module", params=ACLS)
def servers(request, make_module_slapd):
    return directories(make_module_slapd, ACLS[request.param], [])


def terms(n):
    serial, name = item(SERIAL, "integerMatch", n), item("*", "rdnMatch", f'"cn={n}"')
    return [
        by_serial(n), by_email(n), below(n), component_filter("userCertificate", f"not:{serial}"),
        component_filter("badge", item("id", "integerMatch", n)), component_filter("seeAlso", name),
        *(component_filter(typeless, assertion) for typeless in ("", ":dn", "seeAlso:dn")
          for assertion in (serial, name, item("id", "integerMatch", n))),
        extensible("userCertificate", "certificateMatch", f"{{ serialNumber {n} }}"),
        extensible("", "certificateMatch", f"{{ serialNumber {n} }}"),
        extensible("badge", "directoryComponentsMatch", f"{{ id {n} }}"),
        f"(certSerial={n})", f"(certSerial<={n})", f"(badgeId>={n})", f"(certEmail=u{n}@*)",
        f"(certSerial:integerMatch:={n})", f"(:integerMatch:={n})"]


TERMS = [*terms(1), *terms(3), *terms(5), "(certSerial=*)", "(certEmail=*)", "(gserKey=*)",
         extensible("userCertificate", "presentMatch", "NULL"),
         *(component_filter(name, assertion) for name in ("userCertificate", "badge", "")
           for assertion in ("and:{ }", "nonsense", item("nothing", "integerMatch", 1),
                             item("tbsCertificate.extensions.*.extnValue.content",
                                  "integerMatch", '"x"')))]
FILTERS = [*TERMS, *(f"(!{term})" for term in TERMS)]


def check_alike(servers, requests, dn=CALLER):
    """The same for the caller; and not for the administrator, or it would show nothing."""
    callers = [server.connect(dn) for server in servers]
    admins = [server.connect() for server in servers[:2]]
    differing = []
    for name, request in requests.items():
        first, *others = map(request, callers)
        differing += [(name, first, other) for other in others if other != first][:1]
    assert not differing, "\n".join(map(str, differing))
    assert any(request(admins[0]) != request(admins[1]) for request in requests.values())


@pytest.mark.parametrize("dn", [CALLER, None])
def test_filters(servers, dn):
    check_alike(servers, {filter: search(filter) for filter in FILTERS}, dn)
    assert search(by_serial(5))(servers[0].connect(dn))[0] == [(f"cn=open1,{SUFFIX}", {})]


def test_diagnostics(servers):
    # python-ldap drops the text of a successful result.
    for filter in TERMS[-12:]:
        printed = {server.client("ldapsearch", "-b", SUFFIX, filter, "1.1", dn=CALLER).stdout
                   for server in servers}
        assert len(printed) == 1, printed


def test_returned_attributes(servers):
    check_alike(servers, {(name, types_only): search("(cn=*)", [name], attrsonly=types_only)
                          for name in NAMES for types_only in (0, 1)})


def test_matched_values(servers):
    check_alike(servers, {term: search("(cn=*)", NAMES, [MatchedValuesControl(True, f"({term})")])
                          for term in terms(1) if ":dn" not in term})


def test_pages_and_size_limits(servers):
    page = SimplePagedResultsControl(size=1, cookie=b"")
    check_alike(servers, {filter: search(filter, controls=[page]) for filter in FILTERS})
    check_alike(servers, {filter: search(filter, sizelimit=1) for filter in FILTERS})


def test_sorting(servers):
    keys = ["certSerial", "-certSerial", "badgeId", "certEmail:caseIgnoreOrderingMatch"]
    check_alike(servers, {(filter, key): search(filter, NAMES, [SSSRequestControl(True, [key])])
                          for key in keys for filter in ("(cn=*)", below(9), "(certSerial<=9)")})


@pytest.mark.parametrize("filter", ["(cn=*)", "(certSerial<=9)"])
def test_list_view(servers, filter):
    def view(server, offset):
        found = search(filter, controls=[SSSRequestControl(True, ["certSerial"]), VLVRequestControl(
            True, before_count=0, after_count=1, offset=offset, content_count=0)])(
                server.connect(CALLER))
        # The control ends in a context that is an address in the server.
        return found[0], [value[:8] for _, value in found[1]]

    for offset in 1, 2:
        first, *others = (view(server, offset) for server in servers)
        assert others == [first] * len(others)


def test_compare(servers):
    check_alike(servers, {question: compare(*question) for question in (
        (f"cn={label},{SUFFIX}", name, value) for label in LABELS for name, value in (
            ("certSerial", b"1"), ("certSerial", b"3"), ("certSerial", b"x"), ("badgeId", b"1"),
            ("certEmail", b"u1@example.com"), ("badge", b"{ id 1 }"), ("badge", b"{ id x }")))})


def touch(label, *controls):
    return lambda connection: response(connection, connection.modify_ext(
        f"cn={label},{SUFFIX}", [(ldap.MOD_REPLACE, "description", [b"x"])], list(controls)))


def test_assertion_control(servers):
    check_alike(servers, {(label, filter): touch(label, AssertionControl(True, filter))
                          for label in LABELS[:1] for filter in FILTERS})


def test_read_controls(servers):
    check_alike(servers, {(label, name, control): touch(label, control(True, [name]))
                          for label in LABELS for name in NAMES
                          for control in (PostReadControl, PreReadControl)})


def test_single_hidden_values(make_slapd):
    """Aliases and GSER go by each value's ACL. In an extensible filter, slapd does not."""
    servers = directories(make_slapd, VALUE_ACLS, [7])
    check_alike(servers, {
        **{name: search("(cn=*)", [name]) for name in NAMES},
        **{filter: search(filter) for filter in FILTERS if ":=" not in filter},
        "sorted": search("(cn=*)", controls=[SSSRequestControl(True, ["certSerial"])])})
