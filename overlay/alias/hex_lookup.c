#include "overlay/alias/hex_lookup.h"

#include "derive/words.h"
#include "match/signature.h"
#include "matching-rules/derived_rules.h"
#include "overlay/source.h"
#include "slapd/berval.h"

static bool covers_before_hex(const struct source *indexed, const struct source *shown)
{
    const char *signature = source_signature_before(shown, &word_hex);
    return signature && indexed->signature && is_ad_subtype(shown->attribute, indexed->attribute) &&
           !signature_has_open_type(span_of(indexed->signature)) &&
           signature_covers(span_of(indexed->signature), span_of(signature));
}

bool hex_lookup_value(const struct component_index *index, const struct alias *alias,
                      const struct berval *assertion, struct buffer *scratch, struct value *value)
{
    bool is_number = index->rule->key == KEY_INTEGER;
    enum hex_form form;
    /* Octets that are equal as a number may differ in their leading zeros, and so in their keys. */
    if (!is_hex_rule(alias->attribute->ad_type->sat_equality, &form) ||
        (!is_number && (index->rule->key != KEY_OCTETS || form == HEX_NUMBER)) ||
        !covers_before_hex(&index->source, &alias->source))
        return false;
    const struct asn1_type *type =
        asn1_universal_type(is_number ? ASN1_INTEGER : ASN1_OCTET_STRING);
    size_t mark = tlv_begin(scratch, type->tag, false);
    bool is_read =
        hex_read(span_of_berval(assertion), is_number ? HEX_NUMBER : HEX_OCTETS, scratch, NULL);
    tlv_end(scratch, mark);
    return is_read && !scratch->failed && value_open(type, buffer_span(scratch), NULL, value);
}
