#include "derive/hex.h"

#include "ber/integer.h"
#include "derive/words.h"

/* In two's complement. */
static void negate(uint8_t *octets, size_t count)
{
    for (unsigned carry = 1; count--; carry >>= 8) {
        carry += (uint8_t)~octets[count];
        octets[count] = (uint8_t)carry;
    }
}

/* A sign and the magnitude, as OpenSSL prints a serial number. */
static void write_number(struct span octets, struct buffer *text)
{
    struct buffer negated;
    buffer_init(&negated);
    if (octets.data[0] & 0x80) {
        buffer_append(&negated, octets);
        negate(negated.data, negated.length);
        octets = buffer_span(&negated);
        buffer_byte(text, '-');
    }
    while (octets.length > 1 && octets.data[0] == 0)
        octets = span_from(octets, 1);
    buffer_hex(text, octets);
    buffer_free(&negated);
}

static bool has_hex(const struct asn1_type *type)
{
    return type->kind == ASN1_OCTET_STRING || type->kind == ASN1_INTEGER;
}

static void derive_hex(const struct value *value, struct buffer *elements)
{
    bool is_number = value->type->kind == ASN1_INTEGER;
    struct buffer scratch;
    struct span octets;
    buffer_init(&scratch);
    if (tlv_octets(&value->tlv, &scratch, &octets) && octets.length) {
        size_t mark = tlv_begin(elements, ASN1_IA5_STRING, false);
        if (is_number)
            write_number(octets, elements);
        else
            buffer_hex(elements, octets);
        tlv_end(elements, mark);
    }
    buffer_free(&scratch);
}

const struct word word_hex = {"hex", "an OCTET STRING or INTEGER", has_hex, ASN1_IA5_STRING,
                              derive_hex};

static size_t skip_blanks(struct span text, size_t at)
{
    while (is_blank(span_byte(text, at)))
        at++;
    return at;
}

/* Appends the digits from `at` on, in upper case. */
static bool copy_digits(struct span text, size_t at, bool drops_leading_zeros,
                        struct buffer *digits, struct error *error)
{
    bool has_digit = false;
    for (; at < text.length; at++) {
        int digit = hex_value(text.data[at]);
        if (digit < 0 && text.data[at] != ':' && !is_blank(text.data[at]))
            break;
        has_digit |= digit >= 0;
        drops_leading_zeros &= digit <= 0;
        if (digit >= 0 && !drops_leading_zeros)
            buffer_byte(digits, (uint8_t) "0123456789ABCDEF"[digit]);
    }
    return (has_digit && at == text.length) || fail(error, at, "expected a hexadecimal digit");
}

bool hex_normalize(struct span text, enum hex_form form, struct buffer *normal, struct error *error)
{
    size_t at = skip_blanks(text, 0), start = normal->length;
    bool is_negative = form == HEX_NUMBER && span_byte(text, at) == '-';
    at += is_negative;
    if (span_byte(text, at) == '0' && is_one_of(span_byte(text, at + 1), "xX"))
        at += 2;
    if (!copy_digits(text, at, form == HEX_NUMBER, normal, error))
        return false;
    size_t count = normal->length - start;
    if (form == HEX_OCTETS && count % 2 && !normal->failed)
        return fail(error, text.length, "expected two hexadecimal digits for each octet");
    if (form == HEX_NUMBER) {
        struct span front = span_of(count == 0    ? "00"
                                    : is_negative ? (count % 2 ? "-0" : "-")
                                                  : (count % 2 ? "0" : ""));
        uint8_t *gap = buffer_insert(normal, start, front.length);
        if (gap)
            memcpy(gap, front.data, front.length);
    }
    return !normal->failed || fail_memory(error);
}

bool hex_read(struct span text, enum hex_form form, struct buffer *octets, struct error *error)
{
    struct buffer normal, number;
    buffer_init(&normal);
    buffer_init(&number);
    bool is_read = hex_normalize(text, form, &normal, error);
    bool is_negative = is_read && normal.data[0] == '-';
    struct buffer *out = form == HEX_NUMBER ? &number : octets;
    buffer_byte(&number, 0);
    for (size_t i = is_negative; is_read && i + 1 < normal.length; i += 2)
        buffer_byte(out,
                    (unsigned)(hex_value(normal.data[i]) * 16 + hex_value(normal.data[i + 1])));
    if (is_negative)
        negate(number.data, number.length);
    if (is_read && form == HEX_NUMBER)
        buffer_append(octets, integer_trim(buffer_span(&number)));
    octets->failed |= normal.failed || number.failed;
    buffer_free(&normal);
    buffer_free(&number);
    return is_read && (!octets->failed || fail_memory(error));
}
