#include "ber/value.h"

#include "asn1/schema.h"
#include "ber/instant.h"
#include "ber/integer.h"
#include "ber/sct_list.h"
#include "ber/text.h"
#include "ber/usual_field.h"

static bool some_field_takes(const struct asn1_body *body, size_t first, uint32_t tag)
{
    for (size_t i = first; i < body->field_count; i++)
        if (asn1_field_takes(&body->fields[i], tag))
            return true;
    return false;
}

/* Drops the elements of extension additions that the type does not know. */
static void skip_unknown_additions(const struct asn1_body *body, struct span *rest)
{
    struct tlv tlv;
    for (struct span after = *rest;
         tlv_read(&after, &tlv) && !some_field_takes(body, body->insertion_point, tlv.tag);)
        *rest = after;
}

static inline enum found next_in_sequence(const struct asn1_body *body, size_t index,
                                          struct span *rest, struct tlv *tlv)
{
    const struct asn1_field *field = &body->fields[index];
    if (index == body->insertion_point)
        skip_unknown_additions(body, rest);
    struct span after = *rest;
    if (rest->length && !tlv_read(&after, tlv))
        return MALFORMED;
    if (!rest->length || !asn1_field_takes(field, tlv->tag))
        return asn1_field_may_be_absent(field) ? ABSENT : MALFORMED;
    *rest = after;
    return FOUND;
}

static enum found find_in_set(const struct asn1_field *field, struct span rest, struct tlv *tlv)
{
    while (rest.length) {
        if (!tlv_read(&rest, tlv))
            return MALFORMED;
        if (asn1_field_takes(field, tlv->tag))
            return FOUND;
    }
    return asn1_field_may_be_absent(field) ? ABSENT : MALFORMED;
}

static inline enum found as_field(enum found found, const struct value *parent, size_t index,
                                  const struct tlv *tlv, struct value *field)
{
    if (found != FOUND)
        return found;
    return value_from_tlv(parent->type->body->fields[index].type, tlv, parent, field) ? FOUND
                                                                                      : MALFORMED;
}

static OWN_FRAME enum found find_field(const struct value *parent, size_t index,
                                       struct value *field)
{
    const struct asn1_body *body = parent->type->body;
    struct span rest = parent->tlv.contents;
    struct tlv tlv;
    if (body->kind == ASN1_CHOICE) {
        if (asn1_field_takes(&body->fields[index], parent->tlv.tag))
            return as_field(FOUND, parent, index, &parent->tlv, field);
        return body->is_extensible || some_field_takes(body, 0, parent->tlv.tag) ? ABSENT
                                                                                 : MALFORMED;
    }
    if (body->kind == ASN1_SET)
        return as_field(find_in_set(&body->fields[index], rest, &tlv), parent, index, &tlv, field);
    for (size_t i = 0;; i++) {
        enum found found = next_in_sequence(body, i, &rest, &tlv);
        if (found == MALFORMED)
            return MALFORMED;
        if (i < index)
            continue;
        /* An optional component is absent only if what stands in its place is a later one. */
        if (found == ABSENT && rest.length && !body->is_extensible &&
            !some_field_takes(body, index + 1, tlv.tag))
            return MALFORMED;
        return as_field(found, parent, index, &tlv, field);
    }
}

enum found value_field(const struct value *parent, size_t index, struct value *field)
{
    const struct asn1_body *body = parent->type->body;
    struct span rest = parent->tlv.contents;
    if (body->kind == ASN1_CHOICE && asn1_field_takes(&body->fields[index], parent->tlv.tag))
        return as_field(FOUND, parent, index, &parent->tlv, field);
    if (body->kind == ASN1_SEQUENCE) {
        struct tlv_sizes sizes = seek_usual_field(body, index, &rest);
        if (sizes.header) {
            struct tlv tlv = tlv_at(rest.data, sizes);
            return value_from_tlv(body->fields[index].type, &tlv, parent, field) ? FOUND
                                                                                 : MALFORMED;
        }
    }
    return find_field(parent, index, field);
}

enum found value_field_or_default(const struct value *parent, size_t index, struct value *field)
{
    enum found found = value_field(parent, index, field);
    const struct asn1_constant *fallback = parent->type->body->fields[index].default_value;
    if (found != ABSENT || !fallback)
        return found;
    return value_open(fallback->type, fallback->ber, parent, field) ? FOUND : MALFORMED;
}

enum found value_field_named(const struct value *parent, const char *name, struct value *field)
{
    size_t index;
    if (!parent->type->body || !asn1_find_field(parent->type->body, span_of(name), &index))
        return ABSENT;
    return value_field_or_default(parent, index, field);
}

enum found field_walk_next(struct field_walk *walk, struct value *field)
{
    const struct asn1_body *body = walk->record->type->body;
    size_t index = walk->index++;
    struct tlv tlv;
    enum found found = body->kind == ASN1_SET ? find_in_set(&body->fields[index], walk->rest, &tlv)
                                              : next_in_sequence(body, index, &walk->rest, &tlv);
    return as_field(found, walk->record, index, &tlv, field);
}

static bool set_is_complete(const struct asn1_body *body, struct span rest)
{
    size_t known = 0, present = 0;
    struct tlv tlv;
    for (size_t i = 0; i < body->field_count; i++)
        present += find_in_set(&body->fields[i], rest, &tlv) == FOUND;
    while (tlv_read(&rest, &tlv)) {
        if (some_field_takes(body, 0, tlv.tag))
            known++;
        else if (!body->is_extensible)
            return false;
    }
    return rest.length == 0 && known == present;
}

bool field_walk_is_complete(const struct field_walk *walk)
{
    const struct asn1_body *body = walk->record->type->body;
    struct span rest = walk->rest;
    if (body->kind == ASN1_SET)
        return set_is_complete(body, rest);
    if (body->is_extensible && body->insertion_point == body->field_count)
        skip_unknown_additions(body, &rest);
    return rest.length == 0;
}

enum found value_alternative(const struct value *choice, size_t *index, struct value *alternative)
{
    const struct asn1_body *body = choice->type->body;
    for (*index = 0; *index < body->field_count; ++*index)
        if (asn1_field_takes(&body->fields[*index], choice->tlv.tag))
            return as_field(FOUND, choice, *index, &choice->tlv, alternative);
    return body->is_extensible ? ABSENT : MALFORMED;
}

struct value value_unwrap_choice(const struct value *value)
{
    struct value alternative;
    size_t index;
    if (value->type->kind == ASN1_CHOICE && value_alternative(value, &index, &alternative) == FOUND)
        return alternative;
    return *value;
}

/* COMPONENTS OF may have carried the selector from its owner into `body`. */
static bool find_selector_field(const struct asn1_body *body, const struct asn1_selector *selector,
                                size_t *index)
{
    const struct asn1_field *wanted = &selector->owner->fields[selector->path[0]];
    *index = selector->path[0];
    if (body == selector->owner)
        return true;
    for (*index = 0; body && *index < body->field_count; ++*index)
        if (body->fields[*index].origin == wanted->origin &&
            body->fields[*index].origin_index == wanted->origin_index)
            return true;
    return false;
}

static bool is_integer_kind(enum asn1_kind kind)
{
    return kind == ASN1_INTEGER || kind == ASN1_ENUMERATED;
}

const struct asn1_type selector_memo_type = {.kind = ASN1_NULL};

static OWN_FRAME enum found recall_selector(struct selector_memo *memo,
                                            const struct asn1_selector *selector,
                                            struct value *result)
{
    struct remembered_selector *entry = memo->entries, *end = entry + memo->count;
    while (entry < end && entry->selector != selector)
        entry++;
    if (entry == end) {
        entry = memo->count < COUNT_OF(memo->entries) ? &memo->entries[memo->count++] : end - 1;
        entry->selector = selector;
        entry->found = value_selector(&memo->link, selector, &entry->value);
        if (entry->found == FOUND && is_integer_kind(entry->value.type->kind))
            entry->value.tlv.contents = integer_trim(entry->value.tlv.contents);
    }
    if (entry->found == FOUND)
        *result = entry->value;
    return entry->found;
}

enum found value_selector(const struct value *open, const struct asn1_selector *selector,
                          struct value *result)
{
    const struct value *owner = open->parent;
    size_t index;
    for (; owner && !find_selector_field(owner->type->body, selector, &index);
         owner = owner->parent)
        if (owner->type == &selector_memo_type)
            return recall_selector(CONTAINER_OF(owner, struct selector_memo, link), selector,
                                   result);
    if (!owner)
        return ABSENT;
    enum found found = value_field_or_default(owner, index, result);
    for (size_t i = 1; found == FOUND && i < selector->path_length; i++) {
        struct value outer = *result;
        found = value_field_or_default(&outer, selector->path[i], result);
    }
    result->parent = owner;
    return found;
}

static OWN_FRAME bool segments_spell(const struct tlv *string, struct span wanted)
{
    struct buffer scratch;
    struct span octets;
    buffer_init(&scratch);
    bool is_same = tlv_join_segments(string, &scratch, &octets) && span_equal(octets, wanted);
    buffer_free(&scratch);
    return is_same;
}

bool value_is_constant(const struct value *value, const struct asn1_constant *constant)
{
    struct span contents = value->tlv.contents;
    struct value wanted;
    if (value->tlv.is_constructed &&
        (asn1_is_string(value->type) || value->type->kind == ASN1_OCTET_STRING))
        return segments_spell(&value->tlv, constant->contents);
    if (is_integer_kind(value->type->kind))
        contents = integer_trim(contents);
    if (value->type->kind == ASN1_BOOLEAN)
        return contents.length == 1 &&
               (contents.data[0] != 0) == (span_byte(constant->contents, 0) > 0);
    if (!span_equal_short(contents, constant->contents))
        return false;
    return value->type->tag != TAG_NONE || asn1_is_string(value->type) ||
           (value_open(constant->type, constant->ber, NULL, &wanted) &&
            wanted.tlv.tag == value->tlv.tag);
}

const struct asn1_type *table_find_type(const struct asn1_table *table,
                                        const struct value *selectors)
{
    struct attribute attribute;
    for (const struct asn1_row *row = table->rows; row && row < table->rows + table->row_count;
         row++) {
        size_t i = 0;
        while (i < table->selector_count && value_is_constant(&selectors[i], row->keys[i]))
            i++;
        if (i == table->selector_count)
            return row->type;
    }
    if (table->holds_attributes &&
        current_schema->attribute_with_oid(selectors[0].tlv.contents, &attribute) &&
        attribute.syntax)
        return attribute.syntax->type;
    return NULL;
}

bool value_has_shape_of(const struct value *open, const struct asn1_type *type)
{
    struct value inner, part;
    size_t index;
    if (!value_from_tlv(type, &open->tlv, open, &inner))
        return false;
    struct span members = inner.tlv.contents;
    if (asn1_is_list(type))
        return members.length == 0 || value_next_member(&inner, &members, &part);
    if (!asn1_is_record(type))
        return type->kind != ASN1_CHOICE || value_alternative(&inner, &index, &part) == FOUND;
    struct field_walk walk = value_walk_fields(&inner);
    while (walk.index < type->body->field_count)
        if (field_walk_next(&walk, &part) == MALFORMED)
            return false;
    return field_walk_is_complete(&walk);
}

const struct asn1_type *value_decided_type(const struct value *open)
{
    const struct asn1_table *table = open->type->table;
    struct value selectors[ASN1_MOST_SELECTORS];
    for (size_t i = 0; asn1_lists_types(open->type) && i < table->row_count; i++)
        if (value_has_shape_of(open, table->rows[i].type))
            return table->rows[i].type;
    if (!table || table->selector_count == 0)
        return NULL;
    for (size_t i = 0; i < table->selector_count; i++)
        if (value_selector(open, &table->selectors[i], &selectors[i]) != FOUND)
            return NULL;
    return table_find_type(table, selectors);
}

bool value_inside_open(const struct value *open, const struct asn1_type *type, struct value *inner)
{
    /* Names in certificates hold every kind of string where one kind is prescribed. */
    if (asn1_is_string_kind(open->tlv.tag) && asn1_is_string(type) && !type->wrappers &&
        open->type->table && open->type->table->holds_attributes) {
        *inner = (struct value){type, open->tlv, open};
        return true;
    }
    return value_from_tlv(type, &open->tlv, open, inner);
}

bool value_contained(const struct value *string, struct buffer *scratch, struct value *contained)
{
    struct bits bits = {0};
    bool is_read = string->type->kind == ASN1_BIT_STRING
                       ? tlv_bits(&string->tlv, scratch, &bits)
                       : tlv_octets(&string->tlv, scratch, &bits.bytes);
    const struct asn1_body *body = string->type->body;
    struct tlv tlv;
    if (!is_read || bits.count % 8 ||
        (body->variant == VARIANT_SCT_LIST && !sct_list_to_ber(&bits.bytes, scratch)))
        return false;
    return tlv_read(&bits.bytes, &tlv) &&
           (bits.bytes.length == 0 || body->variant == VARIANT_BINARY_VALUE) &&
           value_from_tlv(body->member, &tlv, string, contained);
}

static OWN_FRAME bool constructed_text(enum asn1_kind kind, const struct tlv *tlv,
                                       struct buffer *scratch, struct span *utf8)
{
    struct buffer joined;
    struct span octets;
    buffer_init(&joined);
    bool is_read =
        tlv_join_segments(tlv, &joined, &octets) && text_decode(kind, octets, scratch, utf8);
    if (is_read && scratch->length == 0) {
        buffer_append(scratch, *utf8);
        *utf8 = buffer_span(scratch);
    }
    buffer_free(&joined);
    return is_read && !scratch->failed;
}

bool value_text(const struct value *value, struct buffer *scratch, struct span *utf8)
{
    struct value alternative;
    size_t index;
    if (value->type->kind == ASN1_CHOICE && !asn1_is_string_kind(value->tlv.tag)) {
        if (value_alternative(value, &index, &alternative) != FOUND)
            return false;
        value = &alternative;
    }
    enum asn1_kind kind = value_string_kind(value);
    return value->tlv.is_constructed ? constructed_text(kind, &value->tlv, scratch, utf8)
                                     : text_decode(kind, value->tlv.contents, scratch, utf8);
}

/* Certificates give whole seconds in UTC. Up to the 28th, such a time needs no calendar. */
static bool copy_plain_instant(enum asn1_kind kind, struct span text, struct buffer *key)
{
    static const uint8_t highest[] = {12, 28, 23, 59, 59};
    size_t year_digits = kind == ASN1_UTC_TIME ? 2 : 4, count = year_digits + 2 * sizeof highest;
    bool is_plain = text.length == count + 1 && text.data[count] == 'Z';
    for (size_t i = 0; is_plain && i < count; i++)
        is_plain = is_digit(text.data[i]);
    for (size_t i = 0; is_plain && i < sizeof highest; i++) {
        int number =
            (text.data[year_digits + 2 * i] - '0') * 10 + text.data[year_digits + 2 * i + 1] - '0';
        is_plain = number <= highest[i] && (number || i >= 2);
    }
    if (is_plain && kind == ASN1_UTC_TIME)
        buffer_append(key, span_at(text.data[0] < '5' ? "20" : "19", 2));
    if (is_plain)
        buffer_append(key, span_slice(text, 0, count));
    return is_plain;
}

bool value_instant(const struct value *time, struct buffer *key)
{
    struct value chosen = value_unwrap_choice(time);
    struct buffer scratch;
    struct span text;
    bool is_local;
    buffer_init(&scratch);
    bool is_read = asn1_is_time_kind(chosen.type->kind) &&
                   tlv_octets(&chosen.tlv, &scratch, &text) &&
                   (copy_plain_instant(chosen.type->kind, text, key) ||
                    (instant_read(chosen.type->kind, text, key, &is_local, NULL) && !is_local));
    buffer_free(&scratch);
    return is_read;
}
