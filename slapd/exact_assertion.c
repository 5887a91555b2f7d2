#include "slapd/slapd.h"

#include "base/bounds.h"
#include "ber/instant.h"
#include "ber/integer.h"
#include "dn/dn.h"
#include "gser/scanner.h"
#include "slapd/berval.h"
#include "slapd/exact_assertion.h"
#include "slapd/issuer_text.h"

struct field {
    const char *name;
    bool (*read)(struct scanner *scanner, struct exact_parts *parts);
};

static void skip_blanks(struct scanner *scanner)
{
    while (is_blank(scan_peek(scanner)))
        scanner->at++;
}

/* Moves past a word, in any letter case, or a mark; and past the blanks after it. */
static bool take(struct scanner *scanner, const char *token)
{
    size_t end = scanner->at + strlen(token);
    if (end > scanner->text.length ||
        !span_is_ignoring_case(span_slice(scanner->text, scanner->at, end), token) ||
        (is_letter(scanner->text.data[end - 1]) && is_alphanumeric(span_byte(scanner->text, end))))
        return false;
    scanner->at = end;
    skip_blanks(scanner);
    return true;
}

static bool need(struct scanner *scanner, const char *token)
{
    return take(scanner, token) || scan_expected(scanner, token);
}

/* `{ a ..., b ... }`, in either order. */
static bool read_fields(struct scanner *scanner, const struct field fields[2],
                        struct exact_parts *parts)
{
    if (!need(scanner, "{"))
        return false;
    bool is_swapped = take(scanner, fields[1].name);
    const struct field *first = &fields[is_swapped], *second = &fields[!is_swapped];
    if (!(is_swapped || need(scanner, first->name)) || !first->read(scanner, parts) ||
        !need(scanner, ",") || !need(scanner, second->name) || !second->read(scanner, parts))
        return false;
    size_t end = scanner->at;
    if (take(scanner, ",") && take(scanner, "distributionPoint"))
        return fail(scanner->error, end,
                    "distributionPoint is matched by certificateListMatch, and by "
                    "certificateListExactMatch only in a component filter");
    scanner->at = end;
    return need(scanner, "}");
}

static void read_hex(struct scanner *scanner, struct buffer *octets)
{
    size_t end = scanner->at;
    while (hex_value(span_byte(scanner->text, end)) >= 0)
        end++;
    for (unsigned octet = 0; scanner->at < end;) {
        octet = (octet & 0xF) << 4 | (unsigned)hex_value(scanner->text.data[scanner->at++]);
        if ((end - scanner->at) % 2 == 0)
            buffer_byte(octets, octet);
    }
}

static bool read_decimal(struct scanner *scanner, struct buffer *octets)
{
    bool is_negative = scan_take(scanner, '-');
    size_t start = scanner->at;
    while (is_digit(scan_peek(scanner)))
        scanner->at++;
    struct span digits = span_slice(scanner->text, start, scanner->at);
    while (digits.length > 1 && digits.data[0] == '0')
        digits = span_from(digits, 1);
    return digits.length == 0 || integer_from_decimal(digits, is_negative, octets) ||
           fail(scanner->error, start, "a number is limited to %d digits", LIMIT_INTEGER_DIGITS);
}

/* 4660, 0x1234 or '1234'H. */
static bool read_number(struct scanner *scanner, struct buffer *text)
{
    struct buffer octets;
    bool is_read = true;
    buffer_init(&octets);
    if (scan_take(scanner, '\'')) {
        read_hex(scanner, &octets);
        is_read = need(scanner, "'H");
    } else if (scan_peek(scanner) == '0' &&
               is_one_of(span_byte(scanner->text, scanner->at + 1), "xX")) {
        scanner->at += 2;
        read_hex(scanner, &octets);
    } else {
        is_read = read_decimal(scanner, &octets);
    }
    is_read = is_read && (octets.length || scan_expected(scanner, "a serial number"));
    exact_serial_write(buffer_span(&octets), text);
    text->failed |= octets.failed;
    buffer_free(&octets);
    skip_blanks(scanner);
    return is_read;
}

static bool read_serial(struct scanner *scanner, struct exact_parts *parts)
{
    return read_number(scanner, &parts->serial);
}

static bool read_issuer_serial(struct scanner *scanner, struct exact_parts *parts)
{
    return read_number(scanner, &parts->issuer_serial);
}

/* slapd gets the name as it would an entry's: as a C string of a bounded length. */
static bool write_as_slapd(struct span name, struct buffer *text)
{
    struct berval copy, normal = BER_BVNULL;
    if (name.length > SLAP_LDAPDN_MAXLEN || memchr(name.data, '\0', name.length) ||
        berval_copy(name, &copy, NULL) != LDAP_SUCCESS)
        return false;
    bool is_written = dnNormalize(0, NULL, NULL, &copy, &normal, NULL) == LDAP_SUCCESS;
    if (is_written) {
        /* slapd escapes UTF-8 in a stored issuer, but not in a DN. */
        issuer_append_ascii(span_of_berval(&normal), text);
        ber_memfree(normal.bv_val);
    }
    ber_memfree(copy.bv_val);
    return is_written;
}

static bool write_issuer(struct span name, size_t position, struct buffer *text,
                         struct error *error)
{
    if (write_as_slapd(name, text))
        return true;
    struct buffer rdns;
    buffer_init(&rdns);
    bool is_written =
        dn_parse(name, &rdns, NULL, error) &&
        (issuer_text(buffer_span(&rdns), text) || fail(error, 0, "this name is malformed"));
    if (!is_written)
        error_shift(error, position);
    buffer_free(&rdns);
    return is_written;
}

static bool read_issuer(struct scanner *scanner, struct exact_parts *parts)
{
    struct buffer scratch;
    struct span name;
    take(scanner, "rdnSequence:");
    size_t start = scanner->at + 1;
    buffer_init(&scratch);
    bool is_read = scan_string(scanner, &scratch, &name) &&
                   write_issuer(name, start, &parts->issuer, scanner->error);
    buffer_free(&scratch);
    skip_blanks(scanner);
    return is_read;
}

static bool write_instant(enum asn1_kind kind, struct span time, struct buffer *text,
                          struct error *error)
{
    bool is_local = false;
    text->length = 0;
    if (!instant_read(kind, time, text, &is_local, error))
        return false;
    if (is_local)
        return fail(error, 0, "this time needs a zone, such as Z");
    /* As in the stored form, whose century turns at 1970. */
    if (kind == ASN1_UTC_TIME && span_compare(buffer_span(text), span_of("1970")) < 0 &&
        !text->failed)
        memcpy(text->data, "20", 2);
    buffer_byte(text, 'Z');
    return true;
}

static bool read_this_update(struct scanner *scanner, struct exact_parts *parts)
{
    enum asn1_kind kind = take(scanner, "utcTime:") ? ASN1_UTC_TIME : ASN1_GENERALIZED_TIME;
    bool is_named = kind == ASN1_UTC_TIME || take(scanner, "generalizedTime:");
    size_t start = scanner->at + 1, length = kind == ASN1_UTC_TIME ? 13 : 15;
    struct buffer scratch;
    struct span time;
    buffer_init(&scratch);
    bool is_read = scan_string(scanner, &scratch, &time);
    if (is_read &&
        !((!is_named || time.length == length) && exact_time_write(time, &parts->this_update))) {
        is_read = write_instant(kind, time, &parts->this_update, scanner->error);
        if (!is_read)
            error_shift(scanner->error, start);
    }
    buffer_free(&scratch);
    skip_blanks(scanner);
    return is_read;
}

static bool read_general_names(struct scanner *scanner, struct exact_parts *parts)
{
    return need(scanner, "{") && need(scanner, "directoryName:") && read_issuer(scanner, parts) &&
           need(scanner, "}");
}

static bool read_issuing_certificate(struct scanner *scanner, struct exact_parts *parts)
{
    static const struct field fields[] = {{"issuer", read_general_names},
                                          {"serial", read_issuer_serial}};
    return need(scanner, "{") && need(scanner, "baseCertificateID") &&
           read_fields(scanner, fields, parts) && need(scanner, "}");
}

static bool read_serial_and_issuer(struct scanner *scanner, struct exact_parts *parts)
{
    if (!read_serial(scanner, parts))
        return false;
    if (!scan_take(scanner, '$'))
        return scan_expected(scanner, "$ and the issuer");
    return write_issuer(span_from(scanner->text, scanner->at), scanner->at, &parts->issuer,
                        scanner->error);
}

bool exact_assertion_read(enum exact_kind kind, struct span text, struct exact_parts *parts,
                          struct error *error)
{
    static const struct field fields[EXACT_KIND_COUNT][2] = {
        [EXACT_CERTIFICATE] = {{"serialNumber", read_serial}, {"issuer", read_issuer}},
        [EXACT_LIST] = {{"issuer", read_issuer}, {"thisUpdate", read_this_update}},
        [EXACT_ATTRIBUTE_CERTIFICATE] = {{"serialNumber", read_serial},
                                         {"issuer", read_issuing_certificate}},
    };
    struct scanner scanner = {.text = text, .error = error};
    if (kind == EXACT_CERTIFICATE && is_digit(scan_peek(&scanner)))
        return read_serial_and_issuer(&scanner, parts);
    return read_fields(&scanner, fields[kind], parts) && scan_end(&scanner);
}
