"""The module loads into the slapd it was built for, and into no other."""

import functools
import re
import subprocess
from pathlib import Path

import pytest

from harness import BUILD, SUFFIX, TOP, SlapdError, slapd_release


def output(*command):
    return subprocess.run(command, check=True, text=True, stdout=subprocess.PIPE,
                          stderr=subprocess.STDOUT).stdout


@functools.cache
def compiler_flags():
    return output("make", "--silent", "-C", BUILD, "print-cppflags").split()


def check_built_with(folder, definitions=""):
    """A module of only the checks at load. Headers in the folder take the place of slapd's."""
    source = folder / "other.c"
    source.write_text(f"""
        #include "slapd/slapd.h"
        {definitions}
        #include "slapd/layout_check.c"
        #include "slapd/version_check.c"
        int init_module(void) {{ return slapd_version_matches_headers() ? 0 : -1; }}
    """)
    output("cc", "-shared", "-fPIC", f"-I{folder}", *compiler_flags(), source,
           "-o", folder / "other.so")
    return folder / "other.so"


def check_built_for(folder, built_for, running):
    """The checks, with headers that claim one release and a banner that claims another."""
    numbers = zip(("MAJOR", "MINOR", "PATCH"), built_for.split("."))
    return check_built_with(folder, "".join(
        f"#undef LDAP_VENDOR_VERSION_{name}\n#define LDAP_VENDOR_VERSION_{name} {number}\n"
        for name, number in numbers) + f'#define Versionstr "$OpenLDAP: slapd {running} (x) $"')


def add_member(folder, header, structure):
    """Write a copy of one of slapd's headers, with a new member early in a structure."""
    original, = (path for flag in compiler_flags() if (path := Path(flag) / header).is_file())
    text, count = re.subn(rf"^(typedef )?struct {structure}\s*{{(.*\n)*?.*;",
                          r"\g<0> void *added;", original.read_text(), flags=re.M)
    assert count == 1
    (folder / header).write_text(text)


def test_module_is_loaded(slapd):
    with open(f"/proc/{slapd.process.pid}/maps") as maps:
        assert str(BUILD / ".libs/gser.so") in maps.read()
    assert slapd.dns("(objectClass=*)") == {SUFFIX}


def test_module_exports_only_its_entry_point():
    symbols = output("nm", "--dynamic", "--defined-only", "-j", BUILD / ".libs/gser.so")
    assert symbols.split() == ["init_module"]


def test_banner_is_read(make_slapd, tmp_path):
    module = check_built_with(tmp_path, "#undef LDAP_VENDOR_VERSION_MAJOR\n"
                                        "#define LDAP_VENDOR_VERSION_MAJOR 1")
    running = ".".join(map(str, slapd_release()))
    with pytest.raises(SlapdError, match=f"built for slapd 1.*, but this is slapd {running}"):
        make_slapd(module=module)


@pytest.mark.parametrize("built_for, running", [
    ("2.5.13", "2.6.13"), ("2.6.10", "3.6.10"), ("2.7.1", "2.7.10"),
    ("2.5.12", "2.5.13+dfsg-5"), ("2.6.3", "2.6.2"),  # BackendDB changed between these
    ("2.6.14", "2.6.99"), ("2.6.14", "2.6.X")])  # nobody has compared these
def test_other_release_is_refused(make_slapd, tmp_path, built_for, running):
    message = f"gser: built for slapd {built_for}, but this is slapd {running}; rebuild slapd-gser"
    with pytest.raises(SlapdError, match=re.escape(message)):
        make_slapd(module=check_built_for(tmp_path, built_for, running))


@pytest.mark.parametrize("built_for, running", [
    ("2.5.13", "2.5.20"), ("2.6.14", "2.6.10+dfsg-1"), ("2.9.1", "2.9.1-2"), ("2.7.X", "2.7.X")])
def test_release_with_the_same_structures_is_accepted(make_slapd, tmp_path, built_for, running):
    server = make_slapd(module=check_built_for(tmp_path, built_for, running))
    assert server.dns("(objectClass=*)") == {SUFFIX}


@pytest.mark.parametrize("structure, name", [
    *((name, name) for name in """
        slap_internal_schema slap_control_ids Syntax MatchingRule AttributeType AttributeDescription
        Entry Attribute Filter BackendInfo slap_overinst AccessControl Operation Connection
        SlapReply ConfigTable BackendDB""".split()),
    ("Opheader", "Operation"), ("config_args_s", "ConfigArgs")])
def test_changed_structure_is_refused(make_slapd, tmp_path, structure, name):
    add_member(tmp_path, "slap-config.h" if name.startswith("Config") else "slap.h", structure)
    with pytest.raises(SlapdError, match=f'has another "{name}" .*; rebuild slapd-gser'):
        make_slapd(module=check_built_with(tmp_path))


def test_change_in_the_middle_of_a_database_is_refused(make_slapd, tmp_path):
    """As from 2.5.12 to 2.5.13, which added a member for pending CSNs."""
    add_member(tmp_path, "slap.h", "be_pcsn")
    with pytest.raises(SlapdError, match='has another "BackendDB"'):
        make_slapd(module=check_built_with(tmp_path))


@pytest.mark.parametrize("built_for, installed, is_allowed", [
    ("2.5.13+dfsg", "2.5.13+dfsg-5+deb12u1", True), ("2.5.13+dfsg", "2.5.20+dfsg-1", True),
    ("2.5.12+dfsg", "2.5.13+dfsg-1", False), ("2.6.10+dfsg", "2.6.2+dfsg-1", False),
    ("2.6.10+dfsg", "2.6.99+dfsg-1", False), ("2.9.0", "2.9.0-3", True),
    ("2.9.0", "2.9.1-1", False)])
def test_package_allows_only_what_will_load(built_for, installed, is_allowed):
    bounds = re.findall(r"slapd \((\S+) (\S+)\)", output(TOP / "debian/slapd-depends", built_for))
    results = [subprocess.call(["dpkg", "--compare-versions", installed, *bound])
               for bound in bounds]
    assert (results == [0, 0]) == is_allowed


def test_module_uses_the_servers_ldap_libraries():
    """A second copy would not know slapd's allocator, and would free its memory wrongly."""
    needed = re.findall(r"NEEDED +(\S+)", output("objdump", "-p", BUILD / ".libs/gser.so"))
    assert "libc.so.6" in needed
    assert [name for name in needed if name.startswith(("libldap", "liblber"))] == []
