/* Tags: applying them, and making sure that they tell components apart. */
#include <stdlib.h>

#include "asn1/parser.h"
#include "base/bounds.h"

bool takes_implicit_tag(const struct asn1_type *type)
{
    return !type->is_parameter && (type->wrappers || type->tag != TAG_NONE);
}

bool apply_tag(struct parser *parser, struct asn1_type *type, uint32_t tag, bool is_implicit)
{
    type->is_parameter = false;
    if (is_implicit && !type->wrappers) {
        type->tag = tag;
        return true;
    }
    size_t count = !is_implicit;
    for (const struct asn1_wrapper *inner = type->wrappers; inner; inner = inner->next)
        count++;
    if (count > LIMIT_ASN1_EXPLICIT_TAGS)
        return refuse(parser, NULL, "more than %d explicit tags on one type",
                      LIMIT_ASN1_EXPLICIT_TAGS);
    struct asn1_wrapper *wrapper = parser_allocate(parser, sizeof *wrapper);
    if (!wrapper)
        return false;
    *wrapper = (struct asn1_wrapper){tag, is_implicit ? type->wrappers->next : type->wrappers};
    type->wrappers = wrapper;
    return true;
}

/* A bare CHOICE begins with the tag of any of its alternatives. */
static bool take_tags_of_choice(struct parser *parser, struct asn1_field *field)
{
    const struct asn1_body *choice = field->type->body;
    if (choice->pending && choice->pending->state == BODY_BEING_TAGGED) {
        field->takes_any_tag = true;
        return true;
    }
    if (choice->pending && !settle_tags(parser, choice->pending->body))
        return false;
    size_t count = 0;
    for (size_t i = 0; i < choice->field_count; i++)
        count += choice->fields[i].tag_count;
    uint32_t *tags = parser_allocate(parser, count * sizeof *tags);
    if (!tags)
        return false;
    field->tags = tags;
    for (size_t i = 0; i < choice->field_count; i++) {
        field->takes_any_tag |= choice->fields[i].takes_any_tag;
        for (size_t j = 0; j < choice->fields[i].tag_count; j++)
            tags[field->tag_count++] = choice->fields[i].tags[j];
    }
    return true;
}

static bool find_first_tags(struct parser *parser, struct asn1_field *field)
{
    const struct asn1_type *type = field->type;
    bool is_tagged = type->wrappers || type->tag != TAG_NONE;
    field->tags = type->wrappers ? &type->wrappers->tag : &type->tag;
    field->tag_count = is_tagged;
    field->takes_any_tag = !is_tagged && type->kind == ASN1_OPEN;
    if (!is_tagged && type->kind != ASN1_OPEN && !take_tags_of_choice(parser, field))
        return false;
    field->tag_octet = field->tag_count == 1 ? tag_as_octet(field->tags[0]) : 0;
    return true;
}

static int order_tags(const void *a, const void *b)
{
    uint32_t left = *(const uint32_t *)a, right = *(const uint32_t *)b;
    return (left > right) - (left < right);
}

/* Could a decoder confuse two of these components? */
static bool find_clash(struct parser *parser, const struct asn1_field *fields, size_t count,
                       bool *clashes)
{
    size_t total = 0;
    if (count < 2)
        return true;
    for (size_t i = 0; i < count; i++) {
        total += fields[i].tag_count;
        *clashes |= fields[i].takes_any_tag;
    }
    uint32_t *tags = parser_allocate(parser, total * sizeof *tags), *end = tags;
    if (!tags)
        return false;
    for (size_t i = 0; i < count; end += fields[i++].tag_count)
        memcpy(end, fields[i].tags, fields[i].tag_count * sizeof *tags);
    qsort(tags, total, sizeof *tags, order_tags);
    for (size_t i = 1; i < total; i++)
        *clashes |= tags[i] == tags[i - 1];
    return true;
}

/* In a SEQUENCE only a run of optional components and the one after it must differ. */
static bool body_clashes(struct parser *parser, const struct asn1_body *body, bool *clashes)
{
    for (size_t first = 0, last = 0; last < body->field_count; last++) {
        if (last + 1 < body->field_count &&
            (body->kind != ASN1_SEQUENCE || asn1_field_may_be_absent(&body->fields[last])))
            continue;
        if (!find_clash(parser, body->fields + first, last + 1 - first, clashes))
            return false;
        first = last + 1;
    }
    /* `A ::= CHOICE { a A }` would never consume a tag. */
    if (body->kind == ASN1_CHOICE && body->field_count == 1)
        *clashes |= body->fields[0].takes_any_tag;
    return true;
}

static bool give_own_tags(struct parser *parser, struct asn1_body *body)
{
    struct asn1_library *library = parser->library;
    if (!library->has_tag_clash)
        error_set(&library->tag_clash, parser_position(parser, body->pending->cursor.at),
                  "the components of %s need distinct tags for BER",
                  body->name ? body->name : "this type");
    library->has_tag_clash = true;
    for (size_t i = 0; i < body->field_count; i++) {
        struct asn1_type *type = copy_type(parser, body->fields[i].type);
        if (!type || !apply_tag(parser, type, TAG_CONTEXT(i), false))
            return false;
        body->fields[i].type = type;
        find_first_tags(parser, &body->fields[i]);
    }
    return true;
}

/* A DEFAULT value is encoded with its component's tags, which were not final when it was read. */
static bool retag_default(struct parser *parser, struct asn1_field *field)
{
    if (!field->default_value || field->default_value->type == field->type)
        return true;
    struct asn1_constant *value = parser_allocate(parser, sizeof *value);
    if (!value)
        return false;
    *value = (struct asn1_constant){.type = field->type,
                                    .gser = field->default_value->gser,
                                    .is_default = true,
                                    .position = field->default_value->position,
                                    .next = parser->library->constants};
    field->default_value = parser->library->constants = value;
    return true;
}

bool settle_tags(struct parser *parser, struct asn1_body *body)
{
    if (body->pending->state == BODY_TAGGED)
        return true;
    if (!parser_enter(parser, body->pending->cursor.at))
        return false;
    body->pending->state = BODY_BEING_TAGGED;
    bool is_settled = true, clashes = false;
    for (size_t i = 0; is_settled && i < body->field_count; i++)
        is_settled = find_first_tags(parser, &body->fields[i]);
    is_settled = is_settled && body_clashes(parser, body, &clashes) &&
                 (!clashes || give_own_tags(parser, body));
    for (size_t i = 0; is_settled && i < body->field_count; i++)
        is_settled = retag_default(parser, &body->fields[i]);
    body->pending->state = BODY_TAGGED;
    parser_leave(parser);
    return is_settled;
}
