/* slapd passes over wrong tags and lengths, and has stored what it made of such values. To give
 * them the same form, this file steps through a value with liblber too, and is as lenient. */
#include "slapd/slapd.h"

#include "ber/integer.h"
#include "dn/dn.h"
#include "slapd/berval.h"
#include "slapd/exact_value.h"
#include "slapd/issuer_text.h"

enum {
    VERSION_TAG = 0xA0,
    DIRECTORY_NAME_TAG = 0xA4,
    LIST_VERSION_2 = 1
};

/* It may be copied, to look ahead. */
struct cursor {
    BerElementBuffer ber;
    struct span value;
    struct error *error;
};

struct element {
    ber_tag_t tag; /* LBER_DEFAULT if it cannot be read */
    size_t length;
};

static BerElement *ber_of(struct cursor *cursor)
{
    return (BerElement *)&cursor->ber;
}

static void begin(struct cursor *cursor, struct span value, struct error *error)
{
    struct berval bytes = berval_of_span(value);
    ber_init2(ber_of(cursor), &bytes, LBER_USE_DER);
    cursor->value = value;
    cursor->error = error;
}

static size_t position(struct cursor *cursor)
{
    return cursor->value.length - (size_t)ber_remaining(ber_of(cursor));
}

static struct element peek(struct cursor *cursor)
{
    ber_len_t length;
    ber_tag_t tag = ber_peek_tag(ber_of(cursor), &length);
    return (struct element){tag, length};
}

/* Moves to the start of the next element's contents. */
static struct element enter(struct cursor *cursor)
{
    ber_len_t length;
    ber_tag_t tag = ber_skip_tag(ber_of(cursor), &length);
    return (struct element){tag, length};
}

/* Moves past the next element, and gives as much of its contents as there is. */
static struct span take(struct cursor *cursor)
{
    size_t length = enter(cursor).length, start = position(cursor);
    ber_skip_data(ber_of(cursor), length);
    return span_slice(cursor->value, start, position(cursor));
}

static bool expect(struct cursor *cursor, ber_tag_t tag, const char *what)
{
    return peek(cursor).tag == tag || fail(cursor->error, position(cursor), "expected %s", what);
}

static bool has_next(struct cursor *cursor, size_t end, ber_tag_t tag)
{
    return position(cursor) < end && peek(cursor).tag == tag;
}

/* Enters the next element and gives where it ends. */
static size_t enter_list(struct cursor *cursor)
{
    struct element list = enter(cursor);
    return list.tag == LBER_DEFAULT ? 0 : position(cursor) + list.length;
}

/* How many RDNs slapd sees in a name, and in `*end` where it takes the name to end. */
static size_t count_rdns(struct cursor cursor, size_t *end)
{
    size_t count = 0;
    for (size_t name_end = enter_list(&cursor); has_next(&cursor, name_end, LBER_SET); count++)
        for (size_t rdn_end = enter_list(&cursor); has_next(&cursor, rdn_end, LBER_SEQUENCE);)
            take(&cursor);
    *end = position(&cursor);
    return count;
}

/* Makes a pair of the next two elements, wherever their SEQUENCE says that it ends. */
static bool mend_pair(struct cursor *cursor, struct buffer *rdns)
{
    size_t mark = tlv_begin(rdns, ASN1_SEQUENCE, true);
    enter(cursor);
    if (peek(cursor).tag != ASN1_OID)
        return false;
    tlv_write(rdns, ASN1_OID, take(cursor));
    ber_tag_t tag = peek(cursor).tag;
    /* Under any tag that it does not know, slapd takes the contents as they are. */
    tlv_write(rdns, tag && tag <= ASN1_BMP_STRING ? (uint32_t)tag : ASN1_OCTET_STRING,
              take(cursor));
    tlv_end(rdns, mark);
    return tag != LBER_DEFAULT;
}

/* Appends the well-formed RDNs that slapd makes of a malformed name; false if it makes none. */
static bool mend_name(struct cursor *cursor, struct buffer *rdns)
{
    size_t start = position(cursor), end, count = count_rdns(*cursor, &end);
    struct cursor name;
    bool has_pair = false;
    begin(&name, span_slice(cursor->value, start, end), NULL);
    if (enter(&name).tag != LBER_SEQUENCE)
        return false;
    while (count--) {
        size_t mark = tlv_begin(rdns, ASN1_SET, true);
        for (size_t rdn_end = enter_list(&name); has_next(&name, rdn_end, LBER_SEQUENCE);) {
            if (!mend_pair(&name, rdns))
                return false;
            has_pair = true;
        }
        tlv_end(rdns, mark);
    }
    return has_pair && !rdns->failed;
}

static bool write_malformed_name(struct cursor *cursor, struct buffer *text)
{
    struct buffer rdns;
    buffer_init(&rdns);
    text->length = 0;
    bool is_written = mend_name(cursor, &rdns) && issuer_text_as_slapd(buffer_span(&rdns), text);
    buffer_free(&rdns);
    return is_written;
}

static bool read_issuer(struct cursor *cursor, struct buffer *text)
{
    struct span rest = span_from(cursor->value, position(cursor));
    struct tlv name;
    if (span_byte(rest, 0) != LBER_SEQUENCE || !tlv_read(&rest, &name))
        return fail(cursor->error, position(cursor), "expected the issuer's name");
    if (!issuer_text(name.contents, text) && !write_malformed_name(cursor, text))
        return fail(cursor->error, position(cursor), "the issuer's name is malformed");
    ber_skip_data(ber_of(cursor), name.whole.length);
    return true;
}

static bool read_serial(struct cursor *cursor, struct buffer *text)
{
    size_t start = position(cursor), length = peek(cursor).length;
    struct span octets = take(cursor);
    if (octets.length != length)
        return fail(cursor->error, start, "expected a serial number");
    if (integer_trim(octets).length != length)
        return fail(cursor->error, start, "the serial number has a needless first octet");
    exact_serial_write(octets, text);
    return true;
}

static bool read_certificate(struct cursor *cursor, struct exact_parts *parts)
{
    struct berval version;
    if (peek(cursor).tag == VERSION_TAG) {
        enter(cursor);
        ber_skip_element(ber_of(cursor), &version);
    }
    if (!read_serial(cursor, &parts->serial))
        return false;
    take(cursor);
    return peek(cursor).length == 0 || read_issuer(cursor, &parts->issuer);
}

static bool read_list(struct cursor *cursor, struct exact_parts *parts)
{
    ber_int_t version = 0;
    size_t start = position(cursor);
    if (peek(cursor).tag == LBER_INTEGER &&
        (ber_get_int(ber_of(cursor), &version) != LBER_INTEGER || version != LIST_VERSION_2))
        return fail(cursor->error, start, "a CRL's version must be v2, or left out");
    if (!expect(cursor, LBER_SEQUENCE, "a signature algorithm"))
        return false;
    take(cursor);
    if (!read_issuer(cursor, &parts->issuer))
        return false;
    start = position(cursor);
    ber_tag_t tag = peek(cursor).tag;
    return ((tag == ASN1_UTC_TIME || tag == ASN1_GENERALIZED_TIME) &&
            exact_time_write(take(cursor), &parts->this_update)) ||
           fail(cursor->error, start, "expected thisUpdate, as a time in UTC with seconds");
}

static bool read_attribute_certificate(struct cursor *cursor, struct exact_parts *parts)
{
    take(cursor);  /* version */
    take(cursor);  /* holder */
    enter(cursor); /* issuer */
    enter(cursor); /* its baseCertificateID */
    enter(cursor); /* the GeneralNames of that */
    if (!expect(cursor, DIRECTORY_NAME_TAG,
                "the issuer as a baseCertificateID with a directoryName, which slapd requires"))
        return false;
    enter(cursor);
    if (!read_issuer(cursor, &parts->issuer))
        return false;
    if (!expect(cursor, LBER_INTEGER, "the issuer's serial number") ||
        !read_serial(cursor, &parts->issuer_serial))
        return false;
    take(cursor); /* signature */
    return expect(cursor, LBER_INTEGER, "a serial number") && read_serial(cursor, &parts->serial);
}

bool exact_value_read(enum exact_kind kind, struct span value, struct exact_parts *parts,
                      struct error *error)
{
    struct cursor cursor;
    if (value.length == 0)
        return fail(error, 0, "the value is empty");
    begin(&cursor, value, error);
    enter(&cursor);
    bool is_signed =
        value.data[0] == LBER_SEQUENCE && span_byte(value, position(&cursor)) == LBER_SEQUENCE;
    enter(&cursor);
    if (kind == EXACT_LIST)
        return is_signed ? read_list(&cursor, parts) : fail(error, 0, "expected a CRL in DER");
    return kind == EXACT_CERTIFICATE ? read_certificate(&cursor, parts)
                                     : read_attribute_certificate(&cursor, parts);
}
