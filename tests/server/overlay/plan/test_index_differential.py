"""A search returns the same entries with and without an index, for every identity.

Two servers get the same random writes and ACLs. Both have the aliases; one has the indexes.
"""

import os
import random

import ldap
import pytest

import pki
from harness import ADMIN, PASSWORD, SUFFIX, component_filter, escape, extensible
from indexing import (ALIAS_SCHEMA, ALT_NAMES, EMAIL, MONITOR, NOT_AFTER, OVERLAY, SERIAL, item,
                      state, wait_for_indexes)

SEEDS = range(int(os.environ.get("GSER_DIFFERENTIAL_SEEDS", "4")))
SERIALS = [0, 1, 2, 3, -1, -129, 127, 128, 255, 256, 2**47, 2**48, 2**64, 2**64 + 1, -2**70, 2**159]
TIMES = ["19500101000000", "19991231235959", "20270101000000", "20270101000001", "20270101235959",
         "20270102000000", "20270103000000", "20300615120000", "20491231235959", "20500101000000",
         "99991231235959"]
MAILS = ["a@example.com", "A@Example.COM", "b@example.com", " b@example.com", "c\tc@example.com"]
# slapd and RFC 4518 disagree on the last four.
WORDS = ["Ann", "ANN", "ann  lee", "Ann Lee", "Zoë", "Zoe\u0308", "İz", "iz", "Straße", "STRASSE"]
COMMON_NAME = "tbsCertificate.subject.rdnSequence.*.*.value.(cn)"
PATH_LENGTH = "tbsCertificate.extensions.*.extnValue.content.(basicConstraints).pathLenConstraint"
REVOKED = "tbsCertList.revokedCertificates"

SCHEMA = [ALIAS_SCHEMA, """
attributetype ( 1.3.6.1.4.1.32473.2.1 NAME 'spareCertificate' SUP userCertificate )
attributetype ( 1.3.6.1.4.1.32473.2.2 NAME 'certName' SUP name )
attributetype ( 1.3.6.1.4.1.32473.2.3 NAME 'level' EQUALITY integerMatch
  SYNTAX 1.3.6.1.4.1.1466.115.121.1.27 )
ldapsyntax ( 1.3.6.1.4.1.32473.1.1 X-GSER-TYPE 'Badge' X-GSER-ASN1 'Badge ::= SEQUENCE {
  id INTEGER, site UTF8String DEFAULT "HQ", floors SET OF INTEGER OPTIONAL }' )
attributetype ( 1.3.6.1.4.1.32473.2.4 NAME 'badge' EQUALITY directoryComponentsMatch
  SYNTAX 1.3.6.1.4.1.32473.1.1 )"""]
ALIASES = [f"gser-alias {line}" for line in (
    f"certSerial userCertificate {SERIAL}", f"certSerial cACertificate {SERIAL}",
    f"certNotAfter userCertificate {NOT_AFTER}", f"certEmail userCertificate {EMAIL}",
    f"certName userCertificate {COMMON_NAME}", "certSubject userCertificate tbsCertificate.subject",
    "certIssuer userCertificate tbsCertificate.issuer",
    f"certSerialHex userCertificate {SERIAL} hex",
    f"crlRevokedSerial certificateRevocationList {REVOKED}.*.userCertificate")]
INDEXES = [f"gser-index {line}" for line in (
    f"userCertificate {SERIAL} integerMatch range", f"cACertificate {SERIAL} integerMatch",
    f"userCertificate {NOT_AFTER} generalizedTimeMatch range",
    f"userCertificate {EMAIL} caseIgnoreIA5Match substr",
    f"userCertificate {COMMON_NAME} caseIgnoreMatch substr",
    f"userCertificate {PATH_LENGTH} integerMatch range",
    "userCertificate tbsCertificate.subject distinguishedNameMatch",
    "userCertificate tbsCertificate.issuer x500NameMatch",
    "userCertificate tbsCertificate.version integerMatch",
    f"certificateRevocationList {REVOKED}.*.userCertificate integerMatch range",
    "seeAlso * rdnMatch", "seeAlso *.*.value caseIgnoreMatch substr", 'level "" integerMatch range',
    "badge site caseIgnoreMatch substr", "badge floors.* integerMatch range")]
SAME_VALUES = ["gser-same-value userCertificate", "gser-same-value certificateRevocationList"]
USERS = [f"cn={name},{SUFFIX}" for name in ("reader", "searcher")]


def random_certificate(chance):
    if chance.random() < 0.04:
        return pki.certificate(chance.choice(SERIALS), not_after=pki.tlv(0x17, b"never"))
    names = [pki.email(mail) for mail in chance.sample(MAILS, chance.randrange(3))]
    extensions = [pki.subject_alt_name(pki.dns("example.com"), *names),
                  pki.basic_constraints(path_length=chance.choice([None, 0, 1, 3]))]
    when = chance.choice(TIMES)
    return pki.certificate(
        chance.choice(SERIALS), issuer=pki.name(("cn", f"CA {chance.randrange(4)}")),
        subject=pki.name(("c", "US"), *(("cn", word) for word in chance.sample(WORDS, 1))),
        not_after=(when[2:] if when < "2050" and chance.random() < 0.7 else when) + "Z",
        **chance.choice([{"version": 1}, {"extensions": chance.sample(extensions, 1)},
                         {"extensions": extensions}]))


def random_crl(chance):
    return pki.crl(map(pki.revoked, chance.sample(SERIALS, 3)),
                   this_update=f"2{chance.randrange(4)}0101000000Z")


def random_badge(chance):
    site = chance.choice(["", ', site "hq"', ', site "Lab"'])
    floors = chance.choice(["", ", floors { }", ", floors { 1, 255 }", ", floors { 2 }"])
    return f"{{ id {chance.randrange(3)}{site}{floors} }}"


MAKERS = {
    pki.CERTIFICATE: random_certificate, "spareCertificate;binary": random_certificate,
    "userCertificate;lang-de;binary": random_certificate,
    "cACertificate;binary": random_certificate, pki.CRL: random_crl, "badge": random_badge,
    "seeAlso": lambda chance: f"cn={chance.choice(WORDS)},ou={chance.choice(WORDS)}",
    "level": lambda chance: str(chance.choice(SERIALS[:10])),
    "sn": lambda chance: chance.choice(WORDS),
}


def random_values(chance, attribute):
    return [MAKERS[attribute](chance) for _ in range(chance.choice([1, 1, 1, 2, 3]))]


def random_change(chance, entry):
    attribute = chance.choice([pki.CERTIFICATE, *MAKERS])
    stored = entry.get(attribute) or entry.get("userCertificate;binary;lang-de", [])
    return chance.choice([
        (ldap.MOD_ADD, attribute, random_values(chance, attribute)),
        (ldap.MOD_REPLACE, attribute, random_values(chance, attribute)),
        (ldap.MOD_REPLACE, attribute, None),
        (ldap.MOD_DELETE, attribute, chance.sample(stored, min(len(stored), 1)) or None),
        (ldap.MOD_INCREMENT, "level", "1")])


def random_write(chance, server):
    """A function that makes one write on a server."""
    entries = server.search("(objectClass=device)")
    kind = chance.random() if len(entries) > 30 else 0
    if kind < 0.2:
        label = f"e{chance.randrange(10**6)}"
        values = {name: random_values(chance, name) for name in MAKERS
                  if chance.random() < (0.8 if name == pki.CERTIFICATE else 0.3)}
        return lambda target: pki.store(target, label, values)
    dn = chance.choice(sorted(entries))
    if kind < 0.3:
        return lambda target: target.admin.delete_s(dn)
    if kind < 0.45:
        rdn = chance.choice([f"level={chance.randrange(300)}", f"badge={{ id {kind * 1e6:.0f} }}"])
        drops_old = chance.randrange(2)
        return lambda target: target.admin.rename_s(dn, rdn, delold=drops_old)
    changes = [random_change(chance, entries[dn]) for _ in range(chance.choice([1, 1, 2, 3]))]
    return lambda target: target.modify(dn, *changes)


def random_pieces(chance, texts):
    """The initial, any and final parts of a text, of which some are empty."""
    text = chance.choice([str, str, str.upper])(chance.choice(texts))
    cuts = sorted(chance.randrange(len(text) + 1) for _ in range(6))
    pieces = [text[start:end] for start, end in zip([0, *cuts[1::2]], [*cuts[::2], None])]
    kept = [piece if chance.random() < 0.5 else "" for piece in pieces]
    return kept if any(kept) else ["", text, "", ""]


def substrings_item(chance, component, texts):
    parts = [f'{role}:"{piece}"' for role, piece in zip(
        ("initial", "any", "any", "final"), random_pieces(chance, texts)) if piece]
    rule = chance.choice(["caseIgnoreSubstringsMatch"] * 4 + ["caseExactSubstringsMatch"])
    return item(component, rule, f"{{ {', '.join(parts)} }}")


def substrings_term(chance):
    alias, texts = chance.choice([("certEmail", MAILS), ("certName", WORDS), ("name", WORDS)])
    initial, *middle, final = random_pieces(chance, texts)
    return f"({alias}={'*'.join([initial, *filter(None, middle), final])})"


def random_certificate_item(chance):
    serial, when, word = chance.choice(SERIALS), chance.choice(TIMES), chance.choice(WORDS)
    mail = f'"{chance.choice(MAILS)}"'
    number_rule = chance.choice(["integerMatch", "integerOrderingMatch", "allComponentsMatch"])
    return chance.choice([
        item(chance.choice([SERIAL, "toBeSigned.serialNumber"]), number_rule, serial),
        item(SERIAL, "integerOrderingMatch", serial),
        item(NOT_AFTER, "generalizedTimeOrderingMatch", f'"{when}{chance.choice(["", ".5"])}Z"'),
        item(NOT_AFTER, "generalizedTimeMatch", f'"{when}Z"'),
        item(NOT_AFTER, "uTCTimeOrderingMatch", f'"{when[2:]}Z"'),
        item(chance.choice([EMAIL, f"{ALT_NAMES}.-1.rfc822Name", f"{ALT_NAMES}.2.rfc822Name"]),
             chance.choice(["caseIgnoreIA5Match", "caseIgnoreMatch", "caseExactMatch"]), mail),
        substrings_item(chance, EMAIL, MAILS), substrings_item(chance, COMMON_NAME, WORDS),
        item(chance.choice([EMAIL, PATH_LENGTH, f"{ALT_NAMES}.1.rfc822Name"]), "presentMatch",
             "NULL"),
        item(PATH_LENGTH, number_rule, chance.randrange(4)),
        item(f"{ALT_NAMES}.*", "componentFilterMatch", random_logic(chance, 1, lambda _: item(
            "rfc822Name", *chance.choice([("caseIgnoreMatch", mail), ("presentMatch", "NULL")])))),
        item(chance.choice([COMMON_NAME, COMMON_NAME[:-5]]), "caseIgnoreMatch", f'"{word}"'),
        item("tbsCertificate.subject", "distinguishedNameMatch", f'"cn={word},c=us"'),
        'item:{ component "tbsCertificate.version", useDefaultValues '
        f'{chance.choice(["TRUE", "FALSE"])}, rule integerMatch, value v1 }}',
        item("tbsCertificate.nothing", "integerMatch", 1)])


def random_logic(chance, depth, leaf):
    kind = chance.choice(["leaf", "leaf", "and", "and", "or", "not"]) if depth else "leaf"
    if kind == "leaf":
        return chance.choice(["", "", "not:"]) + leaf(chance)
    if kind == "not":
        return "not:" + random_logic(chance, depth - 1, leaf)
    count = chance.choice([0, 1, 2, 2, 3])
    operands = [random_logic(chance, depth - 1, leaf) for _ in range(count)]
    return f"{kind}:{{ {', '.join(operands)} }}"


def ranged(component, values=SERIALS):
    return lambda chance: (
        f'item:{{ component "{component}", ' if component else "item:{ "
    ) + (f'rule {chance.choice(["integerMatch", *["integerOrderingMatch"] * 3])}, '
         f"value {chance.choice(values)} }}")


def random_badge_item(chance):
    return chance.choice([
        ranged("floors.*")(chance), ranged("floors.1")(chance),
        substrings_item(chance, "site", ["HQ", "Lab"]),
        item("floors.*", "presentMatch", "NULL"), item("site", "caseIgnoreMatch", '"HQ"'),
        'item:{ component "site", useDefaultValues FALSE, rule presentMatch, value NULL }'])


def random_name_item(chance):
    word = chance.choice(WORDS)
    return chance.choice([
        item(chance.choice(["*", "1", "-1"]), "rdnMatch", f'"ou={word}"'),
        substrings_item(chance, chance.choice(["*.*.value", "*.*.value.(ou)"]), WORDS),
        item(chance.choice(["*.*.value", "*.*.value.(ou)", "1.1.value"]),
             *chance.choice([("caseIgnoreMatch", f'"{word}"'), ("presentMatch", "NULL")]))])


def random_revoked_item(chance):
    return chance.choice([ranged(f"{REVOKED}.*.userCertificate")(chance),
                          item(f"{REVOKED}.*", "componentFilterMatch",
                               random_logic(chance, 1, ranged("userCertificate")))])


def random_term(chance):
    attribute, leaf = chance.choice([
        *[("userCertificate", random_certificate_item)] * 4,
        (chance.choice(["spareCertificate", "userCertificate;lang-de", "cACertificate"]),
         random_certificate_item),
        ("userCertificate", ranged(SERIAL)), ("level", ranged("")), ("badge", random_badge_item),
        ("seeAlso", random_name_item), ("certificateRevocationList", random_revoked_item)])
    order, word = chance.choice(["=", "<=", ">="]), chance.choice(WORDS)
    return chance.choice([
        *[component_filter(attribute, random_logic(chance, chance.randrange(3), leaf))] * 9,
        *[substrings_term(chance)] * 3,
        f"(certSerial{order}{chance.choice(SERIALS)})", f"(certEmail={chance.choice(MAILS)})",
        f"(certNotAfter{order}{chance.choice(TIMES)}Z)", f"(certSubject=CN={escape(word)},C=US)",
        f"({chance.choice(['certName', 'name', 'sn'])}={word})",
        chance.choice(["(certEmail=*)", "(certName=A*)", "(level=1)", "(objectClass=device)"]),
        f"(certIssuer=CN=ca {chance.randrange(4)})",
        f"(certSerialHex={chance.choice(['', '00'])}{abs(chance.choice(SERIALS)):02x})",
        f"(crlRevokedSerial{order}{chance.choice(SERIALS)})",
        extensible("userCertificate", "certificateMatch",
                   chance.choice([f"{{ serialNumber {chance.choice(SERIALS)} }}",
                                  f'{{ certificateValid generalizedTime:"{TIMES[3]}Z" }}']))])


def random_range_pair(chance):
    """Two bounds on one component, in each of the ways that a filter can join them."""
    attribute, path, alias = chance.choice([
        ("userCertificate", SERIAL, "certSerial"), ("userCertificate", NOT_AFTER, "certNotAfter"),
        ("certificateRevocationList", f"{REVOKED}.*.userCertificate", "crlRevokedSerial")])
    is_time = path == NOT_AFTER
    low, high = sorted(chance.sample([f"{when}Z" for when in TIMES] if is_time else SERIALS, 2))
    below_high, below_low = (
        item(path, "generalizedTimeOrderingMatch", f'"{bound}"') if is_time else
        item(path, "integerOrderingMatch", bound) for bound in (high, low))
    upper = component_filter(attribute, below_high)
    return chance.choice([
        f"(&({alias}>={low})({alias}<={high}))", f"(&({alias}>={high})({alias}<={low}))",
        f"(&({alias}>={low})(!({alias}>={high})))", f"(&(!({alias}<={low}))({alias}<={high}))",
        f"(!(|(!({alias}<={high}))(!(&(certEmail=a*)(!({alias}<={low}))))))",
        f"(!(&(|({alias}>={low})(!(sn=ann)))))", f"(&({alias}>={low})(&({alias}<={high})))",
        f"(&{upper}(!{component_filter(attribute, below_low)}))",
        f"(&{upper}{component_filter(attribute, 'not:' + below_low)})",
        component_filter(attribute, f"and:{{ {below_high}, not:{below_low} }}")])


def random_long_union(chance):
    """Long enough that mdb gets it as a tree."""
    alias = chance.choice(["certSerial", "crlRevokedSerial"])
    serials = [*chance.sample(SERIALS, 5), *range(4, chance.choice([15, 16, 40, 300]))]
    chance.shuffle(serials)
    return f"(|{''.join(f'({alias}={serial})' for serial in serials)})"


def random_filter(chance, depth=2):
    kind = chance.choice("tttr&&|!") if depth else "t"
    if chance.random() < 0.02:
        return random_long_union(chance)
    if kind in "tr":
        return random_term(chance) if kind == "t" else random_range_pair(chance)
    count = 1 if kind == "!" else chance.choice([1, 2, 2, 3])
    return f"({kind}{''.join(random_filter(chance, depth - 1) for _ in range(count))})"


def random_acls(chance):
    def grants():
        return " ".join(f"by {who} {chance.choice(['none', 'search', 'read', 'read'])}"
                        for who in (f'dn="{USERS[0]}"', "users", "*"))

    targets = ["attrs=userCertificate", "attrs=spareCertificate", "attrs=certSerial",
               "attrs=level val=1", "filter=(sn=ann) attrs=userCertificate,badge,seeAlso",
               "attrs=gserKey", "attrs=certificateRevocationList",
               'attrs=userCertificate val="{ serialNumber 1, issuer rdnSequence:\\"cn=CA 1\\" }"']
    return [*(f"access to {target} {grants()}" for target in chance.sample(targets, 5)),
            "access to * by * read"]


def outcome(write, server):
    try:
        write(server)
    except ldap.LDAPError as error:
        return type(error)


@pytest.mark.parametrize("seed", SEEDS)
def test_indexes_change_no_answer(make_slapd, seed):
    chance = random.Random(seed)
    acls, aliases = random_acls(chance), [*ALIASES, *SAME_VALUES[:seed % 3]]
    plain = make_slapd(schema=SCHEMA, database=[*acls, "overlay gser", *aliases])
    indexed = make_slapd(schema=SCHEMA,
                         database=[*acls, "index sn eq", *OVERLAY, *aliases, *INDEXES, *MONITOR])
    servers = plain, indexed
    for server in servers:
        for user in USERS:
            server.add(user, {"objectClass": "person", "sn": "x", "userPassword": PASSWORD})
    wait_for_indexes(indexed)
    callers = [[server.connect(dn) for server in servers] for dn in (ADMIN, None, *USERS)]
    with_entries = 0
    for _ in range(8):
        for _ in range(45):
            write = random_write(chance, plain)
            assert outcome(write, indexed) == outcome(write, plain)
        for _ in range(120):
            filter = random_filter(chance)
            for connections in callers:
                expected, found = (
                    sorted(dn for dn, _ in connection.search_s(SUFFIX, ldap.SCOPE_SUBTREE, filter,
                                                               ["1.1"]))
                    for connection in connections)
                assert found == expected, filter
                with_entries += bool(found)
    # Agreement would mean little if the indexes were unused or the answers empty.
    assert int(state(indexed)["olmGserIndexed"][0]) > 1200
    assert with_entries > 1200
