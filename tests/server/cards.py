"""Signed certificates with their keys, and a directory set up as docs/logins.md says."""

import datetime
import ipaddress

from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import rsa
from cryptography.x509.oid import ExtendedKeyUsageOID, NameOID

import pki
from accounts import SID_EXTENSION, sid_names
from doc_examples import blocks
from harness import PASSWORD, SUFFIX
from indexing import ALIAS_SCHEMA, MONITOR, READY_CONFIG

LOGIN = f"cn=login,{SUFFIX}"
PAGES_URI = "ldaps://ldap.example.com"


def name(common_name, *more):
    """O=Example, then the (OID, value) pairs, then the common name."""
    pairs = (NameOID.ORGANIZATION_NAME, "Example"), *more, (NameOID.COMMON_NAME, common_name)
    return x509.Name([x509.NameAttribute(*pair) for pair in pairs])


class Card:
    """A key and its certificate, which is a CA's own if there is no issuer."""

    def __init__(self, subject, issuer=None, serial=1, *, names=(), sid=None, key=None):
        self.subject = name(subject) if isinstance(subject, str) else subject
        self.key = key or rsa.generate_private_key(65537, 2048)
        now, day = datetime.datetime.now(datetime.timezone.utc), datetime.timedelta(1)
        extensions = [x509.BasicConstraints(not issuer, None),
                      x509.SubjectKeyIdentifier.from_public_key(self.key.public_key())]
        if issuer:
            extensions += [
                x509.ExtendedKeyUsage([ExtendedKeyUsageOID.CLIENT_AUTH,
                                       ExtendedKeyUsageOID.SERVER_AUTH]),
                x509.KeyUsage(True, False, True, *[False] * 6)]
        for oid, value in (("2.5.29.17", names and pki.sequence(*names)),
                           (SID_EXTENSION, sid and sid_names(sid))):
            if value:
                extensions.append(x509.UnrecognizedExtension(x509.ObjectIdentifier(oid), value))
        builder = x509.CertificateBuilder((issuer or self).subject, self.subject,
                                          self.key.public_key(), serial, now - day, now + day)
        for extension in extensions:
            builder = builder.add_extension(extension, isinstance(extension, x509.BasicConstraints))
        self.certificate = builder.sign((issuer or self).key, hashes.SHA256())
        self.der = self.certificate.public_bytes(serialization.Encoding.DER)

    def save(self, folder, stem):
        """Write the certificate and the key as PEM; return their paths."""
        pem = serialization.Encoding.PEM
        paths = folder / f"{stem}.pem", folder / f"{stem}.key"
        paths[0].write_bytes(self.certificate.public_bytes(pem))
        paths[1].write_bytes(self.key.private_bytes(pem, serialization.PrivateFormat.PKCS8,
                                                    serialization.NoEncryption()))
        return paths


def directory(make_slapd, ca, config="slapd.conf", globals=(), schema=()):
    """A running server, whose tcp_uri speaks TLS. The CA's certificate is its ca.pem."""
    server = make_slapd(config, start=False, tcp=True, schema=[ALIAS_SCHEMA, *schema], globals=[
        "TLSCACertificateFile @FOLDER@/tls/ca.pem", "TLSCertificateFile @FOLDER@/tls/server.pem",
        "TLSCertificateKeyFile @FOLDER@/tls/server.key", *globals,
    ], database=[*READY_CONFIG, blocks("logins.md", "conf")[0], *MONITOR])
    server.tcp_uri = server.tcp_uri.replace("ldap:", "ldaps:")
    server.ca_file, _ = ca.save(server.folder / "tls", "ca")
    loopback = pki.implicit(7, pki.octets(ipaddress.ip_address("127.0.0.1").packed))
    Card("127.0.0.1", ca, names=[loopback], key=ca.key).save(server.folder / "tls", "server")
    server.start().add(SUFFIX, {"objectClass": "domain"})
    server.add(LOGIN, {"objectClass": "person", "sn": "login", "userPassword": PASSWORD})
    return server


def enrol(server, user, *cards):
    """Add an account that holds the cards' certificates; return its DN."""
    number = str(20000 + len(server.dns("(uid=*)")))
    return server.add(f"uid={user},{SUFFIX}", {
        "objectClass": ["inetOrgPerson", "posixAccount"], "cn": user, "sn": user,
        "uidNumber": number, "gidNumber": number, "homeDirectory": f"/home/{user}",
        pki.CERTIFICATE: [card.der for card in cards]})
