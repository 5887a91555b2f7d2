"""Clients that parse cn=Subschema can read all that the module and its schema files put there."""

import subprocess

import ldap
import ldap.schema
import ldap3
import pytest

from harness import TOP
from own_syntax import ARC

OLD, NEW, ADDED = (f"{ARC}.1.{number}" for number in (11, 12, 13))
LINES = ("T ::= SEQUENCE { b BIT STRING DEFAULT \\2701\\27B,", "c U } U ::= NULL")
DEFINITION = "( %s X-GSER-TYPE 'T' %s ( " + " ".join(f"'{line}'" for line in LINES) + " ) )"
JARS = ["apache-directory-api-all", "mina2-core", "commons-codec", "commons-collections4",
        "commons-lang3", "commons-pool2", "commons-text", "slf4j-api", "slf4j-nop"]
APACHE_LOADER = """
import org.apache.directory.ldap.client.api.*;

public class Loader {
    public static void main(String[] arguments) throws Exception {
        try (LdapConnection server =
                 new LdapNetworkConnection("127.0.0.1", Integer.parseInt(arguments[0]))) {
            server.anonymousBind();
            server.loadSchemaRelaxed();
            for (var syntax : server.getSchemaManager().getLdapSyntaxRegistry())
                System.out.println(syntax.getOid());
            for (var type : server.getSchemaManager().getAttributeTypeRegistry())
                System.out.println(type.getName());
        }
        System.exit(0);
    }
}
"""


@pytest.fixture(scope="module")
def server(make_module_slapd):
    server = make_module_slapd("cn=config", tcp=True, database="overlay gser", schema=[
        *(f'include "{file}"' for file in sorted((TOP / "schema").glob("*.schema"))),
        "ldapsyntax " + DEFINITION % (OLD, "X-GSER-ASN1"),
        "ldapsyntax " + DEFINITION % (NEW, "X-GSER-ASN")])
    server.add("cn=added,cn=schema,cn=config", {
        "objectClass": "olcSchemaConfig", "olcLdapSyntaxes": DEFINITION % (ADDED, "X-gser-asn1")})
    return server


def subschema(server):
    (entry,) = server.search("(objectClass=*)", ["+"], "cn=Subschema", ldap.SCOPE_BASE).values()
    return entry


def test_only_the_legal_name_is_published(server):
    for _ in range(2):
        syntaxes = {each.split()[1].decode(): each.decode()
                    for each in subschema(server)["ldapSyntaxes"]}
        for oid in OLD, NEW, ADDED:
            assert syntaxes[oid].upper() == (DEFINITION % (oid, "X-GSER-ASN")).upper()
        server.restart()


def test_a_syntax_with_the_old_name_is_replaced_and_deleted_as_written(make_slapd):
    server, old = make_slapd("cn=config"), DEFINITION % (OLD, "X-GSER-ASN1")
    server.add("cn=a,cn=schema,cn=config", {
        "objectClass": "olcSchemaConfig", "olcLdapSyntaxes": old,
        "olcAttributeTypes": f"( {ARC}.2.1 NAME 'thing' SYNTAX {OLD} )"})
    (dn,) = server.dns("(cn=*}a)", base="cn=schema,cn=config")
    for text in DEFINITION % (OLD, "X-GSER-ASN"), old:
        server.modify(dn, (ldap.MOD_REPLACE, "olcLdapSyntaxes", text))
    server.restart()
    server.modify(dn, (ldap.MOD_DELETE, "olcAttributeTypes", None))
    server.modify(dn, (ldap.MOD_DELETE, "olcLdapSyntaxes", old))
    assert not any(OLD.encode() in each for each in subschema(server)["ldapSyntaxes"])


def test_python_ldap(server):
    schema = ldap.schema.SubSchema(subschema(server))
    assert {OLD, NEW, ADDED} <= set(schema.listall(ldap.schema.LDAPSyntax))
    assert schema.get_obj(ldap.schema.AttributeType, "certSubject")


def test_ldap3(server):
    target = ldap3.Server(server.tcp_uri, get_info=ldap3.SCHEMA)
    with ldap3.Connection(target, auto_bind=True):
        for oid in OLD, NEW:
            assert dict(target.schema.ldap_syntaxes[oid].extensions)["X-GSER-ASN"] == list(LINES)
        assert "certSubject" in target.schema.attribute_types


def test_apache_ldap_api(server, tmp_path):
    (tmp_path / "Loader.java").write_text(APACHE_LOADER)
    result = subprocess.run(
        ["java", "-XX:TieredStopAtLevel=1",
         "-cp", ":".join(f"/usr/share/java/{jar}.jar" for jar in JARS),
         tmp_path / "Loader.java", server.tcp_uri.rsplit(":")[-1]],
        capture_output=True, text=True, timeout=600)
    assert result.returncode == 0, result.stderr
    assert {OLD, NEW, ADDED, "certSubject"} <= set(result.stdout.splitlines())
