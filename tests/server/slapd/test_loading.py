"""The module loads into the slapd it was built for, and into no other."""

import re
import subprocess

import pytest

from harness import BUILD, SLAPD, SUFFIX, SlapdError


def output(*command):
    return subprocess.run(command, check=True, text=True, stdout=subprocess.PIPE,
                          stderr=subprocess.STDOUT).stdout


def running_version():
    """slapd's whole version, its major number and its minor number."""
    found = re.search(r"slapd ((\d+)\.(\d+)\S*)", output(SLAPD, "-VV"))
    return found[1], int(found[2]), int(found[3])


def module_built_for(folder, major, minor):
    """Build the version check against headers that claim another version."""
    source = folder / "other.c"
    source.write_text(f"""
        #include "slapd/slapd.h"
        #undef LDAP_VENDOR_VERSION_MAJOR
        #undef LDAP_VENDOR_VERSION_MINOR
        #undef LDAP_VENDOR_VERSION_PATCH
        #define LDAP_VENDOR_VERSION_MAJOR {major}
        #define LDAP_VENDOR_VERSION_MINOR {minor}
        #define LDAP_VENDOR_VERSION_PATCH 99
        #include "slapd/version_check.c"
        int init_module(void) {{ return slapd_version_matches_headers() ? 0 : -1; }}
    """)
    flags = output("make", "--silent", "-C", BUILD, "print-cppflags").split()
    output("cc", "-shared", "-fPIC", *flags, source, "-o", folder / "other.so")
    return folder / "other.so"


def test_module_is_loaded(slapd):
    with open(f"/proc/{slapd.process.pid}/maps") as maps:
        assert str(BUILD / ".libs/gser.so") in maps.read()
    assert slapd.dns("(objectClass=*)") == {SUFFIX}


def test_module_exports_only_its_entry_point():
    symbols = output("nm", "--dynamic", "--defined-only", "-j", BUILD / ".libs/gser.so")
    assert symbols.split() == ["init_module"]


@pytest.mark.parametrize("major_step, minor_step", [(0, 1), (0, -1), (1, 0)])
def test_other_series_is_refused(make_slapd, tmp_path, major_step, minor_step):
    version, major, minor = running_version()
    major, minor = major + major_step, minor + minor_step
    module = module_built_for(tmp_path, major, minor)
    message = f"gser: built for slapd {major}.{minor}, but this is slapd {version};"
    with pytest.raises(SlapdError, match=re.escape(message)):
        make_slapd(module=module)


def test_other_patch_release_is_accepted(make_slapd, tmp_path):
    _, major, minor = running_version()
    server = make_slapd(module=module_built_for(tmp_path, major, minor))
    assert server.dns("(objectClass=*)") == {SUFFIX}


def test_module_uses_the_servers_ldap_libraries():
    """A second copy would not know slapd's allocator, and would free its memory wrongly."""
    needed = re.findall(r"NEEDED +(\S+)", output("objdump", "-p", BUILD / ".libs/gser.so"))
    assert "libc.so.6" in needed
    assert [name for name in needed if name.startswith(("libldap", "liblber"))] == []
