#include "ldapstr/simple.h"

#include "ber/instant.h"
#include "ber/text.h"
#include "dn/dn.h"
#include "gser/reader.h"
#include "gser/writer.h"
#include "ldapstr/builder.h"

bool ldapstr_write_text(const struct asn1_type *type, struct span text, struct buffer *ber,
                        struct error *error)
{
    const struct asn1_type *chosen =
        type->kind == ASN1_CHOICE ? type->body->fields[text_alternative(type->body, text)].type
                                  : type;
    size_t allowed = text_allowed_length(chosen->kind, text), start = ber->length;
    if (allowed < text.length)
        return fail(error, allowed, "expected a character that %s allows", asn1_type_name(type));
    size_t mark = tlv_begin(ber, chosen->tag, false);
    text_encode(chosen->kind, text, ber);
    tlv_end(ber, mark);
    if (chosen != type)
        tlv_wrap(ber, start, chosen->wrappers);
    tlv_wrap(ber, start, type->wrappers);
    return !ber->failed || fail_memory(error);
}

bool ldapstr_decode_text(const struct syntax *syntax, struct span text, struct buffer *ber,
                         struct error *error)
{
    return ldapstr_write_text(syntax->type, text, ber, error);
}

bool ldapstr_encode_text(const struct syntax *syntax, const struct value *value,
                         struct buffer *text)
{
    struct buffer scratch;
    struct span utf8;
    (void)syntax;
    buffer_init(&scratch);
    bool is_read = value_text(value, &scratch, &utf8);
    if (is_read)
        buffer_append(text, utf8);
    text->failed |= scratch.failed;
    buffer_free(&scratch);
    return is_read;
}

bool ldapstr_decode_octets(const struct syntax *syntax, struct span text, struct buffer *ber,
                           struct error *error)
{
    tlv_write(ber, syntax->type->tag, text);
    return !ber->failed || fail_memory(error);
}

bool ldapstr_encode_octets(const struct syntax *syntax, const struct value *value,
                           struct buffer *text)
{
    struct span octets;
    (void)syntax;
    if (!value->tlv.is_constructed)
        buffer_append(text, value->tlv.contents);
    return tlv_octets(&value->tlv, text, &octets);
}

bool ldapstr_decode_word(const struct syntax *syntax, struct span text, struct buffer *ber,
                         struct error *error)
{
    return gser_read(syntax->type, text, &(struct gser_options){.is_strict = true}, ber, error);
}

bool ldapstr_encode_word(const struct syntax *syntax, const struct value *value,
                         struct buffer *text)
{
    /* As the syntax's own type, a number has no name to be written by. */
    struct value plain = {syntax->type, value->tlv, NULL};
    return gser_write(&plain, GSER_EXACT, text, NULL);
}

bool ldapstr_decode_oid(const struct syntax *syntax, struct span text, struct buffer *ber,
                        struct error *error)
{
    return build_oid(&(struct builder){text, ber, error}, syntax->type, text);
}

bool ldapstr_encode_oid(const struct syntax *syntax, const struct value *value, struct buffer *text)
{
    return ldapstr_encode_word(syntax, value, text);
}

bool ldapstr_decode_bits(const struct syntax *syntax, struct span text, struct buffer *ber,
                         struct error *error)
{
    if (span_byte(text, text.length - 1) != 'B')
        return fail(error, 0, "expected binary digits as in '0101'B");
    return ldapstr_decode_word(syntax, text, ber, error);
}

bool ldapstr_encode_bits(const struct syntax *syntax, const struct value *value,
                         struct buffer *text)
{
    struct buffer scratch;
    struct bits bits;
    (void)syntax;
    buffer_init(&scratch);
    bool is_read = tlv_bits(&value->tlv, &scratch, &bits);
    buffer_byte(text, '\'');
    for (size_t i = 0; is_read && i < bits.count; i++)
        buffer_byte(text, '0' + bit_is_set(bits, i));
    buffer_text(text, "'B");
    text->failed |= scratch.failed;
    buffer_free(&scratch);
    return is_read;
}

bool ldapstr_decode_time(const struct syntax *syntax, struct span text, struct buffer *ber,
                         struct error *error)
{
    size_t start = ber->length;
    bool is_local, is_valid = instant_read(syntax->type->kind, text, ber, &is_local, error);
    ber->length = start;
    return is_valid && ldapstr_decode_octets(syntax, text, ber, error);
}

bool ldapstr_encode_time(const struct syntax *syntax, const struct value *value,
                         struct buffer *text)
{
    struct value time = value_unwrap_choice(value);
    if (time.type->kind == syntax->type->kind)
        return ldapstr_encode_text(syntax, &time, text);
    bool is_written = syntax->type->kind == ASN1_GENERALIZED_TIME && value_instant(&time, text);
    buffer_byte(text, 'Z');
    return is_written;
}

enum {
    UUID_OCTETS = 16
};

static bool hyphen_precedes(size_t octet)
{
    return octet >= 4 && octet <= 10 && octet % 2 == 0;
}

bool ldapstr_decode_uuid(const struct syntax *syntax, struct span text, struct buffer *ber,
                         struct error *error)
{
    uint8_t octets[UUID_OCTETS];
    size_t at = 0;
    for (size_t i = 0; i < UUID_OCTETS; i++, at += 2) {
        if (hyphen_precedes(i) && span_byte(text, at++) != '-')
            return fail(error, at - 1, "expected a hyphen");
        int high = hex_value(span_byte(text, at)), low = hex_value(span_byte(text, at + 1));
        if (high < 0 || low < 0)
            return fail(error, at, "expected two hexadecimal digits");
        octets[i] = (uint8_t)(high << 4 | low);
    }
    return (at == text.length || fail(error, at, "expected the end of the UUID")) &&
           ldapstr_decode_octets(syntax, span_at(octets, sizeof octets), ber, error);
}

bool ldapstr_encode_uuid(const struct syntax *syntax, const struct value *value,
                         struct buffer *text)
{
    (void)syntax;
    if (value->tlv.is_constructed || value->tlv.contents.length != UUID_OCTETS)
        return false;
    size_t start = text->length;
    for (size_t i = 0; i < UUID_OCTETS; i++) {
        buffer_text(text, hyphen_precedes(i) ? "-" : "");
        buffer_hex(text, span_slice(value->tlv.contents, i, i + 1));
    }
    for (size_t i = start; i < text->length; i++)
        text->data[i] = to_lower(text->data[i]);
    return true;
}

static bool write_name(const struct asn1_type *type, struct span text, struct buffer *ber,
                       struct error *error)
{
    size_t mark = tlv_begin(ber, type->tag, true);
    bool is_read =
        (asn1_variant(type) == VARIANT_RDN ? dn_parse_rdn : dn_parse)(text, ber, NULL, error);
    tlv_end(ber, mark);
    return is_read && (!ber->failed || fail_memory(error));
}

bool ldapstr_decode_name(const struct syntax *syntax, struct span text, struct buffer *ber,
                         struct error *error)
{
    return write_name(syntax->type, text, ber, error);
}

bool ldapstr_encode_name(const struct syntax *syntax, const struct value *value,
                         struct buffer *text)
{
    struct value name = value_unwrap_choice(value);
    (void)syntax;
    if (asn1_variant(name.type) == VARIANT_RDN)
        return dn_write_rdn(name.tlv.contents, DN_READABLE, text);
    /* A whole value must be read back as it is; a component is only shown and compared. */
    return (value->parent ? dn_write_filled : dn_write)(name.tlv.contents, DN_READABLE, text);
}

/* Where the # of a final `#'0101'B` stands, or the length if there is none. */
static size_t find_uid(struct span text)
{
    size_t at = text.length - 2;
    if (text.length < 4 || !span_is(span_from(text, at), "'B"))
        return text.length;
    while (at && (text.data[at - 1] == '0' || text.data[at - 1] == '1'))
        at--;
    if (at < 2 || text.data[at - 1] != '\'' || text.data[at - 2] != '#')
        return text.length;
    size_t backslashes = 0;
    while (backslashes < at - 2 && text.data[at - 3 - backslashes] == '\\')
        backslashes++;
    return backslashes % 2 ? text.length : at - 2;
}

bool ldapstr_decode_name_and_uid(const struct syntax *syntax, struct span text, struct buffer *ber,
                                 struct error *error)
{
    const struct asn1_field *fields = syntax->type->body->fields;
    size_t uid = find_uid(text), mark = tlv_begin(ber, syntax->type->tag, true);
    bool is_read = write_name(fields[0].type, span_slice(text, 0, uid), ber, error) &&
                   (uid == text.length ||
                    gser_read(fields[1].type, span_from(text, uid + 1), NULL, ber, error));
    tlv_end(ber, mark);
    return is_read && (!ber->failed || fail_memory(error));
}

bool ldapstr_encode_name_and_uid(const struct syntax *syntax, const struct value *value,
                                 struct buffer *text)
{
    struct value part;
    size_t start = text->length;
    if (value_field(value, 0, &part) != FOUND || !ldapstr_encode_name(syntax, &part, text))
        return false;
    enum found found = value_field(value, 1, &part);
    size_t lookalike = start + find_uid(buffer_since(text, start));
    if (found == ABSENT && lookalike < text->length && buffer_insert(text, lookalike, 1))
        text->data[lookalike] = '\\';
    buffer_text(text, found == FOUND ? "#" : "");
    return found == ABSENT || (found == FOUND && ldapstr_encode_bits(syntax, &part, text));
}
