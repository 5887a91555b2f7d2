# Built-in types go in asn1_modules, LDAP schema files in dist_schema_DATA.

# The modules import from one another in any order. Order decides only which OID a descriptor
# names: pkix-implicit is first so that timeStamping is the key purpose, not the access method.
asn1_modules += schema/asn1/pkix-implicit.asn1
asn1_modules += schema/asn1/pkix-explicit.asn1
asn1_modules += schema/asn1/x509-directory.asn1
asn1_modules += schema/asn1/attribute-certificate.asn1
asn1_modules += schema/asn1/qualified.asn1
asn1_modules += schema/asn1/common-extensions.asn1
asn1_modules += schema/asn1/other-names.asn1
asn1_modules += schema/asn1/algorithms.asn1
asn1_modules += schema/asn1/rsa-pss-oaep.asn1
asn1_modules += schema/asn1/open-types.asn1
asn1_modules += schema/asn1/descriptors.asn1
asn1_modules += schema/asn1/notation.asn1
asn1_modules += schema/asn1/ldap-core.asn1
asn1_modules += schema/asn1/published-classes.asn1
asn1_modules += schema/asn1/ldap-syntaxes.asn1
asn1_modules += schema/asn1/schema-descriptions.asn1
asn1_modules += schema/asn1/x509-assertions.asn1
asn1_modules += schema/asn1/containers.asn1
asn1_modules += schema/asn1/more-descriptors.asn1

dist_schema_DATA += schema/badge.schema schema/badge.ldif
dist_schema_DATA += schema/cert-aliases.schema schema/cert-aliases.ldif
dist_schema_DATA += schema/cert-overlay.conf schema/cert-overlay.ldif
dist_schema_DATA += schema/x520-names.schema schema/x520-names.ldif
