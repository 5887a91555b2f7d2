"""How the tool connects, and that it never takes part of an answer for the whole."""

import signal
import socket
import subprocess
import threading
from contextlib import contextmanager
from urllib.parse import quote

import pytest

import pki
from harness import ADMIN, PASSWORD, SUFFIX, TIMEOUT
from searching import at, loaded, numbered, search, serials
from tool import PROGRAM, run, saved


@pytest.fixture(scope="module")
def trusted(tmp_path_factory):
    """The file with a server's key and its self-signed certificate."""
    file = tmp_path_factory.mktemp("tls") / "server.pem"
    file.write_bytes(subprocess.run(
        ["openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256",
         "-nodes", "-keyout", "-", "-subj", "/CN=test", "-addext", "subjectAltName=IP:127.0.0.1"],
        check=True, capture_output=True).stdout)
    return file


@pytest.fixture(scope="module")
def private(make_module_slapd, trusted):
    """Only those who have bound may read."""
    return loaded(make_module_slapd, numbered(300), module=None, tcp=True,
                  globals=[f"TLSCertificateFile {trusted}", f"TLSCertificateKeyFile {trusted}"],
                  database="access to * by users read by * auth")


@pytest.fixture(scope="module")
def large(make_module_slapd):
    return loaded(make_module_slapd, numbered(1500), module=None)


def count_with(*arguments):
    return run("search", "--format", "csv", *arguments).stdout.count(b"\n") - 1


def test_binds(private, tmp_path):
    place = "-H", private.uri, "-b", SUFFIX
    assert count_with(*place, "-D", ADMIN, "-w", PASSWORD) == 300
    assert count_with(*place, "-xD", ADMIN, "-y", saved(tmp_path, "right", PASSWORD)) == 300
    assert count_with(*place, "-Q", "-Y", "EXTERNAL") == 300
    asked = subprocess.run([PROGRAM, "search", *place, "-D", ADMIN, "-W"], input=PASSWORD + "\n",
                           text=True, capture_output=True, start_new_session=True, timeout=TIMEOUT)
    assert (asked.returncode, asked.stdout.count("\n")) == (0, 301)
    assert "Invalid credentials" in search(private, "-D", ADMIN, "-w", "no", status=3).stderr
    assert "line end" in search(private, "-D", ADMIN, "-y", saved(tmp_path, "lf", PASSWORD + "\n"),
                                status=3).stderr
    assert "cannot search" in search(private, status=3).stderr


def test_ldap_conf_and_variables(private, tmp_path, monkeypatch):
    monkeypatch.delenv("LDAPNOINIT", raising=False)
    monkeypatch.setenv("LDAPURI", private.uri)
    monkeypatch.setenv("LDAPCONF", saved(tmp_path, "ldap.conf", f"BASE cn=n7,{SUFFIX}\n"))
    monkeypatch.setenv("LDAPBINDDN", ADMIN)
    assert count_with("-x", "-w", PASSWORD) == 1
    monkeypatch.setenv("LDAPSASL_MECH", "EXTERNAL")
    assert count_with("-b", SUFFIX) == 300


def test_tls_is_verified(private, large, trusted, monkeypatch):
    monkeypatch.delenv("LDAPNOINIT", raising=False)
    monkeypatch.delenv("LDAPTLS_REQCERT", raising=False)
    arguments = "-H", private.tcp_uri, "-b", SUFFIX, "-D", ADMIN, "-w", PASSWORD
    for demand in ("-Z", "-ZZ"):
        assert "TLS_CACERT" in run("search", *arguments, demand, status=3).stderr
    monkeypatch.setenv("LDAPTLS_CACERT", str(trusted))
    assert count_with(*arguments, "-ZZ") == 300
    assert "cannot start TLS" in search(large, "-ZZ", status=3).stderr
    assert "without StartTLS" in search(large, "-Z").stderr


@pytest.mark.parametrize("limits", ["size.pr=7 size.prtotal=unlimited size=5",
                                    "size.prtotal=disabled size=unlimited"])
def test_servers_that_limit_or_refuse_pages(make_slapd, limits):
    server = loaded(make_slapd, numbered(20), module=None, database=f"limits * {limits}")
    assert serials(server) == list(range(20))


def test_size_limits(make_slapd, large):
    server = loaded(make_slapd, numbered(20), database="sizelimit 5")
    assert serials(server, status=3) == list(range(5))
    assert "partial" in search(server, "serial > 3", status=3).stderr
    assert serials(server, "serial > 16") == [17, 18, 19]
    assert len(serials(large, "-z", "1200", status=3)) == 1200


def test_referrals_are_not_followed(make_slapd, large):
    server = loaded(make_slapd, numbered(2), module=None)
    away = server.add(f"ou=away,{SUFFIX}", {"objectClass": ["referral", "extensibleObject"],
                                            "ref": f"{large.uri}/{SUFFIX}"})
    assert serials(server, status=3) == [0, 1]
    for base in (SUFFIX, away):
        assert "referral to ldapi://" in search(server, "-b", base, status=3).stderr


def test_values_that_may_be_searched_but_not_read(make_slapd):
    server = loaded(make_slapd, numbered(2), database=[
        f"access to dn.exact=cn=n0,{SUFFIX} attrs=userCertificate by * search",
        "access to * by * read"])
    assert serials(server, status=3) == [1]
    assert "may not read" in search(server, "serial = 0", status=3).stderr


@contextmanager
def failing_relay(server, size, hangs):
    """The URI of a relay that passes on only so many bytes of the server's answers."""
    path = str(server.folder / f"relay-{hangs}")

    def pump(source, sink, left):
        try:
            while left and (piece := source.recv(min(left, 65536))):
                sink.sendall(piece)
                left -= len(piece)
        except OSError:
            pass

    def serve():
        with listener.accept()[0] as near, socket.socket(socket.AF_UNIX) as far:
            far.connect(str(server.folder / "ldapi"))
            requests = threading.Thread(target=pump, args=(near, far, 2**30))
            requests.start()
            pump(far, near, size)
            if not hangs:
                near.shutdown(socket.SHUT_RDWR)
            requests.join()

    with socket.socket(socket.AF_UNIX) as listener:
        listener.settimeout(TIMEOUT)
        listener.bind(path)
        listener.listen()
        thread = threading.Thread(target=serve)
        thread.start()
        yield "ldapi://" + quote(path, safe="")
        thread.join()


@pytest.mark.parametrize("hangs, words", [(False, "Can't contact"), (True, "Timed out")])
def test_connection_that_breaks_or_stalls(large, hangs, words):
    with failing_relay(large, 20 * len(pki.certificate()), hangs) as uri:
        result = search(large, "-H", uri, "-l", "2" if hangs else "0", status=3)
    assert "partial" in result.stderr and words in result.stderr
    assert result.stdout.count(b"cn=n") > 5


def test_no_server(tmp_path):
    uri = "ldapi://" + quote(str(tmp_path / "none"), safe="")
    assert f"cannot connect to {uri}".lower() in run("search", "-xH", uri, status=3).stderr.lower()
    assert "takes a URI" in run("search", "-xH", "http:", status=2).stderr


def test_reader_that_leaves_ends_it_quietly(large):
    with subprocess.Popen([PROGRAM, "search", *at(large)], stdout=subprocess.PIPE,
                          stderr=subprocess.PIPE) as process:
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", -signal.SIGPIPE)
