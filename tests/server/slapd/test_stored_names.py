"""A DN that slapd stored without the module stays readable, findable and deletable with it."""

import ldap
import pytest

from harness import SUFFIX, escape
from pki import labels, store

# Syntaxes that slapd knows without a validator.
NUMBERS = [3, 16, 17, 21, 23, 25, 30, 31, 32, 33, 35, 37, 42, 43, 51, 54]
SCHEMA = [f"attributetype ( 1.3.6.1.4.1.32473.2.{number} NAME 'of{number}'"
          + " EQUALITY objectIdentifierFirstComponentMatch" * (number == 54)
          + f" SYNTAX 1.3.6.1.4.1.1466.115.121.1.{number} )" for number in NUMBERS]
INDEX = "index objectClass,seeAlso,uniqueMember eq"


def move_data(before, after):
    before.stop()
    (before.folder / "data/data.mdb").rename(after.folder / "data/data.mdb")
    return after.start()


def test_values_of_any_type_in_a_dn(make_slapd):
    before, stored = make_slapd(module=None, schema=SCHEMA, database=INDEX), {}
    (schema,) = before.search("(objectClass=*)", ["+"], "cn=Subschema", ldap.SCOPE_BASE).values()
    kinds = [each.split()[1].decode() for each in schema["attributeTypes"]]
    names = [f"{kind}=X,o=a" for kind in kinds] + [
        "presentationAddress=NS\\+07", "cn=a+searchGuide=sn$eq", "seeAlso=searchGuide=x"]
    for label, name in enumerate(names):
        try:
            dn = store(before, label, {"seeAlso": name, "uniqueMember": f"{name}#'1'B"})
            stored[dn] = before.search("(cn=*)", ["seeAlso", "uniqueMember"], dn)[dn]
        except ldap.INVALID_SYNTAX:
            pass
    assert [b"presentationAddress=X,o=a"] in [entry["seeAlso"] for entry in stored.values()]
    after = move_data(before, make_slapd(start=False, schema=SCHEMA, database=INDEX))
    for dn, entry in stored.items():
        for attribute, (value,) in entry.items():
            found = after.search(f"({attribute}={escape(value.decode())})", [attribute])
            assert found == {dn: {attribute: [value]}}
            after.modify(dn, (ldap.MOD_DELETE, attribute, value))
    assert labels(after, "(|(seeAlso=*)(uniqueMember=*))") == set()


def test_entries_that_are_named_so(make_slapd):
    before = make_slapd(module=None, schema=SCHEMA)
    entry = {"objectClass": ["device", "extensibleObject"], "cn": "a"}
    old = before.add(f"of54=( 1.2 x ),{SUFFIX}", entry)
    after = move_data(before, make_slapd(start=False, schema=SCHEMA))
    assert after.dns("(cn=a)", base=old) == {old}
    child = after.add(f"cn=a,{old}", entry)
    # A new RDN would put the malformed value into an entry.
    with pytest.raises(ldap.INVALID_DN_SYNTAX):
        after.add(f"of54=( 1.2 y ),{SUFFIX}", entry)
    with pytest.raises(ldap.INVALID_DN_SYNTAX):
        after.admin.rename_s(child, "cn=a+presentationAddress=x")
    after.admin.rename_s(child, "of54=( 1.2 )", SUFFIX, delold=0)
    after.admin.delete_s(old)
    assert after.dns("(cn=a)") == {f"of54=( 1.2 ),{SUFFIX}"}
