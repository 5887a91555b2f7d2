"""gser-same-value, and random alias filters against an oracle."""

import os
import random

import ldap
import pytest

import pki
from harness import SHARED, SUFFIX, SUFFIX_ENTRY, ldif
from indexing import (ALIAS_SCHEMA, MONITOR, OVERLAY, OVERLAY_DN, READY_CONFIG, SERIAL, state,
                      wait_for_indexes)
from renewals import ALIASES, INDEXES, NOW, OURS, SAME_VALUE, VALID_FOR_CORP, store_people

SEEDS = range(int(os.environ.get("GSER_DIFFERENTIAL_SEEDS", "1")))


@pytest.fixture(scope="module")
def server(make_module_slapd, config_form):
    return store_people(make_module_slapd(config_form, schema=ALIAS_SCHEMA, database=OURS))


@pytest.mark.parametrize("filter, expected", [
    (VALID_FOR_CORP, {"bob"}),
    (f"(&(certUpn=ann@lab)(certNotAfter>={NOW}))", {"ann"}),
    ("(&(certUpn=ann@corp)(|(certIssuer=cn=New CA)(certIssuer=cn=Other CA)))", set()),
    ("(&(certUpn=ann@corp)(|(certIssuer=cn=Old CA)(certIssuer=cn=Other CA)))", {"ann"}),
    ("(&(certUpn=ann@lab)(!(certIssuer=cn=Old CA)))", {"ann"}),
    ("(&(sn=x)(!(certUpn=ann@corp)))", {"bob", "cat"}),
    ("(&(sn=x)(|(cn=cat)(certSerial=3)))", {"bob", "cat"}),
    (f"(&(sn=x)(!{VALID_FOR_CORP}))", {"ann", "cat"}),
    ("(&(certSerial=1)(certSerial=2))", set()),
    ("(&(!(!(certSerial=1)))(!(!(certSerial=2))))", {"ann"}),
    ("(|(certSerial=1)(certSerial=3))", {"ann", "bob"}),
])
def test_one_value_must_meet_an_and(server, filter, expected):
    assert pki.labels(server, filter) == expected


def test_set_and_cleared_live(make_slapd):
    server = store_people(make_slapd("cn=config", schema=ALIAS_SCHEMA, database=OURS[:-1]))
    assert pki.labels(server, VALID_FOR_CORP) == {"ann", "bob"}
    server.modify(OVERLAY_DN, (ldap.MOD_ADD, "olcGserSameValue", "userCertificate;binary"))
    assert pki.labels(server, VALID_FOR_CORP) == {"bob"}
    assert pki.labels(server.restart(), VALID_FOR_CORP) == {"bob"}
    for value, reason in (("certUpn", "is an alias"), ("nothing", "no attribute type"),
                          ("2.5.4.36", "named already")):
        with pytest.raises(ldap.OTHER, match=reason):
            server.modify(OVERLAY_DN, (ldap.MOD_ADD, "olcGserSameValue", value))
    server.modify(OVERLAY_DN, (ldap.MOD_DELETE, "olcGserSameValue", None))
    assert pki.labels(server, VALID_FOR_CORP) == {"ann", "bob"}


def test_the_reported_case(make_slapd):
    case = SHARED / "cases/renewed.ldif"
    if not case.exists():
        pytest.skip("needs ../shared/cases")
    server = make_slapd(schema=ALIAS_SCHEMA, database=[*READY_CONFIG, SAME_VALUE])
    server.client("ldapadd", "-c", "-f", case, check=False)
    assert server.dns("(certUpn=old@corp.example)") and server.dns("(certSerial=257)")
    assert not server.dns(f"(&(certUpn=old@corp.example)(certNotAfter>={NOW}))")
    assert not server.dns("(&(certIssuer=cn=New CA,o=Example)(certSerial=257))")


# A certificate is a dict of its aliases' values. A filter is a tuple: ("&", ...), ("|", ...),
# ("!", operand) or (attribute, operator, value).

VALUES = {"certSerial": [-300, -1, 0, 1, 2, 127, 128, 2**70], "caNumber": [1, 2, 3],
          "certUpn": ["a@corp", "b@corp", "a@lab", "zoë@lab", "c  c@corp"],
          "certNotAfter": [f"{year}0101000000Z" for year in (2024, 2026, 2027, 2030, 2060)],
          "certIssuer": ["cn=x", "cn=y", "cn=z"], "sn": ["p", "q"]}
SOURCES = {"caNumber": "cACertificate", "sn": None}
CA_SCHEMA = """attributetype ( 1.3.6.1.4.1.32473.2.1 NAME 'caNumber' EQUALITY integerMatch
  ORDERING integerOrderingMatch SYNTAX 1.3.6.1.4.1.1466.115.121.1.27 )"""
HIDDEN_SERIAL = 2


def source_of(attribute):
    return SOURCES.get(attribute, "userCertificate")


def random_entry(chance):
    serials = chance.sample(VALUES["certSerial"], chance.choice([0, 1, 2, 2, 3]))
    return {"sn": chance.choice(VALUES["sn"]),
            "cACertificate": [{"caNumber": [n]}
                              for n in chance.sample(VALUES["caNumber"], chance.randrange(3))],
            "userCertificate": [
                {"certSerial": [serial], "certUpn": chance.sample(VALUES["certUpn"], count),
                 "certNotAfter": [chance.choice(VALUES["certNotAfter"])],
                 "certIssuer": [chance.choice(VALUES["certIssuer"])]}
                for serial in serials for count in [chance.choice([0, 1, 1, 2])]]}


def stored_form(entry):
    return {
        "objectClass": ["device", "extensibleObject"], "sn": entry["sn"],
        "cACertificate;binary": [pki.certificate(ca["caNumber"][0])
                                 for ca in entry["cACertificate"]],
        pki.CERTIFICATE: [
            pki.certificate(card["certSerial"][0], not_after=card["certNotAfter"][0],
                            issuer=pki.name(("cn", card["certIssuer"][0][3:].upper())),
                            extensions=[pki.subject_alt_name(pki.dns("example.com"), *(
                                pki.upn(upn.upper()) for upn in card["certUpn"]))])
            for card in entry["userCertificate"]]}


def random_filter(chance, depth=3):
    kind = chance.choice("tt&&&||!") if depth else "t"
    if kind != "t":
        count = 1 if kind == "!" else chance.choice([1, 2, 2, 3, 4])
        return (kind, *(random_filter(chance, depth - 1) for _ in range(count)))
    attribute = chance.choice([*VALUES, "certSerial", "certNotAfter"])
    value = chance.choice(VALUES[attribute])
    if attribute == "certUpn" and chance.random() < 0.4:
        return attribute, "ends", value[value.index("@"):]
    is_ordered = attribute in ("certSerial", "certNotAfter", "caNumber")
    operators = ["=", "=", "=", "present", *["<=", ">="] * 2 * is_ordered]
    return attribute, chance.choice(operators), value


def text_of(filter):
    if filter[0] in "&|!":
        return f"({filter[0]}{''.join(map(text_of, filter[1:]))})"
    attribute, operator, value = filter
    test = {"present": "=*", "ends": f"=*{value}"}.get(operator, f"{operator}{value}")
    return f"({attribute}{test})"


def plain_sources(filter):
    """The sources of the aliases that stand in it under no "!"."""
    if filter[0] in "&|":
        return set().union(*map(plain_sources, filter[1:]))
    return set() if filter[0] == "!" else {source_of(filter[0])}


def is_true(filter, entry, same_values):
    kind, operands = filter[0], filter[1:]
    if kind == "&":
        for source in plain_sources(filter) & same_values:
            choices = [[value] for value in entry[source]] or [[]]
            return any(is_true(filter, {**entry, source: choice}, same_values - {source})
                       for choice in choices)
    if kind in "&|!":
        truths = [is_true(operand, entry, same_values) for operand in operands]
        return {"&": all(truths), "|": any(truths), "!": not truths[0]}[kind]
    operator, asserted = operands
    values = [entry["sn"]] if kind == "sn" else [
        value for certificate in entry[source_of(kind)] for value in certificate[kind]]
    return any({"=": lambda: value == asserted, "<=": lambda: value <= asserted,
                ">=": lambda: value >= asserted, "present": lambda: True,
                "ends": lambda: value.endswith(asserted)}[operator]() for value in values)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("is_indexed", [False, True], ids=["scanned", "indexed"])
@pytest.mark.parametrize("same_values", [set(), {"userCertificate"},
                                         {"userCertificate", "cACertificate"}], ids=len)
def test_random_filters_give_the_oracles_answers(make_slapd, seed, is_indexed, same_values):
    chance = random.Random(f"{seed} {len(same_values)}")
    entries = {f"e{n}": random_entry(chance) for n in range(50)}
    server = make_slapd(start=False, schema=[ALIAS_SCHEMA, CA_SCHEMA], database=[
        f'access to attrs=userCertificate val.regex="Number .{HIDDEN_SERIAL}.H," by * none',
        "access to * by * read", *OVERLAY, *ALIASES, f"gser-alias caNumber cACertificate {SERIAL}",
        *INDEXES * is_indexed, *(f"gser-same-value {name}" for name in same_values), *MONITOR])
    server.slapadd(ldif(SUFFIX, SUFFIX_ENTRY) + "".join(
        ldif(f"cn={label},{SUFFIX}", stored_form(entry)) for label, entry in entries.items()))
    server.start()
    if is_indexed:
        wait_for_indexes(server)
    as_guest_sees = {label: {**entry, "userCertificate": [
        card for card in entry["userCertificate"] if card["certSerial"] != [HIDDEN_SERIAL]]}
        for label, entry in entries.items()}
    guest, telling = server.connect(None), 0
    for _ in range(300):
        filter = random_filter(chance)
        for connection, visible in (server.admin, entries), (guest, as_guest_sees):
            found = connection.search_s(SUFFIX, ldap.SCOPE_ONELEVEL, text_of(filter), ["1.1"])
            expected = {label for label, entry in visible.items()
                        if is_true(filter, entry, same_values)}
            assert {dn.split(",")[0][3:] for dn, _ in found} == expected, text_of(filter)
        telling += any(is_true(filter, entry, {"userCertificate"}) != is_true(filter, entry, set())
                       for entry in entries.values())
    # Agreement would mean little if the directive changed no answer, or no index were used.
    assert telling > 20
    assert (int(state(server)["olmGserIndexed"][0]) > 100) == is_indexed
