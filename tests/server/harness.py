"""Run a real slapd in a temporary folder.

Environment:
  GSER_BUILD_DIR        the build folder that holds gser.la (default: build/)
  GSER_OPENLDAP_PREFIX  where OpenLDAP's "make install" put the slapd to test (default: Debian's)
  GSER_TIMEOUT          seconds to wait for a server or tool (default: 120)
  GSER_SLAPD_PREFIX     a command to run slapd and its tools under, such as "valgrind -q"
  GSER_SLAPD_PRELOAD    LD_PRELOAD for slapd and its tools only, such as a sanitizer's runtime
"""

import base64
import functools
import os
import re
import shlex
import shutil
import signal
import socket
import subprocess
import tempfile
import time
from pathlib import Path
from urllib.parse import quote

import ldap

TOP = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("GSER_BUILD_DIR", TOP / "build")).resolve()
SHARED = TOP.parent / "shared"

DEBIAN_MODULES, DEBIAN_SCHEMAS = "/usr/lib/ldap", "/etc/ldap/schema"
if PREFIX := os.environ.get("GSER_OPENLDAP_PREFIX"):
    SLAPD, TOOLS = f"{PREFIX}/libexec/slapd", f"{PREFIX}/sbin"
    MODULES, SCHEMAS = f"{PREFIX}/libexec/openldap", f"{PREFIX}/etc/openldap/schema"
    # Its own clients, and LMDB tools that can read its files.
    os.environ["PATH"] = f"{PREFIX}/bin:{os.environ['PATH']}"
    LMDB_LIBRARY = next(map(str, Path(PREFIX).glob("lib/liblmdb.so")), "liblmdb.so.0")
else:
    SLAPD, TOOLS, MODULES, SCHEMAS = "/usr/sbin/slapd", "/usr/sbin", DEBIAN_MODULES, DEBIAN_SCHEMAS
    LMDB_LIBRARY = "liblmdb.so.0"

SUFFIX = "dc=example,dc=com"
ADMIN = f"cn=admin,{SUFFIX}"
CONFIG_ADMIN = "cn=config"
DATABASE_DN = "olcDatabase={1}mdb,cn=config"
PASSWORD = "secret"
SUFFIX_ENTRY = {"objectClass": ["dcObject", "organization"], "dc": "example", "o": "Example"}

FOLDER = "@FOLDER@"  # in a line of configuration, the server's own folder

STOCK_SCHEMAS = ("core", "cosine", "inetorgperson", "nis")
TIMEOUT = int(os.environ.get("GSER_TIMEOUT", "120"))  # enough for valgrind on a busy machine


@functools.cache
def slapd_release():
    """The release of the slapd under test, such as (2, 6, 10)."""
    banner = subprocess.run([SLAPD, "-VV"], check=True, text=True, stderr=subprocess.PIPE).stderr
    return tuple(map(int, re.search(r"slapd (\d+)\.(\d+)\.(\d+)", banner).groups()))


def for_this_slapd(text):
    """Configuration that names Debian's folders, with those of the slapd under test."""
    return text.replace(DEBIAN_MODULES, MODULES).replace(DEBIAN_SCHEMAS, SCHEMAS)


def escape(text):
    """Write text as a filter's assertion value (RFC 4515)."""
    return "".join(f"\\{ord(c):02x}" if c in "\\*()\0" else c for c in text)


def extensible(attribute, rule, assertion):
    """The filter (attribute:rule:=assertion), escaped."""
    return f"({attribute}:{rule}:={escape(assertion)})"


def component_filter(attribute, assertion):
    """A componentFilterMatch filter, escaped."""
    return extensible(attribute, "componentFilterMatch", assertion)


def as_values(values):
    """One value or a list of them, str or bytes, as a list of bytes."""
    if isinstance(values, (str, bytes)):
        values = [values]
    return [value.encode() if isinstance(value, str) else value for value in values]


def ldif(dn, attributes):
    """One entry as LDIF."""
    lines = [
        f"{name}:: {base64.b64encode(value).decode()}\n"
        for name, values in {"dn": dn, **attributes}.items()
        for value in as_values(values)
    ]
    return "".join(lines) + "\n"


def mdb_database(suffix, name, root=ADMIN):
    """The lines that begin a further mdb database, kept in the server's subfolder `name`."""
    return ["database mdb", f'suffix "{suffix}"', f'rootdn "{root}"',
            f'directory "{FOLDER}/{name}"', "maxsize 4294967296", "dbnosync"]


class SlapdError(AssertionError):
    """slapd or one of its tools failed; the message holds what it printed."""


class Slapd:
    """One server with its own folder, configuration and mdb database.

    config     "slapd.conf", or "cn=config" to convert that file with slaptest and run the result
    globals    lines for the global section, after the modules and the schema
    schema     lines after the stock schema
    database   lines that end the mdb database's section: indexes, ACLs, overlays
    backend    lines in place of those that begin the mdb database, such as a proxy's
    modules    other modules to load, such as "syncprov"
    module     the gser module's path; None for a server without it
    tcp        also listen on a loopback port, at tcp_uri
    log_level  slapd's -d argument

    Lines are one string or a list. cn=config is writable in both forms, but only the second
    keeps changes over a restart.
    """

    def __init__(self, config="slapd.conf", *, globals="", schema="", database="", modules=(),
                 module=BUILD / "gser.la", backend=None, tcp=False, log_level="none"):
        if config not in ("slapd.conf", "cn=config"):
            raise ValueError(f"unknown form of configuration: {config}")
        self.config = config
        self.log_level = log_level
        self.process = None
        self._connections = {}
        # Not pytest's tmp_path: a socket's path must fit in 108 bytes.
        self.folder = Path(tempfile.mkdtemp(prefix="gser-"))
        self.conf_file = self.folder / "slapd.conf"
        self.config_folder = self.folder / "slapd.d"
        self.uri = "ldapi://" + quote(str(self.folder / "ldapi"), safe="")
        self.tcp_uri = f"ldap://127.0.0.1:{_free_port()}" if tcp else None
        (self.folder / "slapd.log").touch()
        self.configure([
            f"modulepath {DEBIAN_MODULES}",
            *(f'moduleload "{name}"' for name in ("back_mdb", module, *modules) if name),
            *(f"include {DEBIAN_SCHEMAS}/{name}.schema" for name in STOCK_SCHEMAS),
            *_lines(schema),
            "loglevel 0",
            "sizelimit unlimited",
            *_lines(globals),
            "database config",
            f"rootpw {PASSWORD}",
            *_lines(backend or [*mdb_database(SUFFIX, "data"), f"rootpw {PASSWORD}"]),
            *_lines(database),
        ])

    def configure(self, lines):
        """Append lines to slapd.conf before the first start, and make the folders they name."""
        text = for_this_slapd("\n".join(_lines(lines))) + "\n"
        for name in re.findall(rf"{FOLDER}/(\w+)", text):
            (self.folder / name).mkdir(exist_ok=True)
        with open(self.conf_file, "a", encoding="utf-8") as file:
            file.write(text.replace(FOLDER, str(self.folder)))

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        self.close()

    # The process

    def start(self):
        """Start slapd and wait until it answers; raise SlapdError if it exits instead."""
        assert self.process is None, "slapd is already running"
        listeners = " ".join(filter(None, (self.uri, self.tcp_uri)))
        command = _command("slapd", *self._config_arguments(), "-h", listeners,
                           "-d", self.log_level)
        with open(self.folder / "slapd.log", "ab") as log:
            self.process = subprocess.Popen(command, env=_slapd_environment(),
                                            stdin=subprocess.DEVNULL, stdout=log, stderr=log)
        deadline = time.monotonic() + TIMEOUT
        while self.process.poll() is None and time.monotonic() < deadline:
            with socket.socket(socket.AF_UNIX) as probe:
                if (probe.connect_ex(str(self.folder / "ldapi")) == 0 and _answers(probe)
                        and _main_thread_sleeps(self.process.pid)):
                    return self
            time.sleep(0.005)
        status = self._end(signal.SIGKILL)
        if status < 0:
            # Not a SlapdError, so that a crash never passes for an expected refusal.
            raise RuntimeError(self._failure("hung or crashed at start", status))
        raise SlapdError(self._failure("did not start", status))

    def stop(self):
        """Stop slapd, and raise SlapdError if it had died or does not exit cleanly."""
        if self.process:
            self.check_alive()
            status = self._end(signal.SIGTERM)
            if status != 0 and not is_slapds_own_race(status, self.log):
                raise SlapdError(self._failure("did not exit cleanly", status))

    def kill(self):
        """End slapd as a crash would."""
        self.check_alive()
        self._end(signal.SIGKILL)

    def restart(self):
        """Stop cleanly and start again on the same data."""
        self.stop()
        return self.start()

    def check_alive(self):
        """Raise SlapdError if slapd was started and has ended by itself."""
        if self.process and self.process.poll() is not None:
            raise SlapdError(self._failure("died", self._end(signal.SIGKILL)))

    def close(self):
        """Stop slapd and remove its folder."""
        try:
            self.stop()
        finally:
            shutil.rmtree(self.folder, ignore_errors=True)

    @property
    def log(self):
        """What slapd has printed, over all its runs."""
        return (self.folder / "slapd.log").read_text(errors="replace")

    def _end(self, signal_number):
        process, self.process = self.process, None
        self._connections.clear()
        process.send_signal(signal_number)
        try:
            return process.wait(TIMEOUT)
        except subprocess.TimeoutExpired:
            process.kill()
            return process.wait()

    def _failure(self, what, status):
        return f"slapd {what} (status {status}):\n{self.log[-8000:]}"

    # Offline tools

    def _config_arguments(self):
        if self.config == "slapd.conf":
            return ["-f", self.conf_file]
        if not self.config_folder.exists():
            self.config_folder.mkdir()
            # With -n 0 slaptest opens only cn=config, so the database need not exist yet.
            _run(_command("slaptest", "-f", self.conf_file, "-F", self.config_folder, "-n", "0"),
                 _slapd_environment())
        return ["-F", self.config_folder]

    def tool(self, name, *arguments, input=None, check=True):
        """Run a slap* tool on this server's configuration; return the CompletedProcess."""
        return _run(_command(name, *self._config_arguments(), *arguments),
                    _slapd_environment(is_bulk_load=len(input or "") > 100000), input, check)

    def spawn_tool(self, name, *arguments):
        """Start a slap* tool that reads from a pipe; return the Popen."""
        return subprocess.Popen(_command(name, *self._config_arguments(), *arguments),
                                env=_slapd_environment(), text=True, stdin=subprocess.PIPE,
                                stderr=subprocess.PIPE)

    def slapadd(self, text, *arguments, check=True):
        """Load LDIF text. Stop the server first."""
        return self.tool("slapadd", *arguments, input=text, check=check)

    def slapcat(self, *arguments):
        """The database as LDIF text with unfolded lines."""
        return self.tool("slapcat", "-o", "ldif_wrap=no", *arguments).stdout

    def slapindex(self, *arguments, check=True):
        """Rebuild indexes. Stop the server first."""
        return self.tool("slapindex", *arguments, check=check)

    # Clients

    def client(self, name, *arguments, dn=ADMIN, password=PASSWORD, input=None, check=True):
        """Run an ldap-utils program as dn (None: anonymous); return the CompletedProcess."""
        identity = ["-D", dn, "-w", password] if dn else []
        return _run([name, "-x", "-H", self.uri, *identity, *arguments],
                    {**os.environ, "LDAPNOINIT": "1"}, input, check)

    def ldapsearch(self, *arguments, base=SUFFIX, **options):
        """What ldapsearch prints, as plain LDIF with unfolded lines."""
        return self.client("ldapsearch", "-LLL", "-o", "ldif_wrap=no", "-b", base, *arguments,
                           **options).stdout

    def connect(self, dn=ADMIN, password=PASSWORD):
        """A new python-ldap connection, bound as dn (None: anonymous)."""
        connection = ldap.initialize(self.uri)
        connection.set_option(ldap.OPT_REFERRALS, 0)
        connection.timeout = TIMEOUT
        connection.simple_bind_s(dn or "", password if dn else "")
        return connection

    def _admin_for(self, dn):
        identity = CONFIG_ADMIN if dn.lower().endswith("cn=config") else ADMIN
        if identity not in self._connections:
            self._connections[identity] = self.connect(identity)
        return self._connections[identity]

    @property
    def admin(self):
        """The database administrator's connection; a restart makes a new one."""
        return self._admin_for(SUFFIX)

    # These act as the administrator of the DN's database, cn=config included.

    def add(self, dn, attributes):
        """Add an entry from a dict whose values are str, bytes or lists of them; return dn."""
        values = {name: as_values(value) for name, value in attributes.items()}
        self._admin_for(dn).add_s(dn, list(values.items()))
        return dn

    def modify(self, dn, *changes):
        """Apply changes of the form (ldap.MOD_ADD, attribute, values or None)."""
        self._admin_for(dn).modify_s(dn, [
            (operation, name, None if values is None else as_values(values))
            for operation, name, values in changes
        ])

    def load_module(self, path=BUILD / "gser.la"):
        """Load a module through cn=config, which need not have a list of modules yet."""
        self.add("cn=module,cn=config",
                 {"objectClass": "olcModuleList", "olcModuleLoad": str(path)})

    def search(self, filter, attributes=None, base=SUFFIX, scope=ldap.SCOPE_SUBTREE, **options):
        """The matching entries, as {dn: {attribute: [bytes]}}."""
        return dict(self._admin_for(base).search_ext_s(base, scope, filter, attributes, **options))

    def dns(self, filter, **options):
        """The set of DNs that match."""
        return set(self.search(filter, ["1.1"], **options))


def _lines(lines):
    return [lines] if isinstance(lines, str) else list(lines)


def _answers(connection):
    """slapd listens before it is ready to be stopped, so wait for the answer to a bind."""
    anonymous_bind = bytes.fromhex("300c020101600702010304008000")
    try:
        connection.settimeout(TIMEOUT)
        connection.sendall(anonymous_bind)
        return bool(connection.recv(100))
    except OSError:
        return False


def _main_thread_sleeps(pid):
    """A signal before that thread has seen the listener start makes slapd exit with 1."""
    return Path(f"/proc/{pid}/stat").read_text().rpartition(") ")[2].startswith("S")


def is_slapds_own_race(status, log):
    """slapd can unload mdb under a thread that is ending. A fault of ours would look the same."""
    return (status == -signal.SIGSEGV and "GSER_ALLOW_CRASH_AFTER_STOP" in os.environ
            and log.endswith(" slapd stopped.\n"))


def _free_port():
    with socket.socket() as holder:
        holder.bind(("127.0.0.1", 0))
        return holder.getsockname()[1]


def _command(program, *arguments):
    prefix = shlex.split(os.environ.get("GSER_SLAPD_PREFIX", ""))
    return [*prefix, SLAPD if program == "slapd" else f"{TOOLS}/{program}", *arguments]


@functools.cache
def _asan_starter():
    """Build a library that starts AddressSanitizer before any other library's constructor.

    Started later, from inside p11-kit's constructor, it leaves the C library's locale lock in a
    state that hangs slapd's tools at exit.
    """
    library, draft = BUILD / "asan_starter.so", BUILD / f"asan_starter.{os.getpid()}"
    _run(["cc", "-shared", "-fPIC", "-Wl,-z,initfirst", "-x", "c", "-", "-o", draft], None,
         "void __asan_init(void); __attribute__((constructor)) static void start(void)"
         "{ __asan_init(); }")
    return draft.replace(library)  # in one step, since another test run may have it loaded


def _slapd_environment(is_bulk_load=False):
    preload = os.environ.get("GSER_SLAPD_PRELOAD", "")
    environment = {**os.environ, "LD_PRELOAD": preload} if preload else None
    if "asan" in preload:
        environment["LD_PRELOAD"] += f" {_asan_starter()}"
        # slapd has no frame pointers, so only the slow unwinder finds who called its allocators.
        environment["ASAN_OPTIONS"] = (
            f"fast_unwind_on_malloc={int(is_bulk_load)}:malloc_context_size=12:"
            + os.environ.get("ASAN_OPTIONS", ""))
    return environment


def _run(command, environment, input=None, check=True):
    result = subprocess.run(command, env=environment, input=input or "", capture_output=True,
                            encoding="utf-8", errors="surrogateescape", timeout=TIMEOUT)
    failure = f"{shlex.join(map(str, command))}: status {result.returncode}\n{result.stderr}"
    if result.returncode < 0:
        raise RuntimeError(failure)
    if check and result.returncode != 0:
        raise SlapdError(failure)
    return result
