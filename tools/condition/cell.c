#include "tools/condition/cell.h"

#include <arpa/inet.h>

#include "derive/words.h"
#include "dn/dn.h"
#include "tools/output/component.h"
#include "tools/output/output.h"

enum cell_kind cell_kind_of(const struct asn1_type *type)
{
    if (asn1_is_time(type))
        return CELL_TIME;
    if (type->kind == ASN1_INTEGER && type->number_count == 0)
        return CELL_NUMBER;
    return type->kind == ASN1_BOOLEAN ? CELL_BOOLEAN : CELL_TEXT;
}

/* Appends a time in ISO 8601. */
static bool write_time(const struct value *time, struct buffer *text)
{
    static const char layout[] = "....-..-..T..:..:";
    struct buffer digits;
    buffer_init(&digits);
    bool is_read = value_instant(time, &digits);
    size_t at = 0;
    for (const char *place = layout; is_read && *place; place++)
        buffer_byte(text, *place == '.' ? contents_of(&digits).data[at++] : (unsigned)*place);
    buffer_append(text, span_from(contents_of(&digits), at));
    buffer_byte(text, 'Z');
    buffer_free(&digits);
    return is_read;
}

/* Appends bytes in hexadecimal, or as an IP address if they are one. */
static void write_bytes(struct span bytes, bool is_address, struct buffer *text)
{
    char address[INET6_ADDRSTRLEN];
    bool is_short = bytes.length == sizeof(struct in_addr);
    if (is_address && (is_short || bytes.length == sizeof(struct in6_addr)) &&
        inet_ntop(is_short ? AF_INET : AF_INET6, bytes.data, address, sizeof address))
        buffer_text(text, address);
    else
        buffer_hex(text, bytes);
}

/* Appends a component that is no CHOICE of unlike things. */
static bool write_text(const struct value *value, bool is_address, struct buffer *text)
{
    const struct asn1_type *type = value->type;
    struct buffer scratch;
    struct span contents;
    bool is_written = true;
    buffer_init(&scratch);
    if (asn1_is_time(type)) {
        is_written = write_time(value, text);
    } else if (asn1_is_name(type)) {
        is_written = dn_write(value_unwrap_choice(value).tlv.contents, DN_READABLE, text);
    } else if (asn1_variant(type) == VARIANT_RDN) {
        is_written = dn_write_rdn(value->tlv.contents, DN_READABLE, text);
    } else if (asn1_is_string(type)) {
        is_written = value_text(value, &scratch, &contents);
        buffer_append(text, is_written ? contents : span_of(""));
    } else if (type->kind == ASN1_OCTET_STRING) {
        is_written = tlv_octets(&value->tlv, &scratch, &contents);
        write_bytes(is_written ? contents : span_of(""), is_address, text);
    } else if (type->kind == ASN1_BOOLEAN) {
        is_written = value->tlv.contents.length == 1;
        buffer_text(text, span_byte(value->tlv.contents, 0) ? "true" : "false");
    } else {
        is_written = write_assertion(value, text, NULL);
    }
    buffer_free(&scratch);
    return is_written;
}

static void cells_of_derived(const struct value *derived, void *sink)
{
    cells_of(derived, sink);
}

/* Gives the text that a word derives. */
static void cells_by_word(const struct word *word, const struct value *value, struct cell_sink sink)
{
    must_succeed(derivation_visit(&(struct derivation){{word}, 1}, value, cells_of_derived, &sink));
}

/* Gives a GeneralName as what it holds, without the name of its form. False for other values. */
static bool cells_of_general_name(const struct value *name, const struct cell_sink *sink)
{
    struct cell_sink inner_sink = *sink;
    struct value form, open, inner;
    size_t index;
    if (!asn1_is_named(name->type, "GeneralName") ||
        value_alternative(name, &index, &form) != FOUND)
        return false;
    inner_sink.is_address = strcmp(name->type->body->fields[index].name, "iPAddress") == 0;
    const struct asn1_type *held =
        asn1_is_named(form.type, "AnotherName") && value_field_named(&form, "value", &open) == FOUND
            ? value_decided_type(&open)
            : NULL;
    bool is_text = held && asn1_is_string(held) && value_inside_open(&open, held, &inner);
    cells_of(is_text ? &inner : &form, &inner_sink);
    return true;
}

void cells_of(const struct value *component, const struct cell_sink *sink)
{
    if (asn1_has_named_bits(component->type)) {
        cells_by_word(&word_bit_names, component, *sink);
        return;
    }
    if (cells_of_general_name(component, sink))
        return;
    struct buffer text, key;
    buffer_init(&text);
    buffer_init(&key);
    if (write_text(component, sink->is_address, &text)) {
        /* An OID is shown by its name, and so is sorted by that. */
        const struct rule *rule = sink->has_keys && component->type->kind != ASN1_OID
                                      ? usual_rule(component->type, TEST_EQUAL)
                                      : NULL;
        bool has_key = rule && rule_key(rule, component, &key);
        sink->visit(&(struct cell){contents_of(&text), contents_of(has_key ? &key : &text)},
                    sink->context);
    }
    buffer_free(&text);
    buffer_free(&key);
}
