"""pam_pkcs11's LDAP mapper, with the card in a SoftHSM token."""

import shutil
import subprocess
import sysconfig
from pathlib import Path

import pytest

import pki
from cards import PAGES_URI, Card, directory, enrol
from doc_examples import blocks
from harness import TIMEOUT

SOFTHSM = "/usr/lib/softhsm/libsofthsm2.so"
PIN = "1234"
PAM_SUCCESS = 0

CA = Card("Example CA")
ANN = Card("Ann", CA, 10, names=[pki.upn("ann@corp.example")])
RENEWED = Card("Ann", CA, 11, names=[pki.upn("ann@corp.example")], key=ANN.key)
# It has the issuer and serial number by which slapd tells certificates apart.
TWIN = Card("Eve", CA, 10, key=CA.key)


@pytest.fixture(scope="module")
def server(make_module_slapd):
    server = directory(make_module_slapd, CA)
    enrol(server, "ann", ANN)
    enrol(server, "bob", Card("Bob", CA, 12, key=CA.key))
    return server


class Reader:
    """A machine with the card in its reader."""

    def __init__(self, folder, server, card, mapper_lines=""):
        self.folder = folder
        for part in "tokens", "cacerts", "pam.d":
            (folder / part).mkdir()
        (folder / "softhsm2.conf").write_text(f"directories.tokendir = {folder}/tokens\n")
        shutil.copy(server.ca_file, folder / "cacerts")
        self.run("openssl", "rehash", folder / "cacerts")
        _, key = card.save(folder, "card")
        (folder / "card.der").write_bytes(card.der)
        self.run("softhsm2-util", "--init-token", "--free", "--label", "card", "--pin", PIN,
                 "--so-pin", PIN)
        self.run("softhsm2-util", "--import", key, "--token", "card", "--label", "card", "--id",
                 "01", "--pin", PIN)
        self.run("pkcs11-tool", "--module", SOFTHSM, "--pin", PIN, "--write-object",
                 folder / "card.der", "--type", "cert", "--id", "01")
        mapper = (blocks("logins.md", "text")[0].replace(PAGES_URI, server.tcp_uri)
                  .replace("/etc/ssl/certs/example-ca.pem", str(server.ca_file))
                  .replace("x86_64-linux-gnu", sysconfig.get_config_var("MULTIARCH"))
                  .replace("}", mapper_lines + "}"))
        self.config = f"config_file={folder}/pam_pkcs11.conf"
        (folder / "pam_pkcs11.conf").write_text(f"""pam_pkcs11 {{
            use_pkcs11_module = card;
            pkcs11_module card {{
                module = {SOFTHSM};
                slot_num = 0;
                ca_dir = {folder}/cacerts;
                cert_policy = ca, signature;
            }}
            use_mappers = ldap;
            {mapper}
        }}""")
        (folder / "pam.d/card").write_text(f"auth required pam_pkcs11.so {self.config}\n")

    def run(self, *command, check=True):
        return subprocess.run(
            command, check=check, text=True, input=PIN + "\n", stdout=subprocess.PIPE,
            timeout=TIMEOUT, start_new_session=True,
            env={"PATH": "/usr/bin", "SOFTHSM2_CONF": f"{self.folder}/softhsm2.conf"})

    def owner(self):
        found = self.run("pklogin_finder", self.config, check=False)
        return found.stdout.split()[-1] if found.returncode == 0 else None

    def logs_in(self, user):
        answer = self.run("/usr/bin/python3", Path(__file__).with_name("pam_client.py"),
                          self.folder / "pam.d", "card", user).stdout
        return int(answer.split()[-1]) == PAM_SUCCESS


def test_the_whole_certificate(server, tmp_path):
    reader = Reader(tmp_path, server, ANN)
    assert reader.owner() == "ann"
    assert reader.logs_in("ann")
    assert not reader.logs_in("bob")


@pytest.mark.parametrize("card", [RENEWED, TWIN], ids=["renewed", "twin"])
def test_a_certificate_that_is_not_stored(server, tmp_path, card):
    assert not Reader(tmp_path, server, card).logs_in("ann")


def test_by_upn(server, tmp_path):
    reader = Reader(tmp_path, server, RENEWED, 'attribute_map = "certPrincipal=upn";')
    assert reader.logs_in("ann")
    assert not reader.logs_in("bob")
