#include "tools/directory/subschema.h"

#include "catalog/catalog.h"
#include "catalog/syntaxes.h"
#include "tools/output/output.h"

enum {
    MOST_SUPERTYPES = 32 /* a server could publish a circle */
};

static void load(struct subschema *schema)
{
    struct connection *connection = schema->connection;
    if (schema->dn)
        return;
    struct texts dns = lookup_values(connection, "", "subschemaSubentry");
    schema->dn = dns.count ? dns.items[0] : "cn=Subschema";
    struct texts texts = lookup_values(connection, schema->dn, "attributeTypes");
    schema->attributes = must_have(
        arena_allocate(&connection->arena, (texts.count + 1) * sizeof *schema->attributes));
    for (size_t i = 0; i < texts.count; i++) {
        int code;
        const char *place;
        LDAPAttributeType *type =
            ldap_str2attributetype(texts.items[i], &code, &place, LDAP_SCHEMA_ALLOW_ALL);
        if (type)
            schema->attributes[schema->attribute_count++] = type;
    }
}

static const LDAPAttributeType *find_attribute(const struct subschema *schema, const char *name)
{
    for (size_t i = 0; name && i < schema->attribute_count; i++) {
        const LDAPAttributeType *type = schema->attributes[i];
        if (type->at_oid && strcmp(type->at_oid, name) == 0)
            return type;
        for (char **other = type->at_names; other && *other; other++)
            if (strcasecmp(*other, name) == 0)
                return type;
    }
    return NULL;
}

static bool is_subtype(const struct subschema *schema, const LDAPAttributeType *type,
                       const LDAPAttributeType *wanted)
{
    for (size_t depth = 0; type && type != wanted && depth < MOST_SUPERTYPES; depth++)
        type = find_attribute(schema, type->at_sup_oid);
    return type == wanted;
}

struct texts subschema_names(struct subschema *schema, const char *attribute)
{
    struct arena *arena = &schema->connection->arena;
    struct texts names = {0};
    load(schema);
    const LDAPAttributeType *wanted = find_attribute(schema, attribute);
    if (wanted || !schema->attribute_count)
        texts_add(arena, &names, attribute);
    for (size_t i = 0; wanted && i < schema->attribute_count; i++)
        if (is_subtype(schema, schema->attributes[i], wanted))
            for (char **name = schema->attributes[i]->at_names; name && *name; name++)
                texts_add(arena, &names, *name);
    return names;
}

static char **extension_of(const LDAPSyntax *description, const char *name)
{
    LDAPSchemaExtensionItem **item = description->syn_extensions;
    while (item && *item && strcasecmp((*item)->lsei_name, name) != 0)
        item++;
    return item && *item && (*item)->lsei_values && (*item)->lsei_values[0] ? (*item)->lsei_values
                                                                            : NULL;
}

/* Appends a line of ASN.1, without RFC 4512's escapes. */
static void append_line(struct buffer *text, const char *line)
{
    while (*line) {
        int escaped = strncmp(line, "\\27", 3) == 0       ? '\''
                      : strncasecmp(line, "\\5c", 3) == 0 ? '\\'
                                                          : 0;
        buffer_byte(text, escaped ? (unsigned)escaped : (uint8_t)*line);
        line += escaped ? 3 : 1;
    }
    buffer_byte(text, '\n');
}

static bool read_own_syntax(const LDAPSyntax *description, struct types *types,
                            struct syntax *syntax)
{
    char **name = extension_of(description, "X-GSER-TYPE");
    char **encoding = extension_of(description, "X-GSER-ENCODING");
    char **lines = extension_of(description, "X-GSER-ASN");
    struct error error;
    if (!name)
        return false;
    if (!lines)
        lines = extension_of(description, "X-GSER-ASN1");
    for (char **line = lines; line && *line; line++)
        append_line(&types->text, *line);
    if (lines && !(types->library = catalog_load(contents_of(&types->text), false, &error)))
        return complain("the server's ASN.1: %s", error_describe(&error).text);
    if (!types_choose(types, name[0]))
        return false;
    bool is_ber = encoding && strcasecmp(encoding[0], "ber") == 0;
    *syntax =
        syntax_of_type(NULL, types->type, types->library, is_ber ? ENCODING_BER : ENCODING_GSER);
    return true;
}

bool subschema_syntax(struct subschema *schema, const char *attribute, struct types *types,
                      struct syntax *syntax)
{
    load(schema);
    const LDAPAttributeType *type = find_attribute(schema, attribute);
    for (size_t depth = 0; type && !type->at_syntax_oid && depth < MOST_SUPERTYPES; depth++)
        type = find_attribute(schema, type->at_sup_oid);
    if (!type || !type->at_syntax_oid)
        return false;
    const struct syntax *builtin = builtin_syntax(type->at_syntax_oid);
    if (builtin) {
        *syntax = *builtin;
        return true;
    }
    struct texts texts = lookup_values(schema->connection, schema->dn, "ldapSyntaxes");
    bool is_found = false, is_read = false;
    for (size_t i = 0; i < texts.count && !is_found; i++) {
        int code;
        const char *place;
        LDAPSyntax *description =
            ldap_str2syntax(texts.items[i], &code, &place, LDAP_SCHEMA_ALLOW_ALL);
        if (!description)
            continue;
        is_found = description->syn_oid && strcmp(description->syn_oid, type->at_syntax_oid) == 0;
        is_read = is_found && read_own_syntax(description, types, syntax);
        ldap_syntax_free(description);
    }
    return is_read;
}

void subschema_free(struct subschema *schema)
{
    for (size_t i = 0; i < schema->attribute_count; i++)
        ldap_attributetype_free(schema->attributes[i]);
}
