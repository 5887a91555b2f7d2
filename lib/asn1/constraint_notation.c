/* Reads subtype constraints (X.680, 49 to 51) and contents constraints (X.682, 11). */
#include "asn1/parser.h"

/* The type being constrained, and whether we are inside FROM, where values are characters. */
struct subject {
    const struct asn1_type *type;
    bool is_alphabet;
};

static bool read_set(struct parser *parser, struct cursor *cursor, struct subject subject,
                     struct asn1_constraint **result);

static bool give(struct parser *parser, enum constraint_kind kind, struct asn1_constraint **result)
{
    *result = parser_allocate(parser, sizeof **result);
    if (*result)
        (*result)->kind = kind;
    return *result != NULL;
}

/* `( ... )` or `{ ... }`. With an extension marker, later versions may allow any value. */
static bool read_bracketed(struct parser *parser, struct cursor *cursor, struct subject subject,
                           struct asn1_constraint **result)
{
    const char *closer = token_is(cursor->at, "{") ? "}" : ")";
    if (!take(cursor, "{") && !expect(parser, cursor, "("))
        return false;
    if (!token_is(cursor->at, "...") && !read_set(parser, cursor, subject, result))
        return false;
    if (take(cursor, ",") || token_is(cursor->at, "...")) {
        if (!expect(parser, cursor, "...") ||
            (take(cursor, ",") && !read_set(parser, cursor, subject, result)) ||
            !give(parser, CONSTRAINT_NONE, result))
            return false;
    }
    skip_exception(cursor);
    return expect(parser, cursor, closer);
}

static bool read_nested(struct parser *parser, struct cursor *cursor, enum constraint_kind kind,
                        struct subject subject, struct asn1_constraint **result)
{
    if (token_is(cursor->at, "(") && token_is(cursor->at + 1, "CONTAINING"))
        return refuse(parser, cursor->at + 1, "CONTAINING is not supported inside a constraint");
    return give(parser, kind, result) &&
           read_bracketed(parser, cursor, subject, &(*result)->operands);
}

static bool unsuited(struct parser *parser, const struct token *word, const struct asn1_type *type)
{
    return refuse(parser, word, "%s does not apply to %s", quote(word->text).text,
                  asn1_kind_name(type->kind));
}

static bool read_field_constraint(struct parser *parser, struct cursor *cursor,
                                  const struct asn1_type *type, struct asn1_constraint **result)
{
    size_t index;
    if (!read_field_name(parser, cursor, type, &index))
        return false;
    struct subject field = {type->body->fields[index].type, false};
    if (token_is(cursor->at, "(") ? !read_nested(parser, cursor, CONSTRAINT_FIELD, field, result)
                                  : !give(parser, CONSTRAINT_FIELD, result))
        return false;
    (*result)->field = index;
    if (take(cursor, "PRESENT"))
        (*result)->presence = PRESENCE_REQUIRED;
    else if (take(cursor, "ABSENT"))
        (*result)->presence = PRESENCE_FORBIDDEN;
    else
        take(cursor, "OPTIONAL");
    return true;
}

/* A full WITH COMPONENTS forbids the optional components that it leaves out. */
static bool forbid_unlisted(struct parser *parser, const struct asn1_body *body,
                            struct asn1_constraint *all)
{
    const struct asn1_constraint *listed = all->operands;
    for (size_t i = 0; i < body->field_count; i++) {
        const struct asn1_constraint *item = listed;
        while (item && item->field != i)
            item = item->next;
        if (item || (body->kind != ASN1_CHOICE && !asn1_field_may_be_absent(&body->fields[i])))
            continue;
        struct asn1_constraint *absent;
        if (!give(parser, CONSTRAINT_FIELD, &absent))
            return false;
        absent->field = i;
        absent->presence = PRESENCE_FORBIDDEN;
        absent->next = all->operands;
        all->operands = absent;
    }
    return true;
}

static bool read_with_components(struct parser *parser, struct cursor *cursor,
                                 const struct asn1_type *type, struct asn1_constraint **result)
{
    if (type->kind == ASN1_REAL)
        return refuse(parser, cursor->at, "WITH COMPONENTS is not supported on REAL");
    if (!expect(parser, cursor, "{") || !give(parser, CONSTRAINT_INTERSECTION, result))
        return false;
    bool is_partial = take(cursor, "...");
    if (is_partial && !expect(parser, cursor, ","))
        return false;
    struct asn1_constraint **end = &(*result)->operands;
    do {
        if (!read_field_constraint(parser, cursor, type, end))
            return false;
        end = &(*end)->next;
    } while (take(cursor, ","));
    return expect(parser, cursor, "}") &&
           (is_partial || forbid_unlisted(parser, type->body, *result));
}

static bool read_with(struct parser *parser, struct cursor *cursor, const struct asn1_type *type,
                      struct asn1_constraint **result)
{
    if (take(cursor, "COMPONENTS"))
        return read_with_components(parser, cursor, type, result);
    if (!expect(parser, cursor, "COMPONENT"))
        return false;
    if (!asn1_is_list(type))
        return unsuited(parser, cursor->at - 1, type);
    return complete_body(parser, type->body) &&
           read_nested(parser, cursor, CONSTRAINT_MEMBERS,
                       (struct subject){type->body->member, false}, result);
}

static bool read_bound(struct parser *parser, struct cursor *cursor, const char *unbounded,
                       const struct asn1_type *type, const struct asn1_constant **bound)
{
    if (take(cursor, unbounded))
        return true;
    *bound = defer_constant(parser, cursor, type);
    return *bound != NULL;
}

static bool read_value_or_range(struct parser *parser, struct cursor *cursor,
                                struct subject subject, struct asn1_constraint **result)
{
    const struct asn1_type *type =
        subject.is_alphabet ? asn1_universal_type(ASN1_UTF8_STRING) : subject.type;
    if (!give(parser, CONSTRAINT_VALUE, result))
        return false;
    struct asn1_constraint *range = *result;
    if (!read_bound(parser, cursor, "MIN", type, &range->low))
        return false;
    range->excludes_low = take(cursor, "<");
    if (range->low && !range->excludes_low && !token_is(cursor->at, ".."))
        return true;
    range->kind = CONSTRAINT_RANGE;
    if (!expect(parser, cursor, ".."))
        return false;
    if (!subject.is_alphabet && type->kind != ASN1_INTEGER && type->kind != ASN1_REAL)
        return unsuited(parser, cursor->at - 1, type);
    range->excludes_high = take(cursor, "<");
    return read_bound(parser, cursor, "MAX", type, &range->high);
}

static bool read_contained_subtype(struct parser *parser, struct cursor *cursor,
                                   struct subject subject, struct asn1_constraint **result)
{
    const struct token *start = cursor->at;
    struct asn1_type *type;
    if (!read_type(parser, cursor, &type) || !give(parser, CONSTRAINT_TYPE, result))
        return false;
    (*result)->type = type;
    if (subject.type->kind == ASN1_OPEN)
        return list_open_type(parser, subject.type, type);
    bool is_related = asn1_is_string_kind(type->kind)
                          ? asn1_is_string_kind(subject.type->kind)
                          : type->kind == subject.type->kind && type->body == subject.type->body;
    return is_related || unsuited(parser, start, subject.type);
}

static bool at_type(const struct cursor *cursor)
{
    static const char *const values[] = {"MIN",  "TRUE",          "FALSE",
                                         "NULL", "PLUS-INFINITY", "MINUS-INFINITY"};
    for (size_t i = 0; i < COUNT_OF(values); i++)
        if (token_is(cursor->at, values[i]))
            return false;
    return cursor->at->kind == TOKEN_UPPER && !at_value_reference(cursor);
}

/* SIZE on a CHOICE is not X.680's, but is how people bound a DirectoryString. */
static bool has_size(const struct asn1_type *type)
{
    for (size_t i = 0; type->kind == ASN1_CHOICE && i < type->body->field_count; i++)
        if (!asn1_is_string_kind(type->body->fields[i].type->kind))
            return false;
    return asn1_is_text_kind(type->kind) || asn1_is_list(type) || type->kind == ASN1_BIT_STRING ||
           type->kind == ASN1_OCTET_STRING || type->kind == ASN1_CHOICE;
}

static bool read_element(struct parser *parser, struct cursor *cursor, struct subject subject,
                         struct asn1_constraint **result)
{
    const struct asn1_type *type = subject.type;
    const struct token *word = cursor->at;
    bool has_text = asn1_is_text_kind(type->kind) && !subject.is_alphabet;
    if (token_is(word, "("))
        return read_bracketed(parser, cursor, subject, result);
    if (take(cursor, "SIZE")) {
        if (type->kind == ASN1_CHOICE && !complete_body(parser, type->body))
            return false;
        if (subject.is_alphabet || !has_size(type))
            return unsuited(parser, word, type);
        return read_nested(parser, cursor, CONSTRAINT_SIZE,
                           (struct subject){asn1_universal_type(ASN1_INTEGER), false}, result);
    }
    if (take(cursor, "FROM"))
        return has_text ? read_nested(parser, cursor, CONSTRAINT_ALPHABET,
                                      (struct subject){type, true}, result)
                        : unsuited(parser, word, type);
    if (take(cursor, "WITH"))
        return read_with(parser, cursor, type, result);
    /* A user-defined constraint is a comment in all but name. */
    if (take(cursor, "CONSTRAINED"))
        return expect(parser, cursor, "BY") &&
               (take_group(cursor, "{") || expected(parser, cursor, "\"{\"")) &&
               give(parser, CONSTRAINT_NONE, result);
    if (token_is(word, "PATTERN") || token_is(word, "SETTINGS"))
        return refuse(parser, word, "%s constraints are not supported", quote(word->text).text);
    if (take(cursor, "INCLUDES") || at_type(cursor) ||
        (type->kind == ASN1_OPEN && token_is(word, "NULL") && !token_is(word + 1, ":")))
        return read_contained_subtype(parser, cursor, subject, result);
    return read_value_or_range(parser, cursor, subject, result);
}

/* `a ^ b EXCEPT c`, or `ALL EXCEPT c`. */
static bool read_intersection(struct parser *parser, struct cursor *cursor, struct subject subject,
                              struct asn1_constraint **result)
{
    if (!give(parser, CONSTRAINT_INTERSECTION, result))
        return false;
    struct asn1_constraint **end = &(*result)->operands;
    do {
        if (!take(cursor, "ALL")) {
            if (!read_element(parser, cursor, subject, end))
                return false;
            end = &(*end)->next;
        }
        if (take(cursor, "EXCEPT")) {
            if (!give(parser, CONSTRAINT_NOT, end) ||
                !read_element(parser, cursor, subject, &(*end)->operands))
                return false;
            end = &(*end)->next;
        }
    } while (take(cursor, "^") || take(cursor, "INTERSECTION"));
    if ((*result)->operands && !(*result)->operands->next)
        *result = (*result)->operands;
    return true;
}

static bool read_set(struct parser *parser, struct cursor *cursor, struct subject subject,
                     struct asn1_constraint **result)
{
    if (!give(parser, CONSTRAINT_UNION, result) || !parser_enter(parser, cursor->at))
        return false;
    struct asn1_constraint **end = &(*result)->operands;
    bool is_read;
    while ((is_read = read_intersection(parser, cursor, subject, end)) &&
           (take(cursor, "|") || take(cursor, "UNION")))
        end = &(*end)->next;
    if (is_read && !(*result)->operands->next)
        *result = (*result)->operands;
    parser_leave(parser);
    return is_read;
}

static bool read_deferred(struct parser *parser, struct task *task)
{
    struct asn1_constraints *link = task->result;
    struct asn1_constraint *constraint;
    struct subject subject = {task->type, false};
    if (token_is(task->cursor.at, "SIZE")
            ? !read_element(parser, &task->cursor, subject, &constraint)
            : !read_bracketed(parser, &task->cursor, subject, &constraint))
        return false;
    link->constraint = constraint;
    return true;
}

bool defer_constraint(struct parser *parser, struct cursor *cursor, struct asn1_type *type,
                      bool (*read)(struct parser *, struct task *))
{
    struct asn1_constraints *link = parser_allocate(parser, sizeof *link);
    struct asn1_type *unconstrained = copy_type(parser, type);
    if (!link || !unconstrained ||
        !parser_defer(parser, (struct task){read, *cursor, unconstrained, .result = link}))
        return false;
    const uint8_t *start = cursor->at->text.data;
    take(cursor, "SIZE");
    if (!take_group(cursor, "(") && !take_group(cursor, "{"))
        return expected(parser, cursor, "a constraint");
    link->text = span_at(start, (size_t)(cursor->at[-1].text.data + 1 - start));
    link->next = type->constraints;
    type->constraints = link;
    return true;
}

/* Contained values are read as BER, which includes CER and DER. */
static bool check_encoding(struct parser *parser, struct task *task)
{
    const struct token *start = task->cursor.at;
    struct buffer oid;
    buffer_init(&oid);
    bool is_ber = translate_value(parser, &task->cursor, asn1_universal_type(ASN1_OID), &oid);
    struct span text = buffer_span(&oid);
    if (is_ber && !span_is(text, "2.1.1") && !span_is(text, "2.1.2.0") && !span_is(text, "2.1.2.1"))
        is_ber = refuse(parser, start, "ENCODED BY is supported only for BER, CER and DER");
    buffer_free(&oid);
    return is_ber;
}

static bool read_containing(struct parser *parser, struct cursor *cursor, struct asn1_type *type)
{
    const struct token *word = cursor->at + 1;
    if (type->kind != ASN1_OCTET_STRING && type->kind != ASN1_BIT_STRING)
        return unsuited(parser, word, type);
    cursor->at += 2;
    if (token_is(word, "CONTAINING")) {
        type->body = defer_body(parser, cursor, type->kind);
        if (!type->body || !skip_type(parser, cursor))
            return false;
        word = cursor->at;
    }
    if (token_is(word, "ENCODED")) {
        cursor->at = word + 1;
        if (!expect(parser, cursor, "BY") ||
            !parser_defer(parser, (struct task){check_encoding, *cursor, .type = type}) ||
            !skip_value(parser, cursor))
            return false;
    }
    return expect(parser, cursor, ")");
}

/* `CLASS.&Type (Name)`, which leaves an open type only one type. */
static bool is_fixed_open_type(struct parser *parser, struct cursor cursor,
                               const struct asn1_type *type)
{
    cursor.at++;
    return type->kind == ASN1_OPEN && !type->wrappers && at_type(&cursor) &&
           skip_type(parser, &cursor) && token_is(cursor.at, ")");
}

static bool read_fixed_open_type(struct parser *parser, struct cursor *cursor,
                                 struct asn1_type *type)
{
    struct asn1_type *fixed;
    cursor->at++;
    if (!read_type(parser, cursor, &fixed))
        return false;
    *type = *fixed;
    /* Like a parameter, it is never tagged implicitly. */
    type->is_parameter = true;
    return expect(parser, cursor, ")");
}

bool read_constraint(struct parser *parser, struct cursor *cursor, struct asn1_type *type)
{
    const struct token *first = cursor->at + 1;
    if (token_is(cursor->at, "(")) {
        if (token_is(first, "CONTAINING") || token_is(first, "ENCODED"))
            return read_containing(parser, cursor, type);
        if (is_fixed_open_type(parser, *cursor, type))
            return read_fixed_open_type(parser, cursor, type);
        if (token_is(first, "{") && type->object_class)
            return read_table_constraint(parser, cursor, type);
    }
    if (type->kind == ASN1_OPEN && !type->table &&
        !(type->table = parser_allocate(parser, sizeof *type->table)))
        return false;
    return defer_constraint(parser, cursor, type, read_deferred);
}
