"""Every row that gser paths prints works as a condition."""

import re

import pytest

import pki
from harness import component_filter
from tool import badge_options, gser, run

AT_ONCE = 40
OWN = "1.3.6.1.4.1.32473.9"
UNKNOWN_VALUES = [
    pki.utf8("badge-77"), pki.ia5("77"), pki.integer(-77), pki.boolean(True), pki.NULL,
    pki.oid(OWN), pki.octets(b"\1\2"), pki.bits("101"), pki.time("270101000000Z"),
    pki.time("20500101000000Z"), pki.enumerated(3), pki.sequence(pki.integer(1)),
    pki.explicit(3, pki.NULL),
]
AWKWARD_TEXTS = ["Example ", " x", "", '"quoted"', "a\tb\n", r"CORP\1bob", "= x", "...", "{ a }",
                 "'0A'H", "ends in \\", "Zoë\u202e", "#1", "a*b"]

BUILT = {
    "plain": (pki.CERTIFICATE, pki.certificate(-3, key=pki.ec_key(), extensions=[
        pki.basic_constraints(path_length=0), pki.key_usage("101"), pki.ext_key_usage("clientAuth"),
        pki.subject_alt_name(pki.email("a@example.com"), pki.directory_name(pki.SUBJECT),
                             pki.implicit(7, pki.octets(bytes([192, 0, 2, 1])))),
        pki.extension(OWN, pki.NULL)])),
    "unknown": (pki.CERTIFICATE, pki.certificate(extensions=[
        pki.subject_alt_name(*(pki.other_name(OWN, value) for value in UNKNOWN_VALUES))])),
    "awkward": (pki.CERTIFICATE, pki.certificate(
        subject=pki.name(*(("cn", text) for text in AWKWARD_TEXTS if text)),
        extensions=[pki.subject_alt_name(*map(pki.upn, AWKWARD_TEXTS))])),
    "crl": (pki.CRL, pki.crl(
        [pki.revoked(9, extensions=[pki.extension("reasonCode", pki.enumerated(8))])])),
    "holder": ("attributeCertificateAttribute", pki.attribute_certificate()),
}


def conditions_of(row):
    """The row as it stands; and as people write it, unless only GSER can spell its text."""
    reference, value, rules = row.split("\t")
    if rules == "presentMatch":
        return [reference]
    conditions = [f"{reference} is {value}"]
    if value.startswith('"'):
        value = value[1:-1].replace('""', '"')
    elif value == "...":
        return conditions
    if value.strip() and not re.search(r"\\[0-9a-f]{2}", value):
        conditions.append(f"{reference} = {value}")
    return conditions


def filters_for(rows, attribute, options=()):
    """Component filters that together ask for all the rows. --any keeps the conditions apart, so
    that none are asked of the same member; its or then becomes an and."""
    conditions = sorted({condition for row in rows for condition in conditions_of(row)})
    for start in range(0, len(conditions), AT_ONCE):
        text = gser("filter", "--raw", "--any", *options, attribute, ".",
                    *conditions[start:start + AT_ONCE])
        assert text.startswith("or:")
        yield "and:" + text.removeprefix("or:")


@pytest.fixture(scope="module")
def server(make_module_slapd):
    return make_module_slapd()


@pytest.mark.parametrize("label", BUILT)
def test_built_values(server, label):
    attribute, value = BUILT[label]
    rows = gser("paths", input=value).split("\n")
    assert len(rows) > 30
    dn = attribute in (pki.CERTIFICATE, pki.CRL) and pki.store(server, label, {attribute: value})
    for filter in filters_for(rows, attribute):
        run("match", filter, input=value)
        assert not dn or dn in server.dns(component_filter(attribute, filter))


def test_positions_and_own_types(tmp_path):
    options, value = badge_options(tmp_path), "{ id 7, doors { lab, front } }"
    rows = gser("paths", "--positions", *options, input=value).split("\n")
    assert len(rows) == 7
    for row in rows:
        for condition in conditions_of(row):
            run("match", *options, condition, input=value)


@pytest.mark.parametrize("source, attribute", [
    (pki.system_roots, pki.CERTIFICATE), (lambda: pki.pkits("certs"), pki.CERTIFICATE),
    (lambda: pki.pkits("crls"), pki.CRL),
], ids=["roots", "pkits certificates", "pkits crls"])
def test_each_reference_in_real_values(source, attribute):
    values = list(source().values())
    listings = re.split(r"\n# .*\n", gser("paths", input=b"".join(values)))
    assert len(listings) == len(values)
    seen = set()
    for value, listing in zip(values, listings):
        rows = {row.split("\t")[0]: row for row in listing.split("\n")}
        for filter in filters_for([rows[reference] for reference in rows.keys() - seen], attribute):
            run("match", filter, input=value)
        seen |= rows.keys()
    assert len(seen) > 50


@pytest.mark.parametrize("value", ['"badge-78"', "-78", "FALSE", "'0103'H", "1.2.3"])
def test_another_value_of_an_unknown_type_does_not_match(value):
    assert gser("match", f"otherName.value is {value}", input=BUILT["unknown"][1], status=1) == ""
