/* Translates the values of types without components from ASN.1 notation into GSER. */
#include "asn1/parser.h"
#include "base/utf8.h"

/* The arcs that X.660 lets a value name without a number. */
static const struct {
    const char *parent, *name, *number;
} known_arcs[] = {
    {"", "itu-t", "0"},
    {"", "ccitt", "0"},
    {"", "iso", "1"},
    {"", "joint-iso-itu-t", "2"},
    {"", "joint-iso-ccitt", "2"},
    {"0.", "recommendation", "0"},
    {"0.", "question", "1"},
    {"0.", "administration", "2"},
    {"0.", "network-operator", "3"},
    {"0.", "identified-organization", "4"},
    {"1.", "standard", "0"},
    {"1.", "registration-authority", "1"},
    {"1.", "member-body", "2"},
    {"1.", "identified-organization", "3"},
};

static bool copy_token(struct cursor *cursor, struct buffer *gser)
{
    buffer_append(gser, cursor->at++->text);
    return true;
}

static struct span without_leading_zeros(struct span digits)
{
    while (digits.length > 1 && digits.data[0] == '0')
        digits = span_from(digits, 1);
    return digits;
}

static bool translate_integer(struct parser *parser, struct cursor *cursor,
                              const struct asn1_type *type, struct buffer *gser)
{
    const struct asn1_named_number *named = asn1_number_named(type, cursor->at->text);
    if (named) {
        buffer_number(gser, named->number);
        cursor->at++;
        return true;
    }
    if (take(cursor, "-"))
        buffer_byte(gser, '-');
    if (cursor->at->kind != TOKEN_NUMBER)
        return expected(parser, cursor, "a number");
    buffer_append(gser, without_leading_zeros(cursor->at++->text));
    return true;
}

/* GSER wants an exponent, and no zero before the first significant digit but in `0.05`. */
static void translate_real_number(struct span text, bool is_negative, struct buffer *gser)
{
    size_t end = 0, point = 0;
    bool is_zero = true;
    for (; end < text.length && to_lower(text.data[end]) != 'e'; end++)
        is_zero &= text.data[end] == '0' || text.data[end] == '.';
    if (is_zero) {
        buffer_byte(gser, '0');
        return;
    }
    while (point < end && text.data[point] != '.')
        point++;
    buffer_text(gser, is_negative ? "-" : "");
    buffer_append(gser, without_leading_zeros(span_slice(text, 0, point)));
    buffer_append(gser, span_slice(text, point, end));
    int sign = span_byte(text, end + 1);
    struct span exponent = end < text.length
                               ? without_leading_zeros(span_from(text, end + 1 + !is_digit(sign)))
                               : span_of("0");
    buffer_text(gser, sign == '-' && !span_is(exponent, "0") ? "E-" : "E");
    buffer_append(gser, exponent);
}

static bool translate_real(struct parser *parser, struct cursor *cursor, struct buffer *gser)
{
    if (token_is(cursor->at, "{")) {
        const struct asn1_type *parts;
        struct definition *definition = prelude_definition(parser, "RealParts", NULL, 0);
        return definition && type_of_definition(parser, definition, &parts) &&
               translate_value(parser, cursor, parts, gser);
    }
    if (token_is(cursor->at, "PLUS-INFINITY") || token_is(cursor->at, "MINUS-INFINITY"))
        return copy_token(cursor, gser);
    bool is_negative = take(cursor, "-");
    if (cursor->at->kind != TOKEN_NUMBER && cursor->at->kind != TOKEN_REAL)
        return expected(parser, cursor, "a REAL value that GSER can write");
    translate_real_number(cursor->at++->text, is_negative, gser);
    return true;
}

/* Binary digits as an OCTET STRING's hexadecimal ones; GSER fills up the last octet. */
static void translate_bits_to_hex(struct span text, struct buffer *gser)
{
    unsigned digit = 0, count = 0;
    buffer_byte(gser, '\'');
    for (size_t i = 1; i + 2 < text.length || count % 4; i++) {
        int c = i + 2 < text.length ? text.data[i] : '0';
        if (is_blank(c))
            continue;
        digit = (digit << 1 | (c == '1')) & 15;
        if (++count % 4 == 0)
            buffer_byte(gser, (uint8_t) "0123456789ABCDEF"[digit]);
    }
    buffer_text(gser, "'H");
}

static bool translate_binary(struct parser *parser, struct cursor *cursor,
                             const struct asn1_type *type, struct buffer *gser)
{
    struct span text = cursor->at->text;
    if (type->kind == ASN1_BIT_STRING && token_is(cursor->at, "{")) {
        for (const struct token *end = cursor->at + cursor->at->to_close; cursor->at <= end;) {
            copy_token(cursor, gser);
            buffer_byte(gser, ' ');
        }
        return true;
    }
    if (cursor->at->kind != TOKEN_BITS && cursor->at->kind != TOKEN_HEX)
        return expected(parser, cursor, "'...'B or '...'H");
    for (size_t i = 1; cursor->at->kind == TOKEN_BITS && i + 2 < text.length; i++)
        if (hex_value(text.data[i]) > 1)
            return expected(parser, cursor, "only 0 and 1 in '...'B");
    if (type->kind == ASN1_OCTET_STRING && cursor->at->kind == TOKEN_BITS)
        translate_bits_to_hex(text, gser);
    else
        for (size_t i = 0; i < text.length; i++)
            if (!is_blank(text.data[i]))
                buffer_byte(gser, text.data[i]);
    cursor->at++;
    return true;
}

static bool translate_known_arc(struct cursor *cursor, struct span parent, struct buffer *gser)
{
    for (size_t i = 0; i < COUNT_OF(known_arcs); i++) {
        if (span_is(parent, known_arcs[i].parent) && take(cursor, known_arcs[i].name)) {
            buffer_text(gser, known_arcs[i].number);
            return true;
        }
    }
    /* The series of ITU-T Recommendations, a to z, unless the module has a value of that name. */
    if (!span_is(parent, "0.0.") || cursor->at->text.length != 1 ||
        cursor->at->kind != TOKEN_LOWER || peek_reference(cursor))
        return false;
    buffer_number(gser, cursor->at++->text.data[0] - 'a' + 1);
    return true;
}

static bool translate_arc(struct parser *parser, struct cursor *cursor, size_t start,
                          struct buffer *gser)
{
    const struct asn1_type *integer = asn1_universal_type(ASN1_INTEGER);
    if (cursor->at->kind == TOKEN_LOWER && token_is(cursor->at + 1, "(")) {
        cursor->at += 2;
        return translate_value(parser, cursor, integer, gser) && expect(parser, cursor, ")");
    }
    if (!at_value_reference(cursor))
        return translate_value(parser, cursor, integer, gser);
    if (translate_known_arc(cursor, buffer_since(gser, start), gser))
        return true;
    const struct token *name = cursor->at;
    struct cursor value;
    struct asn1_type *type;
    if (!read_value_reference(parser, cursor, &value, &type))
        return false;
    if (type->kind != ASN1_INTEGER && type->kind != ASN1_RELATIVE_OID &&
        (type->kind != ASN1_OID || gser->length != start))
        return refuse(parser, name, "%s cannot stand here in an OID", quote(name->text).text);
    return translate_value(parser, &value, type, gser);
}

static bool translate_oid(struct parser *parser, struct cursor *cursor, struct buffer *gser)
{
    size_t start = gser->length;
    if (!expect(parser, cursor, "{"))
        return false;
    do {
        if (gser->length > start)
            buffer_byte(gser, '.');
        if (!translate_arc(parser, cursor, start, gser))
            return false;
    } while (!take(cursor, "}"));
    return true;
}

/* X.680, 12.14: a line end in a string is no part of it, nor are the blanks around it. */
static void translate_quoted(struct span text, struct buffer *gser)
{
    for (size_t i = 0, end; i < text.length; i = end) {
        bool has_line_end = false;
        for (end = i; is_blank(span_byte(text, end)); end++)
            has_line_end |= text.data[end] == '\n' || text.data[end] == '\r';
        end += end == i;
        if (!has_line_end)
            buffer_append(gser, span_slice(text, i, end));
    }
}

/* `{ column, row }` of ASCII or `{ group, plane, row, cell }` of Unicode, after the brace. */
static bool translate_character_code(struct parser *parser, struct cursor *cursor,
                                     struct buffer *gser)
{
    const struct token *start = cursor->at;
    uint32_t code = 0;
    size_t count = 0;
    bool fits = true;
    do {
        int64_t part;
        if (!read_small_integer(parser, cursor, &part))
            return false;
        fits &= part >= 0 && part <= 255;
        code = code << 8 | (uint8_t)part;
        count++;
    } while (take(cursor, ","));
    if (count == 2 && (code & ~0x070FU) == 0)
        code = code >> 4 | (code & 15);
    else
        fits &= count == 4 && is_unicode_scalar(code);
    if (!fits)
        return refuse(parser, start, "this is not the code of a character");
    buffer_text(gser, code == '"' ? "\"\"" : "\"");
    utf8_append(gser, (int32_t)code);
    buffer_byte(gser, '"');
    return expect(parser, cursor, "}");
}

static bool translate_string(struct parser *parser, struct cursor *cursor,
                             const struct asn1_type *type, struct buffer *gser)
{
    if (cursor->at->kind == TOKEN_STRING) {
        translate_quoted(cursor->at++->text, gser);
        return true;
    }
    if (!take(cursor, "{"))
        return expected(parser, cursor, "a string");
    if (cursor->at->kind == TOKEN_NUMBER)
        return translate_character_code(parser, cursor, gser);
    size_t start = gser->length;
    do {
        size_t joint = gser->length;
        if (!translate_value(parser, cursor, type, gser))
            return false;
        /* Pieces join by losing the two quotes between them. */
        if (joint > start) {
            memmove(gser->data + joint - 1, gser->data + joint + 1, gser->length - joint - 1);
            gser->length -= 2;
        }
    } while (take(cursor, ","));
    return expect(parser, cursor, "}");
}

bool translate_simple_value(struct parser *parser, struct cursor *cursor,
                            const struct asn1_type *type, struct buffer *gser)
{
    switch (type->kind) {
    case ASN1_BOOLEAN:
        return token_is(cursor->at, "TRUE") || token_is(cursor->at, "FALSE")
                   ? copy_token(cursor, gser)
                   : expected(parser, cursor, "TRUE or FALSE");
    case ASN1_NULL:
        return token_is(cursor->at, "NULL") ? copy_token(cursor, gser)
                                            : expected(parser, cursor, "NULL");
    case ASN1_ENUMERATED:
        return asn1_number_named(type, cursor->at->text)
                   ? copy_token(cursor, gser)
                   : refuse(parser, cursor->at, "expected one of %s", asn1_list_names(type).text);
    case ASN1_INTEGER:
        return translate_integer(parser, cursor, type, gser);
    case ASN1_REAL:
        return translate_real(parser, cursor, gser);
    case ASN1_BIT_STRING:
    case ASN1_OCTET_STRING:
        return translate_binary(parser, cursor, type, gser);
    case ASN1_OID:
    case ASN1_RELATIVE_OID:
        return translate_oid(parser, cursor, gser);
    default:
        return translate_string(parser, cursor, type, gser);
    }
}
