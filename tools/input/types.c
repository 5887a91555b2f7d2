#include "tools/input/types.h"

#include "catalog/attributes.h"
#include "catalog/catalog.h"
#include "catalog/syntaxes.h"
#include "ldapstr/syntax_table.h"
#include "tools/input/file.h"
#include "tools/output/output.h"

struct asn1_file {
    const char *path;
    size_t start, end;
};

#define COSINE(number) "0.9.2342.19200300.100.1." #number

/* Attributes with structured values. The catalog knows those that names hold. */
static const struct standard_attribute {
    const char *name, *oid, *syntax;
} standard_attributes[] = {
    {"userCertificate", "2.5.4.36", LDAP_SYNTAX_OID(8)},
    {"cACertificate", "2.5.4.37", LDAP_SYNTAX_OID(8)},
    {"authorityRevocationList", "2.5.4.38", LDAP_SYNTAX_OID(9)},
    {"certificateRevocationList", "2.5.4.39", LDAP_SYNTAX_OID(9)},
    {"deltaRevocationList", "2.5.4.53", LDAP_SYNTAX_OID(9)},
    {"crossCertificatePair", "2.5.4.40", LDAP_SYNTAX_OID(10)},
    {"supportedAlgorithms", "2.5.4.52", LDAP_SYNTAX_OID(49)},
    {"attributeCertificateAttribute", "2.5.4.58", "1.3.6.1.4.1.4203.666.11.10.2.1"},
    {"aACertificate", "2.5.4.61", "1.3.6.1.4.1.4203.666.11.10.2.1"},
    {"subtreeSpecification", "2.5.18.6", LDAP_SYNTAX_OID(45)},
    {"aliasedObjectName", "2.5.4.1", LDAP_SYNTAX_OID(12)},
    {"member", "2.5.4.31", LDAP_SYNTAX_OID(12)},
    {"owner", "2.5.4.32", LDAP_SYNTAX_OID(12)},
    {"roleOccupant", "2.5.4.33", LDAP_SYNTAX_OID(12)},
    {"seeAlso", "2.5.4.34", LDAP_SYNTAX_OID(12)},
    {"manager", COSINE(10), LDAP_SYNTAX_OID(12)},
    {"secretary", COSINE(21), LDAP_SYNTAX_OID(12)},
    {"memberOf", "1.2.840.113556.1.2.102", LDAP_SYNTAX_OID(12)},
    {"entryDN", "1.3.6.1.1.20", LDAP_SYNTAX_OID(12)},
    {"creatorsName", "2.5.18.3", LDAP_SYNTAX_OID(12)},
    {"modifiersName", "2.5.18.4", LDAP_SYNTAX_OID(12)},
    {"createTimestamp", "2.5.18.1", LDAP_SYNTAX_OID(24)},
    {"modifyTimestamp", "2.5.18.2", LDAP_SYNTAX_OID(24)},
    {"uniqueMember", "2.5.4.50", LDAP_SYNTAX_OID(34)},
    {"searchGuide", "2.5.4.14", LDAP_SYNTAX_OID(25)},
    {"enhancedSearchGuide", "2.5.4.47", LDAP_SYNTAX_OID(21)},
    {"postalAddress", "2.5.4.16", LDAP_SYNTAX_OID(41)},
    {"registeredAddress", "2.5.4.26", LDAP_SYNTAX_OID(41)},
    {"homePostalAddress", COSINE(39), LDAP_SYNTAX_OID(41)},
    {"telexNumber", "2.5.4.21", LDAP_SYNTAX_OID(52)},
    {"teletexTerminalIdentifier", "2.5.4.22", LDAP_SYNTAX_OID(51)},
    {"facsimileTelephoneNumber", "2.5.4.23", LDAP_SYNTAX_OID(22)},
    {"preferredDeliveryMethod", "2.5.4.28", LDAP_SYNTAX_OID(14)},
    {"presentationAddress", "2.5.4.29", LDAP_SYNTAX_OID(43)},
    {"otherMailbox", COSINE(22), LDAP_SYNTAX_OID(39)},
};

void types_init(struct types *types)
{
    buffer_init(&types->text);
    buffer_init(&types->files);
    types->library = NULL;
    types->type = NULL;
}

void types_free(struct types *types)
{
    buffer_free(&types->text);
    buffer_free(&types->files);
    asn1_library_free(types->library);
}

bool types_add_file(struct types *types, const char *path)
{
    struct buffer text;
    buffer_init(&text);
    bool is_read = file_read(path, &text) && file_decode_text(path, &text);
    struct asn1_file file = {path, types->text.length, types->text.length + text.length};
    buffer_append(&types->files, span_at(&file, sizeof file));
    buffer_append(&types->text, buffer_span(&text));
    buffer_byte(&types->text, '\n');
    buffer_free(&text);
    return is_read;
}

void types_report(const struct types *types, const struct error *error)
{
    struct asn1_file file = {"", 0, 0};
    struct span files = contents_of(&types->files);
    for (size_t at = 0; at < files.length && (at == 0 || error->position > file.end);
         at += sizeof file)
        memcpy(&file, files.data + at, sizeof file);
    struct error local = *error;
    local.position -= file.start;
    report_in_text(file_label(file.path),
                   span_slice(buffer_span(&types->text), file.start, file.end), &local);
}

bool types_load(struct types *types)
{
    struct error error;
    if (types->files.length == 0)
        return true;
    types->library = catalog_load(contents_of(&types->text), false, &error);
    if (!types->library)
        types_report(types, &error);
    return types->library != NULL;
}

bool types_choose(struct types *types, const char *name)
{
    types->type =
        asn1_find_type(types->library ? types->library : catalog_library(), span_of(name));
    return types->type ||
           complain("there is no type %s%s", quote(span_of(name)).text,
                    types->library ? " without parameters, in the ASN.1 given or built in"
                                   : " built in; add its definition with --asn1 FILE");
}

bool types_require_ber(const struct types *types)
{
    if (!types->library || !types->library->has_tag_clash)
        return true;
    types_report(types, &types->library->tag_clash);
    return complain("this ASN.1 has no BER or DER until its tags differ; as GSER it works");
}

/* The row for a name or OID, or NULL. */
static const struct standard_attribute *find_standard(struct span attribute)
{
    for (size_t i = 0; i < COUNT_OF(standard_attributes); i++)
        if (span_is_ignoring_case(attribute, standard_attributes[i].name) ||
            span_is_ignoring_case(attribute, standard_attributes[i].oid))
            return &standard_attributes[i];
    return NULL;
}

const struct syntax *standard_syntax(struct span attribute)
{
    const struct standard_attribute *standard = find_standard(attribute);
    if (standard)
        return builtin_syntax(standard->syntax);
    const struct naming_attribute *naming = naming_attribute_named(attribute);
    return naming ? naming->traits.syntax : NULL;
}

bool holds_pkcs7(struct span attribute)
{
    return span_is_ignoring_case(attribute, "userSMIMECertificate") ||
           span_is(attribute, "2.16.840.1.113730.3.1.40");
}

const struct syntax *types_syntax_of(const struct types *types, struct span attribute)
{
    return holds_pkcs7(attribute) && !types->type ? builtin_syntax(LDAP_SYNTAX_OID(5))
                                                  : standard_syntax(attribute);
}

const struct asn1_type *types_require_for(const struct types *types, struct span attribute)
{
    if (holds_pkcs7(attribute) && !types->type)
        return catalog_type("Certificate");
    const struct syntax *syntax = standard_syntax(attribute);
    if (!syntax && !types->type)
        print_message("the type of %s is not built in; name it with --type, and --asn1 if need be",
                      quote(attribute).text);
    return syntax ? syntax->type : types->type;
}

bool is_same_attribute(struct span a, struct span b)
{
    if (a.length == b.length &&
        strncasecmp((const char *)a.data, (const char *)b.data, a.length) == 0)
        return true;
    const struct standard_attribute *standard = find_standard(a);
    const struct naming_attribute *naming = standard ? NULL : naming_attribute_named(a);
    return standard ? standard == find_standard(b) : naming && naming == naming_attribute_named(b);
}

struct span without_options(struct span description)
{
    const uint8_t *end = memchr(description.data, ';', description.length);
    return end ? span_slice(description, 0, (size_t)(end - description.data)) : description;
}

bool is_attribute_description(struct span text)
{
    for (size_t i = 0; i < text.length; i++)
        if (!is_alphanumeric(text.data[i]) && !(i && is_one_of(text.data[i], "-.;")))
            return false;
    return text.length > 0;
}
