"""The name syntax and x500NameMatch, against RFC 4514, libldap and OpenSSL."""

import os
import random
import re
import subprocess

import ldap
import ldap.dn
import pytest
from asn1crypto import x509
from ldap.controls.libldap import MatchedValuesControl

import pki
from filters import FALSE, TRUE, UNDEFINED, found, item, quoted, truth, truth_of_filter
from harness import SUFFIX, escape, extensible
from name_data import ARC, SCHEMA, encode, random_names
from pki import CERTIFICATE, labels, store
from stored_data import normal_forms, records

DC, UID = "0.9.2342.19200300.100.1.25", "0.9.2342.19200300.100.1.1"
PRIVATE = "1.3.6.1.4.1.32473.9"

# As written, as returned, and the normal form. Stored data depends on the last column.
FORMS = [
    # RFC 4514, section 4, and RFC 2253, section 5
    ("UID=jsmith,DC=example,DC=net", None, f"{UID}=jsmith,{DC}=example,{DC}=net"),
    ("OU=Sales+CN=J.  Smith,DC=net", None, f"2.5.4.11=sales+2.5.4.3=j. smith,{DC}=net"),
    (r"CN=James \"Jim\" Smith\, III", None, r"2.5.4.3=james \"jim\" smith\, iii"),
    (r"CN=Before\0dAfter", r"CN=Before\0DAfter", "2.5.4.3=before after"),
    ("1.3.6.1.4.1.1466.0=#04024869,O=Test,C=GB", None,
     "1.3.6.1.4.1.1466.0=#04024869,2.5.4.10=test,2.5.4.6=gb"),
    (r"SN=Lu\C4\8Di\C4\87", "SN=Lučić", "2.5.4.4=lučić"),
    # LDAPv2, OpenSSL and Windows
    ("OID.2.5.4.3=x", "CN=x", "2.5.4.3=x"),
    (' oid.2.5.4.3 = " A, ""b"" \\\\ " ; o = c + l = d ', r"CN=\ A\, \"b\" \\\ ,O=c+L=d",
     r"2.5.4.3=a\, \"b\" \\,2.5.4.10=c+2.5.4.7=d"),
    ("E=A@example.com,S=Ohio", "emailAddress=A@example.com,ST=Ohio",
     "1.2.840.113549.1.9.1=a@example.com,2.5.4.8=ohio"),
    ("T=Dr,G=Al,I=B,SERIALNUMBER=7", "title=Dr,givenName=Al,initials=B,serialNumber=7",
     "2.5.4.12=dr,2.5.4.42=al,2.5.4.43=b,2.5.4.5=7"),
    ("organizationIdentifier=VATES-Q1", None, "2.5.4.97=vates-q1"),
    # Values in BER
    ("cn=#0c024869", "CN=Hi", "2.5.4.3=hi"),
    ("cn=#1e0400480069", "CN=Hi", "2.5.4.3=hi"),
    ("cn=#2c800401480401690000", "CN=Hi", "2.5.4.3=hi"),
    ("cn=#04024869", "CN=#04024869", "2.5.4.3=#04024869"),
    ("cn=#0c01ff", "CN=#0C01FF", "2.5.4.3=#0C01FF"),
    (f"{PRIVATE}=Hi", f"{PRIVATE}=#13024869", f"{PRIVATE}=hi"),
    (f"{PRIVATE}=#02810105", None, f"{PRIVATE}=#020105"),
    # Escapes
    (r"CN=\#1#", None, r"2.5.4.3=\#1#"),
    (r"CN=\ a\ ", None, "2.5.4.3=a"),
    (r"CN=\\41", None, r"2.5.4.3=\\41"),
    (r"CN=a\00b", None, "2.5.4.3=ab"),
    (r"CN=\3Ca\=b\3e\;", r"CN=\<a=b\>\;", r"2.5.4.3=\<a=b\>\;"),
    ("CN=\ue000", None, "2.5.4.3=#0C03EE8080"),
    # Shapes
    ("OU=b+OU=a+OU=b", None, "2.5.4.11=a+2.5.4.11=b+2.5.4.11=b"),
    ("CN=,C=USA", None, "2.5.4.3=,2.5.4.6=usa"),
    ("", None, ""),
    # Each type's own equality rule
    (r"telephoneNumber=\+1 555-01,x121Address=1 2", None, r"2.5.4.20=\+155501,2.5.4.24=12"),
    ("labeledURI=A  b", None, "1.3.6.1.4.1.250.1.57=A b"),
    ("x500UniqueIdentifier='101'B", None, "2.5.4.45=#030205A0"),
    ("uidNumber=-129", None, "1.3.6.1.1.1.1.0=#0202FF7F"),
    (r"seeAlso=CN\=A\,C\=b", r"seeAlso=CN=A\,C=b",
     "2.5.4.34=#" + pki.name(("c", "b"), ("cn", pki.printable("a"))).hex().upper()),
]


def holder(server, dn):
    return server.search("(objectClass=*)", ["holder"], base=dn)[dn]["holder"][0].decode()


def test_pretty_and_normal_forms(make_slapd, config_form):
    server, expected = make_slapd(config_form, schema=SCHEMA), {}
    for label, (written, pretty, normal) in enumerate(FORMS):
        pretty = pretty or written
        assert holder(server, store(server, label, {"holder": written})) == pretty
        for spelling in written, pretty, normal:
            assert str(label) in labels(server, f"(holder={escape(spelling)})"), spelling
        expected[pretty.encode()] = normal.encode()
    server.stop()
    assert normal_forms(server, "holder") == expected


@pytest.fixture(scope="module")
def server(make_module_slapd, config_form):
    server = make_module_slapd(config_form, schema=SCHEMA, database="index holder eq")
    store(server, "Ann", {"holder": ["ou=a+ou=b,E=ann@example.com", "CN=Hi,C=USA"],
                          "seeAlso": "cn=Hi+sn=Lo,st=Ohio", "labeledURI": "Ab"})
    store(server, "Bob", {"holder": "ou=a,E=ann@example.com", "seeAlso": "cn=Hi,st=Ohio"})
    return server


@pytest.mark.parametrize("text", [
    "cn", "=a", "cn=a,", ",cn=a", "cn=a+", "cn=a,,o=b", "noSuchType=a", "cn;lang-en=a", "2=a",
    "2.05=a", "3.1=a", "OID.cn=a", "cn=a\\", "cn=\\g", "cn=\\4", "cn=\\ff", 'cn="a', 'cn="a"b',
    'cn=a"b', "cn=a<b", "cn=a\0", "cn=#0", "cn=#0c02ff", "cn=#0500ff", "cn=#zz",
    "uidNumber=x", "seeAlso=" * 9 + "cn=a",
])
def test_malformed_names_are_refused(server, text):
    with pytest.raises(ldap.INVALID_SYNTAX):
        store(server, "bad", {"holder": text})
    for filter in f"(holder={escape(text)})", extensible("seeAlso", "x500NameMatch", text):
        assert truth_of_filter(server, "Ann", filter) == UNDEFINED


def test_equal_names_are_one_value(server):
    dn = store(server, "one", {"holder": ["cn=a+o=b", "cn=other"]})
    with pytest.raises(ldap.TYPE_OR_VALUE_EXISTS):
        server.modify(dn, (ldap.MOD_ADD, "holder", "O=B + OID.2.5.4.3=#0c0141"))
    assert server.admin.compare_s(dn, "holder", b"O=B+CN=A")
    assert not server.admin.compare_s(dn, "holder", b"O=B,CN=A")
    server.modify(dn, (ldap.MOD_DELETE, "holder", "O=B+CN=A"))
    assert holder(server, dn) == "CN=other"
    server.admin.delete_s(dn)


def test_the_equality_index_is_used(make_slapd):
    server = make_slapd(schema=SCHEMA, database=["index objectClass,holder eq",
                                                 "limits * size.unchecked=2"])
    for label in range(10):
        store(server, label, {"holder": f"cn=N{label}"})
    anonymous = server.connect(None)
    with pytest.raises(ldap.ADMINLIMIT_EXCEEDED):
        anonymous.search_s(SUFFIX, ldap.SCOPE_SUBTREE, "(cn=3)")
    for filter in "(holder=2.5.4.3=n3)", "(holder=CN=#0c024e33)":
        answer = anonymous.search_s(SUFFIX, ldap.SCOPE_SUBTREE, filter, ["1.1"])
        assert answer == [(f"cn=3,{SUFFIX}", {})]
    server.stop()
    assert len(records(server, "holder")) == 10


@pytest.mark.parametrize("rule", ["x500NameMatch", f"{ARC}.2.1"])
@pytest.mark.parametrize("attribute, text, expected", [
    ("holder", "OU=B+OU=A;emailAddress=ANN@example.com", TRUE),
    ("holder", "OU=B;emailAddress=ANN@example.com", FALSE),
    ("seeAlso", "SN=lo+OID.2.5.4.3=#0c024869, S=Ohio", TRUE),
    ("seeAlso", "organizationIdentifier=x", FALSE),
    ("entryDN", "OID.2.5.4.3=#1e060041004e004e; DC=Example; DC=com", TRUE),
    ("entryDN", SUFFIX, FALSE),
    ("", "sn=lo+cn=hi,S=Ohio", TRUE),
    ("", "cn=hi,c=usa", TRUE),
    ("", "cn=hi", FALSE),
    ("sn", "cn=hi", UNDEFINED),
])
def test_extensible_match(server, rule, attribute, text, expected):
    filter = extensible(attribute, rule, text)
    assert truth_of_filter(server, "Ann", filter) == expected
    assert "Bob" not in labels(server, filter)


def test_matched_values(server):
    for filter in "(holder=cn=hi,c=usa)", "(holder:x500NameMatch:=cn=hi,c=usa)":
        control = MatchedValuesControl(criticality=True, filterstr=f"({filter})")
        (entry,) = server.search("(cn=Ann)", ["holder"], serverctrls=[control]).values()
        assert entry == {"holder": [b"CN=Hi,C=USA"]}


def test_component_search(server):
    assert found(server, "holder", item("1", "rdnMatch", '"E=ANN@example.com"')) == {"Ann", "Bob"}
    assert found(server, "holder", item("-1.0", "integerMatch", 2)) == {"Ann"}
    assert found(server, "holder", item("*.*.value.(cn)", "caseExactMatch", '"Hi"')) == {"Ann"}
    assert found(server, "holder", item("*.*.value.(c)", "caseIgnoreMatch", '"usa"')) == {"Ann"}
    assert truth(server, "Bob", "seeAlso", item(None, "x500NameMatch", '"CN=hi;S=ohio"')) == TRUE


def test_a_name_can_name_an_entry(make_slapd):
    server = make_slapd(schema=SCHEMA)
    server.add(rf"holder=OU\=a\+OU\=b\,C\=US,{SUFFIX}",
               {"objectClass": ["device", "extensibleObject"], "cn": "x"})
    assert len(server.restart().dns("(cn=x)", base=rf"holder=ou\=B\+ou\=A\;c\=us,{SUFFIX}")) == 1


def test_the_syntax_and_rule_are_published(server):
    (schema,) = server.search("(objectClass=*)", ["+"], "cn=Subschema", ldap.SCOPE_BASE).values()
    assert any(f"( {ARC}.1.1 ".encode() in each for each in schema["ldapSyntaxes"])
    rule = f"( {ARC}.2.1 NAME 'x500NameMatch' SYNTAX {ARC}.1.1 )"
    assert rule.encode() in schema["matchingRules"]


def parsed(text):
    """By libldap, without regard to the case of types or the order within an RDN."""
    return [sorted((kind.lower(), value) for kind, value, _ in rdn) for rdn in ldap.dn.str2dn(text)]


def openssl_subject(der):
    # Reading the system's trust store would take most of the time.
    line = subprocess.run("openssl x509 -inform DER -noout -subject -nameopt RFC2253".split(),
                          env={**os.environ, "SSL_CERT_FILE": os.devnull}, input=der, check=True,
                          capture_output=True).stdout.decode()
    # OpenSSL does not escape a # that is the whole value.
    return re.sub(r"=#(?=[,+\n])", r"=\\#", line).removeprefix("subject=").removesuffix("\n")


def certificates_from(source):
    if source == "random":
        chance = random.Random(3)
        return [pki.certificate(subject=encode(rdns, chance)) for rdns in random_names(3, 150)]
    return list((pki.system_roots() if source == "roots" else pki.pkits("certs")).values())


def in_ber(name):
    """A name with each type as an OID and each value as #BER."""
    return ",".join("+".join(f"{pair['type'].dotted}=#{pair['value'].dump().hex()}" for pair in rdn)
                    for rdn in reversed(list(name.chosen)))


@pytest.mark.parametrize("source", ["roots", "pkits", "random"])
def test_against_openssl(make_slapd, source):
    server = make_slapd(schema=SCHEMA, database="index holder eq")
    certificates = certificates_from(source)
    printed = list(map(openssl_subject, certificates))
    for label, (der, theirs) in enumerate(zip(certificates, printed, strict=True)):
        encoded = in_ber(x509.Certificate.load(der).subject)
        ours = holder(server, store(server, label, {CERTIFICATE: der, "holder": encoded}))
        assert parsed(ours) == parsed(theirs.replace("GN=", "givenName="))
    for label, theirs in enumerate(printed):
        equal = labels(server, f"(holder={escape(theirs)})")
        assert str(label) in equal, theirs
        inside = item("tbsCertificate.subject", "distinguishedNameMatch", quoted(theirs))
        assert found(server, "userCertificate", inside) == equal
        exact = item("tbsCertificate.subject.rdnSequence", "allComponentsMatch", quoted(theirs))
        assert str(label) in found(server, "userCertificate", exact), theirs


def spelled(rdns, chance):
    """One of the many strings for a name that RFC 2253 and LDAPv2 allow."""
    def space():
        return " " * chance.choice([0, 0, 1, 2])

    def value(text):
        if chance.random() < 0.2:
            return '"' + re.sub(r'(["\\])', r"\\\1", text) + '"'
        return "".join("".join(f"\\{byte:02x}" for byte in c.encode()) if chance.random() < 0.3
                       else "\\" + c if c in ' #,+"\\<>;' else c for c in text)

    def joined(separators, parts):
        return "".join((chance.choice(separators) if at else "") + part
                       for at, part in enumerate(parts))

    return joined(",;", (joined("+", (
        f"{space()}{chance.choice([kind, kind.upper()])}{space()}={space()}{value(text)}{space()}"
        for kind, text in chance.sample(pairs, len(pairs)))) for pairs in reversed(rdns)))


def test_against_libldap(make_slapd):
    server, chance = make_slapd(schema=SCHEMA, database="index holder eq"), random.Random(4)
    for label, rdns in enumerate(random_names(4, 1000)):
        meant = [sorted((kind.lower(), text) for kind, text in pairs) for pairs in reversed(rdns)]
        text = spelled(rdns, chance)
        assert parsed(holder(server, store(server, label, {"holder": text}))) == meant, text
        theirs = ldap.dn.dn2str([[(*pair, ldap.AVA_STRING) for pair in rdn] for rdn in meant])
        for other in theirs, spelled(rdns, chance):
            assert str(label) in labels(server, f"(holder={escape(other)})"), (text, other)


def test_takes_what_libldap_takes(make_slapd):
    """Random strings, most of them no name at all."""
    server, chance, taken = make_slapd(schema=SCHEMA), random.Random(5), 0
    for label in range(4000):
        text = "cn=" + "".join(chance.choices(
            ["a", "4", "1", "é", " ", ",o=", "+l=", ",", "+", "=", "\\", "<", "\\,"], k=5))
        try:
            theirs = parsed(text)
        except (ldap.DECODING_ERROR, UnicodeDecodeError):
            theirs = None
        try:
            ours = parsed(holder(server, store(server, label, {"holder": text})))
        except ldap.INVALID_SYNTAX:
            ours = None
        if theirs and not {kind for rdn in theirs for kind, _ in rdn} <= {"cn", "o", "l"}:
            theirs = None
        # libldap keeps an unescaped space that ends a value after \\.
        if not re.search(r"\\\\ ", text):
            assert ours == theirs, text
        taken += ours is not None
    assert taken > 500
