"""What gser schema prints loads into slapd, and means what the ASN.1 did."""

import ldap
import pytest

import pki
from harness import CONFIG_ADMIN, extensible
from tool import BADGE_ASN1, complaint, gser, saved

OID = "1.3.6.1.4.1.32473.1.1"
SITE = "O'Neil's \\27 \\5C C:\\ \"x\" -- # $ Zoë" + "\\é'" * 3000

AWKWARD_ASN1 = f"""\
-- A badge's "type, with an odd quote and a backslash at the end \\
Badges DEFINITIONS AUTOMATIC TAGS ::= BEGIN

Badge ::= SEQUENCE {{ -- ends with its line
\tid    INTEGER, -- closed -- mask OCTET STRING DEFAULT 'AB'H,
/*
# not slapd's comment
include nothing
*/
  site  UTF8String DEFAULT "{SITE.replace('"', '""')}" }}
END
"""


@pytest.fixture(params=["slapd.conf", "converted to cn=config", "added to cn=config"])
def load(request, make_slapd, tmp_path):
    """Give a function that returns a server with the schema for some ASN.1."""

    def loaded(asn1, *options):
        if request.param == "added to cn=config":
            server = make_slapd("cn=config")
            server.client("ldapadd", dn=CONFIG_ADMIN,
                          input=gser("schema", "--ldif", *options, "-", OID, input=asn1))
            return server.restart()
        path = saved(tmp_path, "own.schema", gser("schema", *options, "-", OID, input=asn1) + "\n")
        return make_slapd("slapd.conf" if request.param == "slapd.conf" else "cn=config",
                          schema=f"include {path}")

    return loaded


def add(server, attribute, value):
    return pki.store(server, "a", {"objectClass": ["device", f"{attribute.split(';')[0]}Holder"],
                                   attribute: value})


def test_comments_quotes_backslashes_and_long_lines(load):
    server = load(AWKWARD_ASN1)
    dn = add(server, "badge", "{ id 1 }")
    quoted = SITE.replace('"', '""')
    whole = f"{{ id 1, mask 'AB'H, site \"{quoted}\" }}"
    assert server.dns(extensible("badge", "allComponentsMatch", whole)) == {dn}
    assert not server.dns(extensible("badge", "allComponentsMatch", whole.replace("\\27", "'")))


def test_one_line_that_ends_in_a_comment(load):
    server = load("Level ::= INTEGER (1..3) -- that's all", "--attribute", "rank")
    with pytest.raises(ldap.INVALID_SYNTAX):
        add(server, "rank", "4")
    dn = add(server, "rank", "3")
    assert server.dns("(rank=3)") == {dn}


def test_ber(make_slapd):
    server = make_slapd(schema=gser("schema", "--ber", "-", OID, input=BADGE_ASN1))
    dn = add(server, "badge", pki.sequence(pki.integer(9)))
    item = 'item:{ component "id", rule integerMatch, value 9 }'
    assert server.dns(extensible("badge", "componentFilterMatch", item)) == {dn}


def test_the_type_is_the_first_unless_named():
    asn1 = "limit Count ::= 5\n" + BADGE_ASN1 + "Count ::= INTEGER"
    assert "X-GSER-TYPE 'Badge'" in gser("schema", "-", OID, input=asn1)
    assert "X-GSER-TYPE 'Door'" in gser("schema", "--type", "Door", "-", OID, input=asn1)


@pytest.mark.parametrize("arguments, asn1, status, cause", [
    (["1.2 ) x"], BADGE_ASN1, 2, "not an OID"),
    ([OID, "--attribute", "a' x"], BADGE_ASN1, 2, "cannot name an attribute"),
    ([OID], "Title ::= INTEGER", 2, "standard attribute"),
    ([OID], "A ::= SEQUENCE {\n a B }", 1, ":2:4: "),
    ([OID], "A ::= INTEGER -- Zoë".encode("latin-1"), 1, ":1:20: this is not UTF-8"),
    ([OID, "--ber"], "A ::= CHOICE { a INTEGER, b INTEGER }", 1, "no BER"),
])
def test_refusals(arguments, asn1, status, cause):
    assert cause in complaint("schema", "-", *arguments, input=asn1, status=status)
