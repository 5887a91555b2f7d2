"""A certificate or CRL can be stored, found and deleted whatever its issuer holds."""

import random
import re

import ldap
import ldap.dn
import pytest

import pki
from filters import quoted
from harness import SUFFIX, SUFFIX_ENTRY, TOP, Slapd, escape, extensible, ldif
from name_data import CRL_SCHEMA, X520_NAMES, encode, random_names
from pki import CERTIFICATE, labels, name, store
from stored_data import normal_forms, records

LIST = "issuedList;binary"
INDEXES = ["index userCertificate,issuedList eq"]
UNKNOWN = "1.3.6.1.4.1.32473.9"
PIECES = pki.indefinite(0x0C, pki.octets(b"Two "), pki.octets(b"Pieces"))

# label: (issuer, a string for it, the stored text that docs/names.md defines)
REFUSED_BY_SLAPD = {
    "identifier": (name(("c", "ES"), ("organizationIdentifier", "VATES-Q1")),
                   "2.5.4.97=vates-q1, C=es", "organizationIdentifier=vates-q1,c=es"),
    "identifier-octets": (name(("organizationIdentifier", pki.octets(b"Q2"))),
                          "2.5.4.97=#04025132", "organizationIdentifier=q2"),
    "number": (name(("2.5.4.99", pki.numeric("840"))), "n3=840", "countryCode3n=840"),
    "taxpayer": (name(("1.2.643.3.131.1.1", pki.numeric("0077"))), "INN=0077", "INN=0077"),
    "jurisdiction": (name([("cn", "B"), ("1.3.6.1.4.1.311.60.2.1.3", pki.printable("DE"))]),
                     "jurisdictionC=DE+CN=b", "cn=b+jurisdictionC=de"),
    "unknown": (name((UNKNOWN, 'Say "É"')), f"OID.{UNKNOWN}=say \\\"é\\\"",
                f"{UNKNOWN}=say \\22\\C3\\A9\\22"),
    "unknown-number": (name((UNKNOWN, pki.integer(5))), f"{UNKNOWN}=#020105", f"{UNKNOWN}=#020105"),
    "repeated": (name(("o", "X"), [("ou", "B"), ("ou", "A")]), "ou=b+ou=a,o=x", "ou=a+ou=b,o=x"),
    "country": (name(("c", "USA")), "c=usa", "C=usa"),
    "accents": (name(("c", "USA"), ("o", pki.bmp("Café, S.A."))), 'O="CAFÉ, S.A.";C=USA',
                "o=caf\\C3\\A9\\2C s.a.,C=usa"),
    "address": (name(("emailAddress", pki.utf8("ü@example.com"))), "E=ü@example.com",
                "emailAddress=\\C3\\BC@example.com"),
    "empty-value": (name(("o", "X"), ("cn", "")), "cn=,o=x", "2.5.4.3=,o=x"),
    "not-text": (name(("cn", pki.tlv(0x0C, b"\xff"))), "cn=#0c01ff", "2.5.4.3=#0C01FF"),
    "telephone": (name(("2.5.4.20", "+1 555\u00ad0100")), "telephoneNumber=\\+1 555\u00ad0100",
                  "2.5.4.20=\\+15550100"),
    "pieces": (name(("cn", PIECES)), "cn=two pieces", "cn=two pieces"),
    "indefinite": (pki.sequence(pki.indefinite(0x31, pki.sequence(pki.oid("cn"), pki.utf8("I")))),
                   "cn=i", "cn=i"),
}
OTHERS = {
    "plain": (pki.ISSUER, "cn=example ca,o=example,c=us", "cn=example ca,o=example,c=us"),
    "other-spelling": (name(("st", "Ohio"), ("emailAddress", "a@example.com"), ("cn", "Hi")),
                       "OID.2.5.4.3=#0c024869,E=a@example.com,S=Ohio",
                       "cn=hi,email=a@example.com,st=ohio"),
    "not-ascii": (name(("o", "Türk")), "o=TÜRK", "o=t\\C3\\BCrk"),
    "digits": (name(("2.5.4.24", pki.numeric("12 34")), ("cn", "x" * 99)),
               f"cn={'x' * 99},x121Address=1234", f"cn={'x' * 99},x121Address=1234"),
    "name-in-name": (name(("2.5.4.34", "CN=A"), ("cn", "B")), "cn=b,seeAlso=cn=a",
                     "cn=b,seeAlso=cn\\3Da"),
    "empty-rdns": (name([], ("o", "A"), [], ("cn", "B"), []), "cn=b,o=a", "cn=b,o=a"),
    "no-issuer": (name(), "", ""),
}
ISSUERS = REFUSED_BY_SLAPD | OTHERS


def values_of(issuer):
    return {CERTIFICATE: pki.certificate(300, issuer=issuer), LIST: pki.crl(issuer=issuer)}


def exact_filters(text):
    certificate = f"{{ serialNumber 300, issuer rdnSequence:{quoted(text)} }}"
    crl = f'{{ issuer rdnSequence:{quoted(text)}, thisUpdate "20220101000000Z" }}'
    return [f"(userCertificate={escape(certificate)})", f"(userCertificate=300${escape(text)})",
            extensible("userCertificate", "certificateExactMatch", certificate),
            f"(issuedList={escape(crl)})",
            extensible("issuedList", "certificateListExactMatch", crl)]


def load(server):
    for label, (issuer, _, _) in ISSUERS.items():
        store(server, label, values_of(issuer))
    return server


def add_x520_names(server):
    server.client("ldapadd", "-f", TOP / "schema/x520-names.ldif", dn="cn=config")


@pytest.fixture(scope="module", params=["plain", "indexed", "x520-names", "x520-names later"])
def server(request, make_module_slapd, config_form):
    server = load(make_module_slapd(
        config_form, schema=CRL_SCHEMA + [X520_NAMES] * (request.param == "x520-names"),
        database=INDEXES * (request.param != "plain")))
    if request.param == "x520-names later":
        add_x520_names(server)
    return server


@pytest.mark.parametrize("label", ISSUERS)
def test_found_and_deleted_by_value(server, label):
    issuer, text, _ = ISSUERS[label]
    dn, filters = f"cn={label},{SUFFIX}", exact_filters(text)
    assert [labels(server, each) for each in filters] == [{label}] * len(filters)
    assert server.admin.compare_s(dn, CERTIFICATE, f"300${text}".encode())
    assert not server.admin.compare_s(dn, CERTIFICATE, f"301${text}".encode())
    for attribute, value in values_of(issuer).items():
        with pytest.raises(ldap.TYPE_OR_VALUE_EXISTS):
            server.modify(dn, (ldap.MOD_ADD, attribute, value))
        server.modify(dn, (ldap.MOD_DELETE, attribute, value))
    assert [labels(server, each) for each in filters] == [set()] * len(filters)


@pytest.mark.parametrize("schema", [[], [X520_NAMES]], ids=["stock", "x520-names"])
def test_stored_text_is_pinned(make_slapd, schema):
    server = load(make_slapd(schema=CRL_SCHEMA + schema))
    server.stop()
    certificates, lists = normal_forms(server, CERTIFICATE), normal_forms(server, LIST)
    for issuer, _, text in ISSUERS.values():
        values = values_of(issuer)
        assert certificates[values[CERTIFICATE]].decode() == (
            f"{{ serialNumber '12C'H, issuer rdnSequence:\"{text}\" }}")
        assert lists[values[LIST]].decode() == (
            f'{{ issuer rdnSequence:"{text}", thisUpdate "20220101000000Z" }}')


def test_slapd_alone_refuses_these(make_slapd):
    server = make_slapd(module=None)
    for label, (issuer, _, _) in REFUSED_BY_SLAPD.items():
        with pytest.raises(ldap.INVALID_SYNTAX):
            store(server, label, {CERTIFICATE: pki.certificate(issuer=issuer)})


@pytest.mark.parametrize("issuer", [
    pki.sequence(pki.integer(1)), pki.sequence(pki.set_of(pki.sequence(pki.oid("cn")))),
    pki.sequence(pki.set_of(pki.sequence(pki.utf8("a"), pki.utf8("b")))),
])
def test_an_issuer_that_is_no_name_is_refused(make_slapd, issuer):
    with pytest.raises(ldap.INVALID_SYNTAX):
        store(make_slapd(), "bad", {CERTIFICATE: pki.certificate(issuer=issuer)})


@pytest.mark.parametrize("assertion", [
    "300$nonsense", "300$c=usa,", "x$c=usa", '{ serialNumber 300, issuer rdnSequence:"c=usa }',
    '{ issuer rdnSequence:"c=usa" }', '{ serialNumber 300, issuer rdnSequence:"c=usa", x }', "{",
])
def test_a_malformed_assertion_is_undefined(server, assertion):
    filter = f"(userCertificate={escape(assertion)})"
    assert server.dns(f"(|{filter}(!{filter}))") == set()


def test_bulk_load_and_reindex(make_slapd):
    server = make_slapd(schema=CRL_SCHEMA, database=INDEXES, start=False)
    server.slapadd(ldif(SUFFIX, SUFFIX_ENTRY) + "".join(
        ldif(f"cn={label},{SUFFIX}",
             {"objectClass": ["device", "extensibleObject"], "cn": label, **values_of(issuer)})
        for label, (issuer, _, _) in ISSUERS.items()))
    server.slapindex("-q", "-t")
    server.start()
    for label, (_, text, _) in ISSUERS.items():
        assert all(labels(server, each) == {label} for each in exact_filters(text)), label


def test_random_issuers_are_found(make_slapd):
    server, chance = make_slapd(database="index userCertificate eq"), random.Random(1)
    for serial, rdns in enumerate(random_names(1, 300, ["cn", "o", "2.5.4.97", UNKNOWN])):
        store(server, serial, {CERTIFICATE: pki.certificate(serial, issuer=encode(rdns, chance))})
        text = ldap.dn.dn2str([[(*pair, 1) for pair in pairs[::-1]] for pairs in rdns[::-1]])
        assert labels(server, f"(userCertificate={serial}${escape(text)})") == {str(serial)}, text


def test_any_value_of_any_stock_type_can_be_in_an_issuer(make_slapd):
    server, chance = make_slapd(database="index userCertificate eq"), random.Random(6)
    (schema,) = server.search("(objectClass=*)", ["+"], "cn=Subschema", ldap.SCOPE_BASE).values()
    kinds = [each.split()[1].decode() for each in schema["attributeTypes"]]
    contents = [b"", b" ", b"1 2", b"a$b", b"cn=a", b"\0", b"a\0b", b"\xff", b"\xe2", b"'1'B",
                b"20200101000000Z", b"\0a\0", b"\x07\x80", b"TRUE", b"2.5.4.3"]
    for serial in range(3000):
        kind = chance.choice(kinds)
        value = pki.tlv(chance.choice([2, 3, 4, 12, 18, 19, 20, 22, 28, 30, 48]),
                        chance.choice(contents))
        issuer = name((UNKNOWN, "a"), (kind, value))
        store(server, serial, {CERTIFICATE: pki.certificate(serial, issuer=issuer)})
        filter = f"(userCertificate={serial}${kind}=#{value.hex()},{UNKNOWN}=a)"
        assert labels(server, filter) == {str(serial)}, filter


def test_an_issuer_of_empty_rdns_is_the_empty_name(slapd):
    store(slapd, "a", {CERTIFICATE: pki.certificate(issuer=name([], []))})
    assert labels(slapd, "(userCertificate=1$)") == {"a"}


def test_a_later_naming_attribute_needs_a_reload(make_slapd):
    """The steps that docs/names.md gives."""
    issuer, text, _ = ISSUERS["unknown"]
    before = make_slapd()
    store(before, "a", {CERTIFICATE: pki.certificate(300, issuer=issuer)})
    after = make_slapd(start=False, schema=f"attributetype ( {UNKNOWN} NAME 'motto' SUP name )")
    after.slapadd(before.slapcat())
    assert labels(after.start(), exact_filters(text)[0]) == {"a"}


def stored_by(server, entries):
    """Add what the server takes; give the labels taken."""
    taken = []
    for label, attributes in entries.items():
        try:
            store(server, label, attributes)
            taken.append(label)
        except ldap.INVALID_SYNTAX:
            pass
    server.stop()
    return taken


@pytest.mark.parametrize("source", ["roots", "pkits", "random"])
def test_what_slapd_accepts_is_stored_as_without_the_module(make_slapd, source):
    if source == "random":
        chance, entries = random.Random(2), []
        # With these types, the module writes the issuer's text itself.
        unusual = ["2.5.4.14", "2.5.4.16", "2.5.4.20", "2.5.4.35", "2.5.4.41", "2.5.4.45",
                   "1.3.6.1.4.1.250.1.57", "0.9.2342.19200300.100.1.37"]
        entries += [values_of(name([], ("o", "A"), [], ("cn", "B"), []))]
        entries += [values_of(encode(rdns, chance))
                    for rdns in random_names(7, 600, ["cn", "o", "ou", *unusual])]
        for rdns in random_names(2, 300):
            text = ldap.dn.dn2str([[(*pair, 1) for pair in pairs] for pairs in rdns])
            entries.append({**values_of(encode(rdns, chance)), "seeAlso": text})
    elif source == "roots":
        entries = [{CERTIFICATE: der} for der in pki.system_roots().values()]
    else:
        entries = [{CERTIFICATE: der} for der in pki.pkits("certs").values()]
        entries += [{LIST: der} for der in pki.pkits("crls").values()]
    options = {"schema": CRL_SCHEMA, "database": INDEXES + ["index seeAlso eq"]}
    alone, loaded = make_slapd(module=None, **options), make_slapd(**options)
    taken = stored_by(alone, dict(enumerate(entries)))
    assert len(taken) > len(entries) / 5
    assert stored_by(loaded, {label: entries[label] for label in taken}) == taken
    for attribute in {attribute for entry in entries for attribute in entry}:
        index = attribute.removesuffix(";binary")
        assert normal_forms(loaded, attribute) == normal_forms(alone, attribute) != {}
        assert records(loaded, index) == records(alone, index) != []
    assert records(loaded, "dn2i") == records(alone, "dn2i")


@pytest.mark.parametrize("dn", [
    "OID.2.5.4.3=x", "cn=#0c024869", "1.3.6.1.4.1.1466.0=#04024869,O=Test,C=GB", "ou=a+ou=b",
    "organizationIdentifier=VATES-Q1", "E=a@example.com,S=Ohio", "CN=É  x\\, y+SN=b; O=Z",
])
def test_slapd_treats_its_own_dns_as_before(dn):
    with Slapd(module=None) as alone, Slapd() as loaded:
        before, after = (server.tool("slapdn", dn, check=False) for server in (alone, loaded))
    assert (after.returncode, after.stdout) == (before.returncode, before.stdout)
    assert (before.returncode == 0) == dn.startswith("CN=")


def definitions(text):
    return [" ".join(each.split()) for each in re.findall(r"\( \d.*?SYNTAX \S+ \)", text, re.S)]


def test_both_forms_of_x520_names_agree():
    schema, entry = ((TOP / f"schema/x520-names.{form}").read_text() for form in ("schema", "ldif"))
    assert definitions(schema) == definitions(entry)
    assert len(definitions(schema)) == schema.count("attributetype") > 0


def test_x520_names_has_the_built_in_names():
    table = (TOP / "lib/catalog/attributes.c").read_text()
    built_in = {oid: re.findall(r'"(\w+)"', names)
                for oid, names in re.findall(r'\{"([\d.]+)",[^{]+\{([^}]+)\}', table)}
    for definition in definitions((TOP / "schema/x520-names.schema").read_text()):
        oid, names = re.match(r"\( (\S+) NAME (.*) DESC", definition).groups()
        assert re.findall(r"'(\w+)'", names) == built_in[oid]


@pytest.mark.parametrize("others", [
    "collective corba duaconf dyngroup java misc namedobject openldap pmi", "dsee", "msuser"])
def test_x520_names_clashes_with_no_stock_schema(make_slapd, others):
    includes = [f"include /etc/ldap/schema/{other}.schema" for other in others.split()]
    server = make_slapd(module=None, schema=[*includes, X520_NAMES])
    for label, der in enumerate(pki.system_roots().values()):
        store(server, label, {CERTIFICATE: der})
    assert len(server.dns("(userCertificate=*)")) == len(pki.system_roots())


def test_x520_names_is_safe_without_the_module(make_slapd):
    server = make_slapd(module=None, schema=X520_NAMES)
    for label in "number", "taxpayer", "jurisdiction":
        issuer, _, text = ISSUERS[label]
        store(server, label, {CERTIFICATE: pki.certificate(300, issuer=issuer)})
        assert labels(server, exact_filters(text)[0]) == {label}
