/* The keys of values under each rule. Stored index keys and normal forms depend on them. */
#include "base/shortage.h"
#include "ber/integer.h"
#include "ber/oid.h"
#include "dn/dn.h"
#include "gser/writer.h"
#include "match/rule.h"

static bool text_key(const struct rule *rule, const struct value *value, struct buffer *key)
{
    struct buffer scratch;
    struct span text;
    buffer_init(&scratch);
    bool is_made = value_text(value, &scratch, &text) &&
                   prepare_string(text, rule->preparation,
                                  rule->test == TEST_SUBSTRINGS ? ROLE_SEARCHED : ROLE_WHOLE, key);
    buffer_free(&scratch);
    return is_made;
}

/* Preparation leaves no line end, so no substring can match across two lines. */
static bool list_key(const struct rule *rule, const struct value *list, struct buffer *key)
{
    struct value line;
    for (struct span rest = list->tlv.contents; rest.length;) {
        if (!value_next_member(list, &rest, &line) || !text_key(rule, &line, key))
            return false;
        if (rest.length || rule->test != TEST_SUBSTRINGS)
            buffer_byte(key, '\n');
    }
    return true;
}

static bool bits_key(const struct value *value, struct buffer *key)
{
    struct buffer scratch;
    struct bits bits;
    buffer_init(&scratch);
    bool is_read = tlv_bits(&value->tlv, &scratch, &bits);
    if (is_read)
        bits_write(value->type->number_count ? bits_without_trailing_zeros(bits) : bits, key);
    buffer_free(&scratch);
    return is_read;
}

static bool make_key(const struct rule *rule, const struct value *value, struct buffer *key)
{
    struct span octets = value->tlv.contents;
    struct value name;
    switch (rule->key) {
    case KEY_BITS:
        return bits_key(value, key);
    case KEY_BOOLEAN:
        buffer_byte(key, span_byte(octets, 0) != 0);
        return octets.length == 1;
    case KEY_INTEGER:
        integer_sort_key(octets, key);
        return octets.length != 0;
    case KEY_OID:
        buffer_append(key, octets);
        return oid_is_valid(octets);
    case KEY_OCTETS:
        if (!value->tlv.is_constructed)
            buffer_append(key, octets);
        return tlv_octets(&value->tlv, key, &octets);
    case KEY_TEXT:
        return text_key(rule, value, key);
    case KEY_TEXT_LIST:
        return list_key(rule, value, key);
    case KEY_TIME:
        return value_instant(value, key);
    case KEY_NAME:
        name = value_unwrap_choice(value);
        return name.type->kind != ASN1_CHOICE && dn_write_filled(name.tlv.contents, DN_KEY, key);
    case KEY_RDN:
        return dn_write_rdn(octets, DN_KEY, key);
    case KEY_EXACT:
    case KEY_DIRECTORY:
        return gser_write(value, rule->key == KEY_EXACT ? GSER_EXACT : GSER_DIRECTORY, key, NULL);
    default:
        return false;
    }
}

bool rule_key(const struct rule *rule, const struct value *value, struct buffer *key)
{
    size_t mark = shortage_mark();
    return unless_shortage(make_key(rule, value, key) && !key->failed, mark, key, NULL);
}
