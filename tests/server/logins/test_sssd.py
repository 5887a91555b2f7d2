"""The filters that SSSD's libsss_certmap makes, and sssd itself."""

import base64
import ctypes
import subprocess
from pathlib import Path

import ldap
import pytest
from cryptography import x509
from cryptography.x509.oid import NameOID

import pki
from accounts import SID, kerberos_name
from cards import LOGIN, PAGES_URI, Card, directory, enrol, name
from doc_examples import blocks, table_rows
from harness import SUFFIX, TIMEOUT, TOP
from indexing import state

RULES = [rule for rule, _ in table_rows("logins.md", "Mapping rule", "Finds the entry that holds")]
EXACT_RULES, SERIAL_RULE, NAME_RULES = RULES[:2], RULES[2], RULES[3:]

CA, OLD_CA = Card("Example CA"), Card("Old, (CA)")
ANNS_NAMES = {"names": [pki.upn("ann@corp.example")], "sid": SID}
ANN = Card("Ann", CA, 0x80FF, **ANNS_NAMES)
RENEWED = Card("Ann", CA, 0x8100, **ANNS_NAMES, key=ANN.key)
BOB = Card(name("Bøb + (Lee), *?%\\", (NameOID.EMAIL_ADDRESS, "bob@example.com"),
                (NameOID.STATE_OR_PROVINCE_NAME, "Utah"), (NameOID.SERIAL_NUMBER, "7"),
                (NameOID.GIVEN_NAME, "Bob"), (NameOID.SURNAME, "Lee"), (NameOID.TITLE, "Dr"),
                (NameOID.USER_ID, "bob"), (NameOID.DOMAIN_COMPONENT, "corp"),
                (NameOID.STREET_ADDRESS, "Main St"), (NameOID.POSTAL_CODE, "1"),
                (NameOID.PSEUDONYM, "B"), (x509.ObjectIdentifier("2.5.4.97"), "VATUS-1")),
           OLD_CA, 2**150 + 1, names=[kerberos_name("EXAMPLE.COM", "bob", "admin")], sid=SID + "0")
BOBS_SECOND = Card("Bob", CA, 5, key=BOB.key)
# Its issuer is that of one of Bob's certificates, and its serial number that of the other.
STRANGER = Card("Eve", CA, 2**150 + 1, names=[pki.upn("*@corp.example")], sid=SID + "1", key=CA.key)
TWIN = Card("Ann", CA, 0x80FF, **ANNS_NAMES, key=CA.key)


@pytest.fixture(scope="module")
def server(make_module_slapd):
    server = directory(make_module_slapd, CA)
    enrol(server, "ann", ANN)
    enrol(server, "bob", BOB, BOBS_SECOND)
    return server


def search_filter(rule, card):
    """Without a rule, SSSD's default applies."""
    certmap = ctypes.CDLL("libsss_certmap.so.0")
    context, filter, domains = ctypes.c_void_p(), ctypes.c_char_p(), ctypes.c_void_p()
    assert certmap.sss_certmap_init(None, None, None, ctypes.byref(context)) == 0
    assert certmap.sss_certmap_add_rule(context, 1, None, rule and rule.encode(), None) == 0
    assert certmap.sss_certmap_get_search_filter(
        context, card.der, ctypes.c_size_t(len(card.der)), ctypes.byref(filter),
        ctypes.byref(domains)) == 0
    return filter.value.decode()


def users(server, rule, card):
    found = server.connect(LOGIN).search_s(SUFFIX, ldap.SCOPE_SUBTREE, search_filter(rule, card))
    return [entry["uid"][0].decode() for _, entry in found]


@pytest.mark.parametrize("rule", [
    None, *RULES, "LDAPU1:(certFingerprint={cert!sha1})",
    "LDAPU1:(certFingerprint={cert!sha256_uc})",
    "LDAPU1:(&(certIssuer={issuer_dn!ad_ldap})(certSerial={serial_number!dec}))",
    "(certSubject={subject_dn!ad_ldap})"])
def test_each_rule_finds_the_holder(server, rule):
    assert users(server, rule, ANN) == ["ann"]
    assert users(server, rule, BOB) == ["bob"]
    assert users(server, rule, STRANGER) == []
    assert state(server)["olmGserScanned"] == ["0"]


def test_the_default_rule_is_the_first():
    assert search_filter(None, ANN) == search_filter(RULES[0], ANN)


@pytest.mark.parametrize("rule", RULES)
def test_certificates_that_are_not_stored(server, rule):
    assert users(server, rule, RENEWED) == (["ann"] if rule in NAME_RULES else [])
    if rule in EXACT_RULES:
        assert users(server, rule, TWIN) == []


@pytest.mark.parametrize("card", [
    ANN, Card("Eve", CA, 9, names=[pki.upn("ANN@corp.example")], key=CA.key),
    Card("Eve", CA, 9, sid=SID, key=CA.key)], ids=["certificate", "principal", "sid"])
def test_a_second_account_cannot_claim_the_same(server, card):
    with pytest.raises(ldap.CONSTRAINT_VIOLATION):
        enrol(server, "eve", card)


@pytest.fixture(scope="module")
def namespace():
    """The command that runs another as root, with mounts and processes of its own."""
    command = ["unshare", "--map-root-user", "--mount", "--pid", "--kill-child"]
    tried = subprocess.run([*command, "mount", "--no-mtab", "-t", "overlay", "-o",
                            "lowerdir=/etc:/usr", "overlay", "/etc"],
                           capture_output=True, text=True)
    if tried.returncode:
        pytest.skip(f"sssd has fixed paths, and needs an overlay mount: {tried.stderr}")
    return command


@pytest.mark.parametrize("has_certmap", [True, False], ids=["the page's rule", "the default rule"])
def test_sssd_looks_users_up(server, namespace, tmp_path, has_certmap):
    files = subprocess.run([TOP / "scripts/unpack-sssd"], check=True, text=True,
                           stdout=subprocess.PIPE).stdout.strip()
    domain, certmap = blocks("logins.md", "ini")[0].replace(PAGES_URI, server.tcp_uri).split("\n\n")
    config = tmp_path / "etc/sssd/sssd.conf"
    (config.parent / "conf.d").mkdir(parents=True)
    config.touch(0o600)
    config.write_text(f"[sssd]\nservices = nss\ndomains = example\n{domain}\n"
                      f"ldap_tls_cacert = {server.ca_file}\n{certmap if has_certmap else ''}")
    cards = [base64.b64encode(card.der) for card in (ANN, BOBS_SECOND, TWIN, STRANGER)]
    found = subprocess.run(
        [*namespace, "/usr/bin/python3", Path(__file__).with_name("sssd_client.py"), files,
         tmp_path, *cards], check=True, text=True, stdout=subprocess.PIPE, timeout=TIMEOUT).stdout
    assert found.split() == ["ann", "bob", "-", "-"]
