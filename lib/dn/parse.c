/* Reads the string form of a name. */
#include "base/bounds.h"
#include "base/shortage.h"
#include "base/utf8.h"
#include "ber/oid.h"
#include "ber/text.h"
#include "dn/dn.h"

struct name_reader {
    struct span text;
    size_t at;
    struct buffer *out;
    struct buffer value; /* the present value, without its escapes */
    bool is_lenient;
    struct error *error;
};

static int peek(const struct name_reader *reader)
{
    return span_byte(reader->text, reader->at);
}

static bool take(struct name_reader *reader, int c)
{
    bool is_there = peek(reader) == c;
    reader->at += is_there;
    return is_there;
}

static void skip_spaces(struct name_reader *reader)
{
    while (is_blank(peek(reader))) {
        reader->at++;
        reader->is_lenient = true;
    }
}

static bool ends_value(int c)
{
    return c < 0 || c == ',' || c == '+' || c == ';';
}

/* Appends the OID's contents octets. */
static bool read_type(struct name_reader *reader, struct attribute *attribute)
{
    struct span rest = span_from(reader->text, reader->at);
    if (rest.length > 4 && is_digit(rest.data[4]) &&
        span_is_ignoring_case(span_slice(rest, 0, 4), "oid.")) {
        reader->at += 4;
        reader->is_lenient = true;
    }
    size_t start = reader->at, mark = reader->out->length;
    while (is_alphanumeric(peek(reader)) || peek(reader) == '-' || peek(reader) == '.')
        reader->at++;
    struct span name = span_slice(reader->text, start, reader->at);
    if (name.length == 0)
        return fail(reader->error, start, "expected an attribute type");
    if (!is_digit(name.data[0]))
        return current_schema->attribute_named(name, reader->out, attribute) ||
               fail(reader->error, start, "unknown attribute type %s; write its OID",
                    quote(name).text);
    if (!oid_from_text(name, false, reader->out, reader->error)) {
        error_shift(reader->error, start);
        return false;
    }
    *attribute = dn_attribute(buffer_since(reader->out, mark));
    return true;
}

static bool read_hex_pair(struct name_reader *reader, struct buffer *out)
{
    int high = hex_value(peek(reader)), low = hex_value(span_byte(reader->text, reader->at + 1));
    if (high < 0 || low < 0)
        return false;
    buffer_byte(out, (unsigned)(high << 4 | low));
    reader->at += 2;
    return true;
}

static bool read_encoded_value(struct name_reader *reader)
{
    size_t start = reader->at, mark = reader->out->length;
    struct tlv element;
    while (read_hex_pair(reader, reader->out))
        continue;
    if (!ends_value(peek(reader)) && !is_blank(peek(reader)))
        return fail(reader->error, reader->at, "expected pairs of hexadecimal digits after #");
    return (tlv_read_only(buffer_since(reader->out, mark), &element) &&
            element.tag != TAG_UNTYPED_GSER) ||
           fail(reader->error, start, "the digits after # must be one BER element");
}

/* After the backslash. */
static bool read_escape(struct name_reader *reader)
{
    if (read_hex_pair(reader, &reader->value))
        return true;
    if (!is_one_of(peek(reader), ",=+<>#;\\\" "))
        return fail(reader->error, reader->at - 1,
                    "expected a special character or two hexadecimal digits after \\");
    buffer_byte(&reader->value, reader->text.data[reader->at++]);
    return true;
}

static bool read_quoted_value(struct name_reader *reader)
{
    size_t start = reader->at - 1;
    reader->is_lenient = true;
    for (;;) {
        if (peek(reader) < 0)
            return fail(reader->error, start, "this value has no closing quote");
        /* Windows writes a quote inside quotes by doubling it. */
        if (take(reader, '"') && peek(reader) != '"')
            return true;
        if (!take(reader, '\\'))
            buffer_byte(&reader->value, reader->text.data[reader->at++]);
        else if (!read_escape(reader))
            return false;
    }
}

static bool read_plain_value(struct name_reader *reader)
{
    size_t significant = 0;
    for (int c; !ends_value(c = peek(reader));) {
        if (c == '"' || c == '<' || c == '>' || c == '\0')
            return fail(reader->error, reader->at, "this character must be escaped with \\");
        reader->at++;
        if (c != '\\')
            buffer_byte(&reader->value, (unsigned)c);
        else if (!read_escape(reader))
            return false;
        if (!is_blank(c))
            significant = reader->value.length;
    }
    reader->is_lenient |= significant != reader->value.length;
    reader->value.length = significant;
    return true;
}

/* Real certificates have text in x500UniqueIdentifier, whose type is BIT STRING. */
static bool is_read_as_text(const struct syntax *syntax, struct span text)
{
    if (syntax->encoding != ENCODING_LDAP)
        return false;
    return asn1_is_string(syntax->type) ||
           (syntax->type->kind == ASN1_BIT_STRING && span_byte(text, 0) != '\'');
}

bool dn_encode_value(const struct attribute *attribute, struct span text, struct buffer *ber,
                     struct error *error)
{
    const struct syntax *syntax = attribute->syntax;
    if (syntax && !is_read_as_text(syntax, text)) {
        if (!dn_enter_value())
            return fail(error, 0, "names are nested more than %d deep", LIMIT_NAME_NESTING);
        bool is_decoded = syntax->decode(syntax, text, ber, error);
        dn_leave_value();
        return is_decoded;
    }
    /* Real names break their types' character sets and sizes, so any text is taken. */
    enum asn1_kind kind =
        syntax && syntax->type->kind != ASN1_CHOICE ? syntax->type->kind : ASN1_PRINTABLE_STRING;
    if (kind == ASN1_BIT_STRING || !text_fits(kind, text))
        kind = ASN1_UTF8_STRING;
    if (kind == ASN1_UTF8_STRING && !utf8_is_valid(text))
        return fail(error, 0, "this value is not UTF-8");
    size_t mark = tlv_begin(ber, kind, false);
    text_encode(kind, text, ber);
    tlv_end(ber, mark);
    return true;
}

static bool read_value(struct name_reader *reader, const struct attribute *attribute)
{
    size_t start = reader->at;
    /* OpenSSL does not escape a # that is the whole value. */
    if (!ends_value(span_byte(reader->text, start + 1)) && take(reader, '#'))
        return read_encoded_value(reader);
    reader->value.length = 0;
    if (take(reader, '"') ? !read_quoted_value(reader) : !read_plain_value(reader))
        return false;
    if (reader->value.failed)
        return fail_memory(reader->error);
    if (dn_encode_value(attribute, buffer_span(&reader->value), reader->out, reader->error))
        return true;
    if (reader->error)
        reader->error->position = start;
    return false;
}

static bool read_pairs(struct name_reader *reader)
{
    do {
        struct attribute attribute;
        size_t pair = tlv_begin(reader->out, ASN1_SEQUENCE, true);
        size_t type = tlv_begin(reader->out, ASN1_OID, false);
        skip_spaces(reader);
        if (!read_type(reader, &attribute))
            return false;
        tlv_end(reader->out, type);
        skip_spaces(reader);
        if (!take(reader, '='))
            return fail(reader->error, reader->at, "expected = after the attribute type");
        skip_spaces(reader);
        if (!read_value(reader, &attribute))
            return false;
        tlv_end(reader->out, pair);
        skip_spaces(reader);
    } while (take(reader, '+'));
    return true;
}

/* A string names the last RDN first. */
static void reverse_rdns(struct buffer *out, size_t start, struct buffer *scratch)
{
    struct tlv rdn;
    scratch->length = 0;
    buffer_append(scratch, buffer_since(out, start));
    out->failed |= scratch->failed;
    size_t end = out->length;
    for (struct span rest = buffer_span(scratch); !out->failed && tlv_read(&rest, &rdn);) {
        end -= rdn.whole.length;
        memcpy(out->data + end, rdn.whole.data, rdn.whole.length);
    }
}

static bool read_rdns(struct name_reader *reader)
{
    size_t start = reader->out->length;
    skip_spaces(reader);
    for (bool more = peek(reader) >= 0; more; more = take(reader, ',') || take(reader, ';')) {
        size_t rdn = tlv_begin(reader->out, ASN1_SET, true);
        if (!read_pairs(reader))
            return false;
        tlv_end(reader->out, rdn);
        reader->is_lenient |= peek(reader) == ';';
    }
    reverse_rdns(reader->out, start, &reader->value);
    return true;
}

static bool parse(bool (*read)(struct name_reader *), struct span text, struct buffer *ber,
                  bool *is_lenient, struct error *error)
{
    struct name_reader reader;
    reader.text = text;
    reader.at = 0;
    reader.out = ber;
    reader.is_lenient = false;
    reader.error = error;
    if (text.length > LIMIT_VALUE_BYTES)
        return fail(error, LIMIT_VALUE_BYTES, "a value is limited to %d MiB",
                    LIMIT_VALUE_BYTES >> 20);
    size_t mark = shortage_mark();
    buffer_init(&reader.value);
    bool is_read =
        read(&reader) &&
        (peek(&reader) < 0 || fail(error, reader.at,
                                   read == read_rdns ? "expected a comma or + after the value"
                                                     : "expected one RDN only"));
    buffer_free(&reader.value);
    if (is_lenient)
        *is_lenient = reader.is_lenient;
    return ber->failed ? fail_memory(error) : unless_shortage(is_read, mark, ber, error);
}

bool dn_parse(struct span text, struct buffer *ber, bool *is_lenient, struct error *error)
{
    return parse(read_rdns, text, ber, is_lenient, error);
}

bool dn_parse_rdn(struct span text, struct buffer *ber, bool *is_lenient, struct error *error)
{
    return parse(read_pairs, text, ber, is_lenient, error);
}
