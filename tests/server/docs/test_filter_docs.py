"""The examples and tables of docs/filters.md, names.md and comp-match.md are true."""

import re

import pytest

import generated
import pki
from doc_examples import blocks
from filters import UNDEFINED, extension, found, item, truth
from harness import TOP, escape
from name_data import X520_NAMES
from pki import CERTIFICATE, CRL, labels, store
from stored_data import normal_forms

ISSUER = pki.name(("c", "ES"), ("o", "Café"), ("organizationIdentifier", "VATES-Q1"))


def filters_in(page):
    """Filters are the paragraphs of code blocks that start with ( after any comment."""
    paragraphs = [re.sub(r"^#.*\n", "", each).strip()
                  for block in blocks(page, "") for each in block.split("\n\n")]
    return [each for each in paragraphs if each.startswith("(")]


def tables(page, heading):
    """The tables under a heading. A row is a list of cells, and a cell its code spans or text."""
    section = (TOP / "docs" / page).read_text().split(f"## {heading}\n")[1].split("\n## ")[0]
    return [[[re.findall("`(.*?)`", cell) or cell.strip() for cell in row.split("|")[1:-1]]
             for row in table.splitlines()]
            for table in re.findall(r"^\|-.*\n((?:\|.*\n)+)", section, re.M)]


def load_examples(server):
    """Every example finds "yes" and not "no"."""
    store(server, "yes", {
        CERTIFICATE: pki.certificate(7, issuer=ISSUER, extensions=[
            pki.key_usage("1"), pki.subject_alt_name(pki.upn("Ann@corp.example"))]),
        CRL: pki.crl([pki.revoked(1), pki.revoked(4096)]),
        "member": "cn=Ann,ou=Sales,c=US", "holder": "emailAddress=ann@example.com,st=Ohio"})
    store(server, "no", {
        CERTIFICATE: pki.certificate(
            8, subject=pki.name(("c", "DE")), not_after="310101000000Z", extensions=[
                pki.extension("keyUsage", pki.bits("1")), pki.basic_constraints(),
                pki.subject_alt_name(pki.email("ann@corp.example"))]),
        CRL: pki.crl([pki.revoked(1)]), "member": "cn=Sales,c=US", "holder": "st=Iowa"})
    return server


SCHEMA = [blocks("names.md", "")[0], "include /etc/ldap/schema/pmi.schema"]


@pytest.fixture(scope="module")
def server(make_module_slapd, config_form):
    return load_examples(make_module_slapd(config_form, schema=SCHEMA))


@pytest.mark.parametrize("filter", [*filters_in("filters.md"), *filters_in("names.md"),
                                    *filters_in("comp-match.md")[:-1]])
def test_example(server, filter):
    assert labels(server, filter) == {"yes"}
    assert server.ldapsearch(filter, "1.1").startswith("dn: cn=yes,")


def test_comp_match_configuration(make_slapd, config_form):
    aliases = [
        "attributetype ( 1.3.6.1.4.1.32473.2.8 NAME 'x509CertificateSerial'"
        " EQUALITY integerMatch SYNTAX 1.3.6.1.4.1.1466.115.121.1.27 )",
        "attributetype ( 1.3.6.1.4.1.32473.2.9 NAME 'x509CertificateIssuer'"
        " EQUALITY distinguishedNameMatch SYNTAX 1.3.6.1.4.1.1466.115.121.1.12 )"]
    server = load_examples(make_slapd(config_form, schema=[*SCHEMA, X520_NAMES, *aliases],
                                      database=blocks("comp-match.md", "")[1]))
    for filter in filters_in("comp-match.md"):
        assert labels(server, filter) == {"yes"}


def test_rules_take_their_example_values(server):
    subject = "tbsCertificate.subject"
    components = {
        "INTEGER": "tbsCertificate.serialNumber", "BOOLEAN": extension("basicConstraints", "cA"),
        "OBJECT IDENTIFIER": "signatureAlgorithm.algorithm", "BIT STRING": "signature",
        "OCTET STRING": "tbsCertificate.extensions.1.extnValue",
        "any string": f"{subject}.rdnSequence.*.*.value.(cn)",
        "IA5String": extension("subjectAltName", "*.dNSName"),
        "NumericString": f"{subject}.rdnSequence.*.*.value.(x121Address)",
        "PrintableString": f"{subject}.rdnSequence.*.*.value.(c)",
        "any time": "tbsCertificate.validity.notAfter", "a [name](names.md)": subject,
        "an RDN": f"{subject}.rdnSequence.1", "any type": extension("basicConstraints"),
    }
    for rules, kind, (value,) in tables("filters.md", "Rules")[0]:
        for rule in rules:
            assertion = item(components[kind], rule, value)
            assert truth(server, "no", "userCertificate", assertion) != UNDEFINED, assertion


def test_references_lead_somewhere(make_slapd):
    server = make_slapd(schema=SCHEMA)
    store(server, "all", {
        CERTIFICATE: generated.CERTIFICATES[2:], CRL: generated.CRLS[-3],
        "crossCertificatePair;binary": generated.PAIRS,
        "attributeCertificateAttribute;binary": generated.ATTRIBUTE_CERTIFICATES[1],
        "supportedAlgorithms;binary": pki.supported_algorithm(
            pki.SIGNATURE_ALGORITHM, "1", ["2.5.29.32.0"]),
        "member": "ou=a", "uniqueMember": "ou=a#'1'B"})
    attributes, extensions = tables("filters.md", "Built-in types")
    attributes += [(["userCertificate"], [extension(kind, rest) for rest in references])
                   for (kind,), references in extensions]
    for (attribute,), references in attributes:
        for reference in references:
            assert found(server, attribute, item(reference, "presentMatch")) == {"all"}, reference


def test_descriptors(make_slapd):
    server, (rows,) = make_slapd(), tables("filters.md", "Descriptors")
    for (oid,), _ in rows:
        store(server, oid, {"supportedAlgorithms;binary": pki.sequence(pki.algorithm(oid))})
    for (oid,), descriptors in rows:
        for descriptor in descriptors:
            assertion = item("algorithmIdentifier.algorithm", "objectIdentifierMatch", descriptor)
            assert found(server, "supportedAlgorithms", assertion) == {oid}


def test_synonyms_are_in_the_source():
    source = "".join(file.read_text() for file in (TOP / "lib/asn1").glob("*.c"))
    for kinds, (name,), synonyms in tables("filters.md", "Synonyms")[0]:
        for kind in kinds:
            for synonym in synonyms:
                assert f'{{"{kind}", "{synonym}", "{name}"}}' in source


def test_normal_forms(make_slapd):
    server, (rows,) = make_slapd(schema=SCHEMA), tables("names.md", "The normal form")
    for label, (written, _, _) in enumerate(rows):
        store(server, label, {"holder": written})
    server.stop()
    assert normal_forms(server, "holder") == {
        returned.encode(): normal.encode() for _, (returned,), (normal,) in rows}


def test_stored_issuers(make_slapd):
    server, (rows,) = make_slapd(), tables("names.md", "Issuers")
    issuers = [pki.name([("ou", "B"), ("ou", "A")]), pki.name(("c", "USA")),
               pki.name(("1.3.6.1.4.1.32473.9", 'É"'))]
    certificates = [pki.certificate(issuer=issuer) for issuer in issuers]
    for label, (_, (written,), _) in enumerate(rows):
        store(server, label, {CERTIFICATE: certificates[label]})
        assert labels(server, f"(userCertificate=1${escape(written)})") == {str(label)}
    server.stop()
    forms = normal_forms(server, CERTIFICATE)
    assert [forms[each].decode().split('"')[1] for each in certificates] == [
        stored for _, _, (stored,) in rows]
