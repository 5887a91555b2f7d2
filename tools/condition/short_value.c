#include "tools/condition/short_value.h"

#include <arpa/inet.h>

#include "base/bignum.h"
#include "gser/reader.h"
#include "gser/writer.h"
#include "tools/condition/slash_name.h"
#include "tools/input/unknown_component.h"
#include "tools/output/component.h"
#include "tools/output/output.h"

/* Appends the digits of hexadecimal text, in which colons or spaces may part the bytes. */
static bool read_hex_digits(struct span text, struct buffer *digits)
{
    if (text.length > 2 && text.data[0] == '0' && to_lower(text.data[1]) == 'x')
        text = span_from(text, 2);
    size_t run = 0;
    bool is_parted = false;
    for (size_t i = 0; i < text.length; i++) {
        if (hex_value(text.data[i]) >= 0) {
            buffer_byte(digits, is_lower(text.data[i]) ? text.data[i] - ('a' - 'A') : text.data[i]);
            run++;
        } else if (is_one_of(text.data[i], ": ") && run == 2) {
            is_parted = true;
            run = 0;
        } else {
            return false;
        }
    }
    return is_parted ? run == 2 : run > 0;
}

/* Digits alone are decimal, unless a leading zero shows them to be a serial from OpenSSL. */
static bool read_integer(const struct asn1_type *type, struct span text, struct buffer *gser,
                         struct error *error)
{
    if (is_integer_number(text) || asn1_number_named(type, text)) {
        buffer_append(gser, text);
        return true;
    }
    bool is_negative = span_byte(text, 0) == '-';
    struct span magnitude = span_from(text, is_negative);
    struct bignum number = {.count = 0};
    struct buffer digits;
    buffer_init(&digits);
    bool is_read = read_hex_digits(magnitude, &digits) &&
                   (digits.length % 2 == 0 || digits.length < magnitude.length);
    for (size_t i = 0; is_read && i < digits.length; i++)
        is_read = bignum_multiply_add(&number, 16, (uint32_t)hex_value(digits.data[i]));
    buffer_free(&digits);
    buffer_text(gser, is_negative && number.count ? "-" : "");
    return (is_read && bignum_to_decimal(&number, gser)) ||
           fail(error, 0, "expected a number such as 4096, 0x1000, 10:00 or 0A1B%s%s",
                type->number_count ? ", or one of " : "",
                type->number_count ? asn1_list_names(type).text : "");
}

/* Appends bytes as an hstring. */
static void write_octets(struct span octets, struct buffer *gser)
{
    buffer_byte(gser, '\'');
    buffer_hex(gser, octets);
    buffer_text(gser, "'H");
}

/* Gives the octets of an IPv4 or IPv6 address, and their number; 0 if the text is neither. */
static size_t parse_address(struct span text, struct in6_addr *octets)
{
    char string[INET6_ADDRSTRLEN] = "";
    if (text.length < sizeof string)
        memcpy(string, text.data, text.length);
    return inet_pton(AF_INET, string, octets) == 1    ? sizeof(struct in_addr)
           : inet_pton(AF_INET6, string, octets) == 1 ? sizeof(struct in6_addr)
                                                      : 0;
}

bool is_address(struct span text)
{
    struct in6_addr octets;
    return parse_address(text, &octets) != 0;
}

/* Appends bytes that people write in a form of their own; false if the text is not in it. */
static bool read_special_octets(const struct path *path, struct span text, struct buffer *gser)
{
    struct in6_addr address;
    struct span octets =
        span_at(&address, path_is_address(path) ? parse_address(text, &address) : 0);
    if (path_ends_in(path, "(ntdsObjectSid)") && span_starts_with(text, span_of("S-")))
        octets = text;
    if (octets.length)
        write_octets(octets, gser);
    return octets.length != 0;
}

/* Reads bytes in hexadecimal, or text between double quotes. */
static bool read_octets(struct span text, struct buffer *gser, struct error *error)
{
    if (text.length >= 2 && text.data[0] == '"' && text.data[text.length - 1] == '"') {
        write_octets(span_slice(text, 1, text.length - 1), gser);
        return true;
    }
    buffer_byte(gser, '\'');
    size_t start = gser->length;
    bool is_read = read_hex_digits(text, gser) && (gser->length - start) % 2 == 0;
    buffer_text(gser, "'H");
    return is_read || fail(error, 0, "expected bytes such as 0A:1B:2C, or text in double quotes");
}

/* Appends a name, given in either form, as a string. */
static void write_name(struct span text, struct buffer *gser)
{
    struct buffer name;
    buffer_init(&name);
    write_as_ldap_name(text, &name);
    gser_write_string(contents_of(&name), gser);
    buffer_free(&name);
}

/* Appends the GSER that text most likely stands for, unchecked. */
static bool respell(const struct path *path, struct span text, struct buffer *gser,
                    struct error *error)
{
    const struct asn1_type *type = path->type;
    bool is_gser = is_one_of(span_byte(text, 0), "'{");
    if (asn1_is_string(type) || asn1_is_text_kind(type->kind) ||
        (asn1_variant(type) == VARIANT_OR_ADDRESS && !is_gser)) {
        gser_write_string(text, gser);
    } else if (is_name_or_rdn(type) && span_byte(text, 0) != '"') {
        write_name(text, gser);
    } else if (type->kind == ASN1_INTEGER) {
        return read_integer(type, text, gser, error);
    } else if (type->kind == ASN1_BOOLEAN && span_is_ignoring_case(text, "true")) {
        buffer_text(gser, "TRUE");
    } else if (type->kind == ASN1_BOOLEAN && span_is_ignoring_case(text, "false")) {
        buffer_text(gser, "FALSE");
    } else if (type->kind == ASN1_BIT_STRING && type->number_count && !is_gser) {
        buffer_text(gser, "{ ");
        buffer_append(gser, text);
        buffer_text(gser, " }");
    } else if ((type->kind == ASN1_OCTET_STRING || type->kind == ASN1_BIT_STRING) && !is_gser) {
        return read_special_octets(path, text, gser) || read_octets(text, gser, error);
    } else {
        buffer_append(gser, text);
    }
    return true;
}

bool gser_value_read(const struct scope *scope, const struct asn1_type *type, struct span text,
                     struct buffer *gser, struct error *error)
{
    if (asn1_is_name(type) && type->kind == ASN1_CHOICE)
        type = type->body->fields[0].type;
    else if (asn1_is_string(type))
        type = asn1_universal_type(ASN1_UTF8_STRING);
    /* Only text that reads as exactly one value goes on, so none can add to the filter. */
    struct gser_options options = {.ignores_constraints = true,
                                   .library = scope->library,
                                   .mended = type->kind == ASN1_OID ? NULL : gser};
    struct buffer ber;
    struct value value;
    struct error finding;
    buffer_init(&ber);
    bool is_read = gser_read(type, text, &options, &ber, error) &&
                   (value_open(type, contents_of(&ber), NULL, &value) ||
                    fail(error, 0, "this value does not fit its type"));
    /* An OID is written anew, in a way that a server reads as it was meant here. */
    if (is_read && type->kind == ASN1_OID)
        write_selector(&value, gser);
    if (is_read && find_unknown_component(text, &value, &finding))
        report_in_text("value", text, &finding);
    buffer_free(&ber);
    return is_read;
}

bool short_value_read(const struct scope *scope, const struct path *path, struct span text,
                      struct buffer *gser, struct error *error)
{
    struct buffer spelled;
    buffer_init(&spelled);
    bool is_read = respell(path, text, &spelled, error) &&
                   gser_value_read(scope, path->type, contents_of(&spelled), gser, error);
    buffer_free(&spelled);
    return is_read;
}

/* Takes the text up to the next wildcard; true if there is one. */
static bool take_piece(struct span pattern, size_t *at, struct buffer *piece)
{
    for (piece->length = 0; *at < pattern.length; ++*at) {
        if (pattern.data[*at] == '*') {
            ++*at;
            return true;
        }
        *at += pattern.data[*at] == '\\' && is_one_of(span_byte(pattern, *at + 1), "*\\");
        buffer_byte(piece, pattern.data[*at]);
    }
    return false;
}

enum pattern_kind short_pattern_read(struct span pattern, struct buffer *gser)
{
    enum pattern_kind kind = PATTERN_ANYTHING;
    struct buffer piece;
    buffer_init(&piece);
    size_t at = 0;
    for (bool is_first = true, has_more = true; has_more; is_first = false) {
        has_more = take_piece(pattern, &at, &piece);
        if (is_first && !has_more) {
            kind = PATTERN_PLAIN;
        } else if (piece.length) {
            buffer_text(gser, kind == PATTERN_ANYTHING ? "{ " : ", ");
            buffer_text(gser, is_first ? "initial:" : has_more ? "any:" : "final:");
            kind = PATTERN_SUBSTRINGS;
        } else {
            continue;
        }
        gser_write_string(contents_of(&piece), gser);
    }
    buffer_text(gser, kind == PATTERN_SUBSTRINGS ? " }" : "");
    buffer_free(&piece);
    return kind;
}
