/* gser schema: turns ASN.1 into a syntax, an attribute and a class that slapd can load. */
#include "asn1/lexer.h"
#include "base/utf8.h"
#include "ber/oid.h"
#include "catalog/catalog.h"
#include "tools/command.h"
#include "tools/input/file.h"
#include "tools/input/ldif.h"
#include "tools/output/output.h"

enum {
    LONGEST_CONFIG_LINE = 1000 /* slapd.conf is read in pieces of BUFSIZ */
};

struct definition {
    const char *oid, *type, *attribute;
    struct span asn1;
    bool is_ber, is_ldif;
};

/* Appends the strings of a list that ends with NULL. */
static void append_all(struct buffer *out, const char *const *texts)
{
    for (; *texts; texts++)
        buffer_text(out, *texts);
}

#define APPEND(out, ...) append_all(out, (const char *const[]){__VA_ARGS__, NULL})

/* Appends a line of ASN.1 as a quoted string of RFC 4512, which cannot be empty. */
static void write_quoted_line(struct span line, struct buffer *out)
{
    buffer_text(out, line.length ? "'" : "' ");
    for (size_t i = 0; i < line.length; i++) {
        if (line.data[i] == '\'' || line.data[i] == '\\')
            buffer_text(out, line.data[i] == '\'' ? "\\27" : "\\5C");
        else
            buffer_byte(out, line.data[i]);
    }
    buffer_byte(out, '\'');
}

/* Each line is a value of its own, since slapd joins lines and a -- comment needs its end. */
static void write_syntax(const struct definition *definition, const char *gap, struct buffer *out)
{
    APPEND(out, "( ", definition->oid, " DESC '", definition->type, "'", gap, "X-GSER-TYPE '",
           definition->type, definition->is_ber ? "' X-GSER-ENCODING 'ber'" : "'", gap,
           "X-GSER-ASN1 (");
    struct span rest = trimmed(definition->asn1);
    bool is_one_line = !memchr(rest.data, '\n', rest.length);
    while (rest.length) {
        buffer_text(out, gap);
        write_quoted_line(take_line(&rest), out);
    }
    buffer_text(out, is_one_line ? " ' ' ) )" : " ) )");
}

/* Appends a slapd.conf directive. A backslash at the end of a line joins the next to it. */
static void write_directive(const char *keyword, struct span description, struct buffer *out)
{
    APPEND(out, "\n", keyword, " ");
    for (size_t i = 0, column = 0; i < description.length; i++, column++) {
        if (description.data[i] == '\n') {
            column = 0;
        } else if (column >= LONGEST_CONFIG_LINE && description.data[i - 1] != '\\' &&
                   (description.data[i] & 0xC0) != 0x80) {
            buffer_text(out, "\\\n");
            column = 0;
        }
        buffer_byte(out, description.data[i]);
    }
    buffer_byte(out, '\n');
}

/* Appends a description in either form of configuration, and empties it. */
static void write_element(bool is_ldif, const char *keyword, const char *attribute,
                          struct buffer *description, struct buffer *out)
{
    if (is_ldif)
        ldif_write(attribute, contents_of(description), out);
    else
        write_directive(keyword, contents_of(description), out);
    buffer_free(description);
}

/* Prints the whole schema. */
static void print_schema(const struct definition *definition)
{
    const char *name = definition->attribute, *oid = definition->oid;
    const char *gap = definition->is_ldif ? " " : "\n  ";
    struct buffer out, text;
    buffer_init(&out);
    buffer_init(&text);
    buffer_text(&out, "# Made by gser schema. slapd must load gser.la before it reads this.\n");
    if (definition->is_ldif)
        APPEND(&out, "dn: cn=", name,
               ",cn=schema,cn=config\nobjectClass: olcSchemaConfig\ncn: ", name, "\n");
    write_syntax(definition, gap, &text);
    write_element(definition->is_ldif, "ldapsyntax", "olcLdapSyntaxes", &text, &out);
    APPEND(&text, "( ", oid, ".1 NAME '", name, "'", gap, "EQUALITY directoryComponentsMatch", gap,
           "SYNTAX ", oid, " )");
    write_element(definition->is_ldif, "attributetype", "olcAttributeTypes", &text, &out);
    APPEND(&text, "( ", oid, ".2 NAME '", name, "Holder'", gap, "SUP top AUXILIARY MAY ", name,
           " )");
    write_element(definition->is_ldif, "objectclass", "olcObjectClasses", &text, &out);
    print_document(contents_of(&out));
    buffer_free(&out);
}

/* The name of the first type that the text assigns; NULL if there is none. */
static const char *first_type_name(const struct types *types, struct arena *arena)
{
    const struct token *token = asn1_tokenize(buffer_span(&types->text), false, arena, NULL);
    for (; token && token->kind != TOKEN_END; token++) {
        if (token->kind != TOKEN_UPPER || !span_is(token[1].text, "::="))
            continue;
        /* In `limit Count ::= 5`, the name before ::= is only used. */
        bool is_used = token[2].kind != TOKEN_UPPER && !span_is(token[2].text, "[");
        const struct asn1_type *type = asn1_find_type(types->library, token->text);
        if (!is_used && type && type != asn1_find_type(catalog_library(), token->text))
            return must_have(arena_copy(arena, token->text));
    }
    return NULL;
}

/* A type's name, less its module, as attributes are spelled. */
static const char *attribute_for(const char *type_name, struct arena *arena)
{
    const char *dot = strrchr(type_name, '.');
    char *name = must_have(arena_copy(arena, span_of(dot ? dot + 1 : type_name)));
    name[0] = (char)to_lower((uint8_t)name[0]);
    return name;
}

/* slapd publishes the text as UTF-8, comments and all, and holds it as a C string. */
static bool check_characters(const struct types *types)
{
    struct span text = contents_of(&types->text);
    const uint8_t *zero = memchr(text.data, '\0', text.length);
    size_t valid = zero ? (size_t)(zero - text.data) : utf8_valid_length(text);
    struct error error;
    if (valid == text.length)
        return true;
    error_set(&error, valid, "this is not UTF-8 text; save the file as UTF-8");
    types_report(types, &error);
    return false;
}

/* Are the OID and the attribute's name fit for a schema? */
static bool check_names(const struct definition *definition)
{
    struct span name = span_of(definition->attribute);
    struct buffer octets;
    struct error error;
    buffer_init(&octets);
    bool is_oid = oid_from_text(span_of(definition->oid), false, &octets, &error);
    buffer_free(&octets);
    if (!is_oid)
        return complain("%s is not an OID: %s", quote(span_of(definition->oid)).text,
                        error.message);
    if (!is_attribute_description(name) || !is_letter(name.data[0]) ||
        strpbrk(definition->attribute, ".;"))
        return complain("%s cannot name an attribute; give --attribute letters, digits and hyphens",
                        quote(name).text);
    return !standard_syntax(name) ||
           complain("%s is a standard attribute; choose another name with --attribute",
                    definition->attribute);
}

/* Settles the names, checks everything, and prints. */
static enum status make_schema(struct invocation *invocation, struct arena *arena)
{
    struct types *types = &invocation->types;
    struct definition definition = {
        .oid = invocation->operands[invocation->operand_count - 1],
        .type = invocation->type_name ? invocation->type_name : first_type_name(types, arena),
        .attribute = invocation->attribute,
        .asn1 = buffer_span(&types->text),
        .is_ber = invocation->options & OPTION_BER,
        .is_ldif = invocation->options & OPTION_LDIF,
    };
    if (!definition.type) {
        print_message("found no type in this ASN.1; name one with --type");
        return STATUS_NO;
    }
    if (!definition.attribute)
        definition.attribute = attribute_for(definition.type, arena);
    if (!types_choose(types, definition.type) || !check_names(&definition))
        return STATUS_USAGE;
    if (definition.is_ber && !types_require_ber(types))
        return STATUS_NO;
    print_schema(&definition);
    return STATUS_OK;
}

static enum status run(struct invocation *invocation)
{
    for (size_t i = 0; i + 1 < invocation->operand_count; i++)
        if (!types_add_file(&invocation->types, invocation->operands[i]))
            return STATUS_USAGE;
    if (!check_characters(&invocation->types) || !types_load(&invocation->types))
        return STATUS_NO;
    struct arena arena = {.limit = SIZE_MAX / 2};
    enum status status = make_schema(invocation, &arena);
    arena_free(&arena);
    return status;
}

const struct command schema_command = {
    .name = "schema",
    .synopsis = "[OPTION...] FILE... OID",
    .summary = "Turn ASN.1 into a schema for slapd",
    .help =
        "Defines a syntax with the OID, an attribute (OID.1) and an auxiliary class (OID.2).\n\n"
        "  --type NAME       the type of the values; by default the first in the file\n"
        "  --attribute NAME  the attribute's name; by default the type's\n"
        "  --ldif            write an entry for cn=config, not lines for slapd.conf\n"
        "  --ber             store the values as BER, not GSER\n\n"
        "Examples:\n"
        "  gser schema badge.asn1 1.3.6.1.4.1.32473.1.1 >badge.schema\n"
        "  gser schema --ldif badge.asn1 1.3.6.1.4.1.32473.1.1 | ldapadd -Y EXTERNAL -H "
        "ldapi:///\n",
    .options = OPTION_TYPE | OPTION_ATTRIBUTE | OPTION_LDIF | OPTION_BER,
    .least_operands = 2,
    .loads_types_itself = true,
    .run = run,
};
