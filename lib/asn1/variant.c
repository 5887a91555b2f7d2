/* Recognizes the types that GSER writes in a way of their own: by name, if the shape agrees. */
#include "asn1/parser.h"

static bool is_named(const struct asn1_body *body, const char *name)
{
    return body->name && strcmp(body->name, name) == 0;
}

static bool is_plain(const struct asn1_type *type, enum asn1_kind kind, uint32_t tag)
{
    return type->kind == kind && type->tag == tag && !type->wrappers;
}

static bool is_type_and_value(const struct asn1_type *type)
{
    if (!is_plain(type, ASN1_SEQUENCE, ASN1_SEQUENCE) || type->body->field_count < 2)
        return false;
    const struct asn1_field *fields = type->body->fields;
    for (size_t i = 0; i < type->body->field_count; i++)
        if (asn1_field_may_be_absent(&fields[i]) != (i >= 2))
            return false;
    return is_plain(fields[0].type, ASN1_OID, ASN1_OID) &&
           is_plain(fields[1].type, ASN1_OPEN, TAG_NONE);
}

static bool is_rdn(const struct asn1_body *body)
{
    return body->kind == ASN1_SET_OF && is_type_and_value(body->member);
}

/* Older modules say only in a comment that an attribute's type decides its value's. */
static bool link_value_to_type(struct parser *parser, struct asn1_body *pair)
{
    static const size_t type_field = 0;
    struct asn1_table *table = parser_allocate(parser, sizeof *table);
    struct asn1_type *value = copy_type(parser, pair->fields[1].type);
    if (!table || !value)
        return false;
    if (value->table && value->table->selector_count == 1)
        *table = *value->table;
    table->selectors[0] = (struct asn1_selector){pair, &type_field, 1, pair->fields[0].type};
    table->selector_count = 1;
    table->holds_attributes = true;
    value->table = table;
    pair->fields[1].type = value;
    return true;
}

static bool is_choice_of_strings(const struct asn1_body *body)
{
    uint32_t seen = 0;
    for (size_t i = 0; i < body->field_count; i++) {
        enum asn1_kind kind = body->fields[i].type->kind;
        if (!asn1_is_string_kind(kind) || (seen & 1U << kind))
            return false;
        seen |= 1U << kind;
    }
    return body->kind == ASN1_CHOICE;
}

static void prefer(struct asn1_body *body, size_t *count, size_t alternative)
{
    for (size_t i = 0; i < *count; i++)
        if (body->precedence[i] == alternative)
            return;
    body->precedence[(*count)++] = alternative;
}

static void prefer_kind(struct asn1_body *body, size_t *count, enum asn1_kind kind)
{
    for (size_t i = 0; i < body->field_count; i++)
        if (body->fields[i].type->kind == kind)
            prefer(body, count, i);
}

/* RFC 4792, 4.1: those named after PRECEDENCE, then the rest as they are defined. */
static bool order_alternatives(struct parser *parser, struct asn1_body *body)
{
    size_t count = 0, index;
    body->variant = VARIANT_CHOICE_OF_STRINGS;
    body->precedence = parser_allocate(parser, body->field_count * sizeof *body->precedence);
    if (!body->precedence)
        return false;
    if (body->pending->instruction) {
        struct cursor cursor = {.at = body->pending->instruction + 1};
        struct asn1_type type = {.kind = ASN1_CHOICE, .name = body->name, .body = body};
        for (bool has_list = take(&cursor, "PRECEDENCE"); has_list && !token_is(cursor.at, "]");) {
            if (!read_field_name(parser, &cursor, &type, &index))
                return false;
            prefer(body, &count, index);
        }
        if (!expect(parser, &cursor, "]"))
            return false;
    } else {
        prefer_kind(body, &count, ASN1_PRINTABLE_STRING);
        prefer_kind(body, &count, ASN1_UTF8_STRING);
    }
    for (size_t i = 0; i < body->field_count; i++)
        prefer(body, &count, i);
    return true;
}

/* RFC 3687, 6.4: older editions of X.520 make this component a plain PrintableString. */
static bool mark_fax_number(struct parser *parser, struct asn1_body *body)
{
    size_t index;
    if (!asn1_find_field(body, span_of("telephoneNumber"), &index))
        return true;
    struct asn1_type *number = copy_type(parser, body->fields[index].type);
    if (!number)
        return false;
    number->is_telephone_number = true;
    body->fields[index].type = number;
    return true;
}

bool settle_variant(struct parser *parser, struct asn1_body *body)
{
    if (body->pending->instruction && !is_choice_of_strings(body))
        return refuse(parser, body->pending->instruction,
                      "CHOICE-OF-STRINGS needs alternatives of different string types");
    if (body->pending->instruction ||
        ((is_named(body, "DirectoryString") || is_named(body, "UnboundedDirectoryString")) &&
         is_choice_of_strings(body)))
        return order_alternatives(parser, body);

    if (body->is_builtin && is_named(body, "SignedCertificateTimestampList"))
        body->variant = VARIANT_SCT_LIST;
    if (body->is_builtin && is_named(body, "BinaryValue"))
        body->variant = VARIANT_BINARY_VALUE;
    if (is_named(body, "FacsimileTelephoneNumber"))
        return mark_fax_number(parser, body);
    if (is_named(body, "RDNSequence") && body->kind == ASN1_SEQUENCE_OF &&
        is_plain(body->member, ASN1_SET_OF, ASN1_SET) && is_rdn(body->member->body))
        body->variant = VARIANT_RDN_SEQUENCE;
    if (is_named(body, "ORAddress") && body->kind == ASN1_SEQUENCE && body->field_count == 3 &&
        strcmp(body->fields[0].name, "built-in-standard-attributes") == 0 &&
        is_plain(body->fields[0].type, ASN1_SEQUENCE, ASN1_SEQUENCE))
        body->variant = VARIANT_OR_ADDRESS;
    if (is_named(body, "RelativeDistinguishedName") && is_rdn(body))
        body->variant = VARIANT_RDN;
    if (body->variant != VARIANT_RDN && body->variant != VARIANT_RDN_SEQUENCE)
        return true;
    const struct asn1_body *rdn = body->variant == VARIANT_RDN ? body : body->member->body;
    struct pending_body *pair = rdn->member->body->pending;
    return !pair || link_value_to_type(parser, pair->body);
}
