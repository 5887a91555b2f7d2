/* Reads the notation for a type. */
#include "asn1/parser.h"

static const char *const unsupported_types[] = {
    "DATE", "DATE-TIME", "DURATION", "OID-IRI", "RELATIVE-OID-IRI", "TIME", "TIME-OF-DAY",
};

/* Built-in types whose first word tells them; `prelude` names the SEQUENCE they stand for. */
static const struct {
    const char *first, *second;
    enum asn1_kind kind;
    const char *prelude;
} keyword_types[] = {
    {"BIT", "STRING", ASN1_BIT_STRING, NULL},
    {"OCTET", "STRING", ASN1_OCTET_STRING, NULL},
    {"OBJECT", "IDENTIFIER", ASN1_OID, NULL},
    {"CHARACTER", "STRING", ASN1_SEQUENCE, "UnrestrictedCharacterString"},
    {"EMBEDDED", "PDV", ASN1_SEQUENCE, "EmbeddedPdv"},
    {"EXTERNAL", NULL, ASN1_SEQUENCE, "External"},
};

struct asn1_type *copy_type(struct parser *parser, const struct asn1_type *type)
{
    struct asn1_type *copy = parser_allocate(parser, sizeof *copy);
    if (copy)
        *copy = *type;
    return copy;
}

static bool give_copy(struct parser *parser, const struct asn1_type *type, struct asn1_type **out)
{
    *out = copy_type(parser, type);
    return *out != NULL;
}

static bool give_new(struct parser *parser, enum asn1_kind kind, uint32_t tag,
                     struct asn1_type **out)
{
    return give_copy(parser, &(struct asn1_type){.kind = kind, .tag = tag}, out);
}

static bool give_defined(struct parser *parser, struct definition *definition,
                         struct asn1_type **out)
{
    const struct asn1_type *type;
    if (!definition || !type_of_definition(parser, definition, &type) ||
        !give_copy(parser, type, out))
        return false;
    (*out)->is_parameter = definition->is_parameter;
    return true;
}

static bool name_type(struct parser *parser, struct asn1_type *type, struct span name)
{
    bool is_written_here =
        (!type->name || type->kind == ASN1_OCTET_STRING) && type->body && type->body->pending;
    type->name = parser_copy(parser, name);
    if (is_written_here && !type->body->name)
        type->body->pending->body->name = type->name;
    type->is_telephone_number |= span_is(name, "TelephoneNumber");
    return type->name != NULL;
}

bool type_of_definition(struct parser *parser, struct definition *definition,
                        const struct asn1_type **type)
{
    struct cursor body = definition->body, governor = definition->governor;
    struct asn1_type *read;
    if (!definition->type) {
        if (is_lower(definition->name.data[0]) || is_class_reference(&body) ||
            (governor.at && is_class_reference(&governor)))
            return refuse(parser, NULL, "%s is not a type", quote(definition->name).text);
        if (definition->is_being_read)
            return refuse(parser, body.at, "%s is defined through itself",
                          quote(definition->name).text);
        definition->is_being_read = true;
        /* `Small INTEGER ::= { 1 | 2 }` is a value set, which is a constrained type. */
        if (governor.at
                ? !read_type(parser, &governor, &read) || !read_constraint(parser, &body, read)
                : !read_type(parser, &body, &read))
            return false;
        if (!definition->is_parameter && !name_type(parser, read, definition->name))
            return false;
        definition->type = read;
    }
    *type = definition->type;
    return true;
}

static bool read_tag(struct parser *parser, struct cursor *cursor, uint32_t *tag)
{
    uint32_t tag_class = take(cursor, "UNIVERSAL")     ? 0
                         : take(cursor, "APPLICATION") ? TAG_APPLICATION(0)
                         : take(cursor, "PRIVATE")     ? TAG_PRIVATE(0)
                                                       : TAG_CONTEXT(0);
    const struct token *start = cursor->at;
    int64_t number;
    if (!read_small_integer(parser, cursor, &number))
        return false;
    if (number < (tag_class == 0) || number >= TAG_LARGEST_NUMBER)
        return refuse(parser, start, "this tag number is out of range");
    *tag = tag_class | (uint32_t)number;
    return expect(parser, cursor, "]");
}

static bool read_tagged(struct parser *parser, struct cursor *cursor, struct asn1_type **type)
{
    uint32_t tag;
    if (!read_tag(parser, cursor, &tag))
        return false;
    const struct token *mode = cursor->at;
    bool says_implicit = take(cursor, "IMPLICIT");
    bool says_explicit = !says_implicit && take(cursor, "EXPLICIT");
    if (!read_type(parser, cursor, type))
        return false;
    if (says_implicit && !(*type)->wrappers && (*type)->tag == TAG_NONE)
        return refuse(parser, mode, "a CHOICE or open type cannot be tagged IMPLICIT");
    return apply_tag(parser, *type, tag,
                     says_implicit || (!says_explicit && takes_implicit_tag(*type) &&
                                       cursor->module->tagging != TAGGING_EXPLICIT));
}

bool is_tag_prefix(const struct token *open)
{
    const struct token *word = open + 1;
    if (word->kind != TOKEN_UPPER || token_is(word + 1, "."))
        return true;
    return token_is(word, "TAG") || token_is(word, "UNIVERSAL") || token_is(word, "APPLICATION") ||
           token_is(word, "PRIVATE");
}

/* A tag, or an encoding instruction. Instructions for other encoding rules change nothing. */
static bool read_prefixed(struct parser *parser, struct cursor *cursor, struct asn1_type **type)
{
    const struct token *open = cursor->at, *word = open + 1;
    bool is_qualified = word->kind == TOKEN_UPPER && token_is(word + 1, ":");
    const struct token *first = is_qualified ? word + 2 : word;
    if (is_tag_prefix(open)) {
        cursor->at = first;
        return read_tagged(parser, cursor, type);
    }
    bool is_ours = token_is(first, "CHOICE-OF-STRINGS");
    if (!is_ours && is_qualified && token_is(word, "GSER"))
        return refuse(parser, first, "GSER has no instruction %s", quote(first->text).text);
    if (!is_ours && !is_qualified && !cursor->module->has_instructions)
        return refuse(parser, first, "expected a tag, found %s", quote(first->text).text);
    take_group(cursor, "[");
    if (!read_type(parser, cursor, type))
        return false;
    if (!is_ours)
        return true;
    if ((*type)->kind != ASN1_CHOICE || (*type)->name || !(*type)->body->pending)
        return refuse(parser, first, "CHOICE-OF-STRINGS must stand before a CHOICE { ... }");
    (*type)->body->pending->instruction = first;
    return true;
}

static bool give_constructed(struct parser *parser, const struct cursor *inside,
                             enum asn1_kind kind, uint32_t tag, struct asn1_type **type)
{
    if (!give_new(parser, kind, tag, type))
        return false;
    (*type)->body = defer_body(parser, inside, kind);
    return (*type)->body != NULL;
}

static bool read_braced(struct parser *parser, struct cursor *cursor, enum asn1_kind kind,
                        struct asn1_type **type)
{
    struct cursor inside = *cursor;
    if (!take_group(cursor, "{"))
        return expected(parser, cursor, "\"{\"");
    return give_constructed(parser, &inside, kind, kind == ASN1_CHOICE ? TAG_NONE : kind, type);
}

static bool read_sequence_or_set(struct parser *parser, struct cursor *cursor, enum asn1_kind kind,
                                 struct asn1_type **type)
{
    if (token_is(cursor->at, "{"))
        return read_braced(parser, cursor, kind, type);
    struct cursor constraint = *cursor;
    take(cursor, "SIZE");
    bool is_constrained = take_group(cursor, "(");
    if (!take(cursor, "OF"))
        return expected(parser, cursor, "\"{\" or OF");
    if (cursor->at->kind == TOKEN_LOWER && !token_is(cursor->at + 1, "<") &&
        !token_is(cursor->at + 1, "."))
        cursor->at++;
    return give_constructed(parser, cursor, kind == ASN1_SET ? ASN1_SET_OF : ASN1_SEQUENCE_OF, kind,
                            type) &&
           (!is_constrained || read_constraint(parser, &constraint, *type)) &&
           skip_type(parser, cursor);
}

static bool read_instance_of(struct parser *parser, struct cursor *cursor, struct asn1_type **type)
{
    const struct object_class *object_class;
    if (!expect(parser, cursor, "OF"))
        return false;
    struct cursor actuals[2] = {*cursor, *cursor};
    if (!read_class(parser, cursor, &object_class))
        return false;
    if (!token_is(cursor->at, "(") || !token_is(cursor->at + 1, "{"))
        return give_defined(parser, prelude_definition(parser, "InstanceOfAny", NULL, 0), type);
    actuals[1].at = cursor->at + 1;
    take_group(cursor, "(");
    return give_defined(parser, prelude_definition(parser, "InstanceOf", actuals, 2), type);
}

/* `alternative < Choice` */
static bool read_selection(struct parser *parser, struct cursor *cursor, struct asn1_type **type)
{
    struct cursor name = *cursor;
    struct asn1_type *choice;
    size_t index;
    cursor->at += 2;
    if (!read_type(parser, cursor, &choice))
        return false;
    if (choice->kind != ASN1_CHOICE)
        return refuse(parser, name.at, "a selection type needs a CHOICE");
    return read_field_name(parser, &name, choice, &index) &&
           give_copy(parser, choice->body->fields[index].type, type);
}

/* `CLASS.&field`, perhaps through fields that hold objects. */
static bool read_class_field_type(struct parser *parser, struct cursor *cursor,
                                  const struct object_class *object_class, struct asn1_type **type)
{
    for (;;) {
        size_t index;
        if (!expect(parser, cursor, ".") ||
            !find_class_field(parser, object_class, cursor->at, &index))
            return false;
        cursor->at++;
        struct cursor governor = object_class->fields[index].governor;
        bool is_open = !governor.at || governor.at->kind == TOKEN_FIELD;
        if (!is_open && is_class_reference(&governor)) {
            if (!read_class(parser, &governor, &object_class))
                return false;
            continue;
        }
        if (is_open ? !give_new(parser, ASN1_OPEN, TAG_NONE, type)
                    : !read_type(parser, &governor, type))
            return false;
        (*type)->object_class = object_class;
        (*type)->class_field = index;
        return true;
    }
}

static bool read_referenced(struct parser *parser, struct cursor *cursor, struct asn1_type **type)
{
    for (size_t i = 0; i < COUNT_OF(unsupported_types); i++)
        if (token_is(cursor->at, unsupported_types[i]) && !peek_reference(cursor))
            return refuse(parser, cursor->at, "the type %s is not supported", unsupported_types[i]);
    struct definition *definition = read_reference(parser, cursor);
    if (!definition)
        return false;
    if (!token_is(cursor->at, ".") || cursor->at[1].kind != TOKEN_FIELD)
        return give_defined(parser, definition, type);

    const struct object_class *object_class;
    struct cursor governor = definition->governor;
    if (!governor.at)
        return class_of_definition(parser, definition, &object_class) &&
               read_class_field_type(parser, cursor, object_class, type);
    if (is_upper(definition->name.data[0]))
        return read_class(parser, &governor, &object_class) &&
               read_class_field_type(parser, cursor, object_class, type);
    struct cursor setting;
    const struct class_field *field;
    if (!read_object_field(parser, cursor, definition, &setting, &field))
        return false;
    governor = field->governor;
    return governor.at
               ? read_type(parser, &governor, type) && read_constraint(parser, &setting, *type)
               : read_type(parser, &setting, type);
}

static bool read_universal(struct parser *parser, struct cursor *cursor,
                           const struct asn1_type *universal, struct asn1_type **type)
{
    bool may_name_numbers = universal->kind == ASN1_INTEGER || universal->kind == ASN1_BIT_STRING;
    return give_copy(parser, universal, type) && (!may_name_numbers || !token_is(cursor->at, "{") ||
                                                  read_named_numbers(parser, cursor, *type));
}

static bool read_unconstrained(struct parser *parser, struct cursor *cursor,
                               struct asn1_type **type)
{
    if (token_is(cursor->at, "["))
        return read_prefixed(parser, cursor, type);
    if (cursor->at->kind == TOKEN_LOWER && token_is(cursor->at + 1, "<"))
        return read_selection(parser, cursor, type);
    if (take(cursor, "SEQUENCE"))
        return read_sequence_or_set(parser, cursor, ASN1_SEQUENCE, type);
    if (take(cursor, "SET"))
        return read_sequence_or_set(parser, cursor, ASN1_SET, type);
    if (take(cursor, "CHOICE"))
        return read_braced(parser, cursor, ASN1_CHOICE, type);
    if (take(cursor, "ENUMERATED"))
        return give_new(parser, ASN1_ENUMERATED, ASN1_ENUMERATED, type) &&
               read_named_numbers(parser, cursor, *type);
    if (take(cursor, "INSTANCE"))
        return read_instance_of(parser, cursor, type);
    if (take(cursor, "ANY"))
        return give_new(parser, ASN1_OPEN, TAG_NONE, type) &&
               (!take(cursor, "DEFINED") || read_defined_by(parser, cursor, *type));
    for (size_t i = 0; i < COUNT_OF(keyword_types); i++) {
        if (!take(cursor, keyword_types[i].first))
            continue;
        if (keyword_types[i].second && !expect(parser, cursor, keyword_types[i].second))
            return false;
        if (keyword_types[i].prelude)
            return give_defined(
                parser, prelude_definition(parser, keyword_types[i].prelude, NULL, 0), type);
        return read_universal(parser, cursor, asn1_universal_type(keyword_types[i].kind), type);
    }
    const struct asn1_type *universal = asn1_universal_type_named(cursor->at->text);
    if (universal) {
        cursor->at++;
        return read_universal(parser, cursor, universal, type);
    }
    if (cursor->at->kind != TOKEN_UPPER && cursor->at->kind != TOKEN_LOWER)
        return expected(parser, cursor, "a type");
    return read_referenced(parser, cursor, type);
}

bool read_type(struct parser *parser, struct cursor *cursor, struct asn1_type **type)
{
    if (!parser_enter(parser, cursor->at))
        return false;
    bool is_read = read_unconstrained(parser, cursor, type);
    while (is_read && token_is(cursor->at, "("))
        is_read = read_constraint(parser, cursor, *type);
    parser_leave(parser);
    return is_read;
}
