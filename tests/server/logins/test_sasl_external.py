"""SASL EXTERNAL over TLS, mapped by certSubject."""

import os
import subprocess

import ldap
import pytest
from cryptography import x509
from cryptography.x509.oid import NameOID

from cards import PAGES_URI, Card, directory, enrol, name
from doc_examples import blocks
from harness import SUFFIX, TIMEOUT, TOP

CA = Card("Example CA")
VERIFY = "TLSVerifyClient demand"
PLAIN = f'authz-regexp "^(.*)$" "ldap:///{SUFFIX}??sub?(certSubject=$1)"'
AWKWARD = ["Lee, Ann", "A + B", "Ann (Sales)", "Who?", "100%", "%41nn", "A*", "DOM\\ann",
           "#<a>;\"=", "a,b+c(d?e%f)g*h\\i<25", "Žofie " + "я" * 26]
SUBJECTS = [
    *map(name, ["Ann", *AWKWARD]),
    name("Eve", (x509.ObjectIdentifier("2.5.4.97"), "VATUS-1"),
         (NameOID.EMAIL_ADDRESS, "eve@example.com")),
    x509.Name([x509.RelativeDistinguishedName([x509.NameAttribute(NameOID.COMMON_NAME, "Max"),
                                               x509.NameAttribute(NameOID.USER_ID, "max")])])]


def card(subject):
    return Card(subject, CA, key=CA.key)


def whoami(server, subject):
    certificate, key = card(subject).save(server.folder, "client")
    command, = blocks("logins.md", "sh")
    return subprocess.run(
        command.replace(PAGES_URI, server.tcp_uri).split(), check=True, text=True, timeout=TIMEOUT,
        stdout=subprocess.PIPE,
        env={"PATH": os.environ["PATH"], "LDAPTLS_CACERT": server.ca_file,
             "LDAPTLS_CERT": certificate, "LDAPTLS_KEY": key}).stdout.strip().removeprefix("dn:")


@pytest.fixture(scope="module")
def server(make_module_slapd, config_form):
    server = directory(make_module_slapd, CA, config_form, [VERIFY, blocks("logins.md", "conf")[1]],
                       [f"include {TOP}/schema/x520-names.schema"])
    for number, subject in enumerate(SUBJECTS):
        enrol(server, f"user{number}", card(subject))
    return server


@pytest.mark.parametrize("number", range(len(SUBJECTS)))
def test_each_subject_maps_to_its_account(server, number):
    assert whoami(server, SUBJECTS[number]) == f"uid=user{number},{SUFFIX}"


@pytest.mark.parametrize("common_name", ["Nobody", "An*", "%41%6En"])
def test_an_unknown_subject_stays_as_it_is(server, common_name):
    assert whoami(server, common_name) == f"cn={common_name.lower()},o=example"


def test_local_users_keep_their_names(server):
    connection = ldap.initialize(server.uri)
    connection.sasl_external_bind_s()
    assert connection.whoami_s() == (f"dn:gidNumber={os.getgid()}+uidNumber={os.getuid()},"
                                     "cn=peercred,cn=external,cn=auth")


def test_a_subject_belongs_to_one_account(server):
    with pytest.raises(ldap.CONSTRAINT_VIOLATION):
        enrol(server, "second", Card("ANN", CA, 2, key=CA.key))


def test_a_plain_authz_regexp_maps_only_plain_subjects(make_slapd):
    server = directory(make_slapd, CA, globals=[VERIFY, PLAIN])
    ann = enrol(server, "ann", card("Ann"))
    assert whoami(server, "Ann") == whoami(server, "%41nn") == ann
    for number, common_name in enumerate(["Lee, Ann", "A + B", "Ann (Sales", "Who?", "100%"]):
        enrol(server, f"user{number}", card(common_name))
        assert not whoami(server, common_name).endswith(SUFFIX)
