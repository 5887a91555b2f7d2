/* The text is what slapd would write if it knew every attribute type, wherever that can be told.
 * So loading x520-names later leaves the stored form of a certificate as it was. */
#include "slapd/slapd.h"

#include "catalog/attributes.h"
#include "dn/dn.h"
#include "slapd/berval.h"
#include "slapd/issuer_text.h"

enum {
    /* slapd 2.5 reads a whole UTF-8 character before it asks where the value ends. */
    PADDING_BYTES = 6
};

/* slapd cannot read an indefinite length, so such a string is given to it in one piece. */
static bool write_definite(const struct tlv *value, struct buffer *ber)
{
    bool is_indefinite =
        value->contents.data + value->contents.length != value->whole.data + value->whole.length;
    if (!is_indefinite) {
        buffer_append(ber, value->whole);
        return true;
    }
    struct span octets;
    size_t mark = tlv_begin(ber, value->tag, false);
    bool is_joined = asn1_is_string_kind(value->tag) && tlv_join_segments(value, ber, &octets);
    tlv_end(ber, mark);
    return is_joined;
}

/* Appends slapd's normal form of a name made of one attribute, from its = on if `is_value_only`.
 * slapd sees no other name in BER. It overruns its arrays on one that is not well formed, and its
 * syntaxes need a NUL after a value, which only the last of a name can have. */
static bool write_as_slapd(struct span oid, const struct tlv *value, bool is_value_only,
                           struct buffer *text)
{
    struct buffer name;
    buffer_init(&name);
    size_t marks[] = {0, 0, 0};
    for (size_t i = 0; i < COUNT_OF(marks); i++)
        marks[i] = tlv_begin(&name, i == 1 ? ASN1_SET : ASN1_SEQUENCE, true);
    tlv_write(&name, ASN1_OID, oid);
    bool is_definite = write_definite(value, &name);
    for (size_t i = COUNT_OF(marks); i--;)
        tlv_end(&name, marks[i]);
    static const uint8_t padding[PADDING_BYTES];
    size_t length = name.length;
    buffer_append(&name, span_at(padding, sizeof padding));
    struct berval encoded = {length, (char *)name.data}, normal = BER_BVNULL;
    bool is_written =
        is_definite && !name.failed && dnX509normalize(&encoded, &normal) == LDAP_SUCCESS;
    if (is_written)
        buffer_text(text, is_value_only ? strchr(normal.bv_val, '=') : normal.bv_val);
    ber_memfree(normal.bv_val);
    text->failed |= name.failed;
    buffer_free(&name);
    return is_written;
}

void issuer_append_ascii(struct span text, struct buffer *out)
{
    for (size_t i = 0; i < text.length; i++) {
        if (text.data[i] < 0x80) {
            buffer_byte(out, text.data[i]);
        } else {
            buffer_byte(out, '\\');
            buffer_hex(out, span_slice(text, i, i + 1));
        }
    }
}

/* Our own normal form in ASCII, less the characters that would end the string it stands in. */
static bool write_as_ours(struct span pair, struct buffer *text)
{
    struct buffer normal;
    buffer_init(&normal);
    bool is_written = dn_write_rdn(pair, DN_MATCHING, &normal);
    for (size_t i = 0; is_written && i < normal.length; i++) {
        if (normal.data[i] == '"')
            buffer_text(text, "22");
        else
            issuer_append_ascii(span_at(normal.data + i, 1), text);
    }
    buffer_free(&normal);
    return is_written;
}

/* Would x520-names give this type caseIgnoreMatch? */
static bool is_like_common_name(const struct naming_attribute *naming)
{
    return naming->traits.preparation == PREPARE_CASE_IGNORE ||
           naming->traits.preparation == PREPARE_NUMERIC;
}

/* Takes one attribute off `pairs` and appends it in the first form that works. */
static bool write_pair(struct span *pairs, bool is_slapds_only, struct buffer *text)
{
    static const uint8_t common_name[] = {0x55, 4, 3};
    struct span pair = *pairs, oid;
    struct tlv value;
    size_t start = text->length;
    if (!dn_next_pair(pairs, &oid, &value))
        return false;
    if (write_as_slapd(oid, &value, false, text))
        return true;
    if (is_slapds_only)
        return false;
    const struct naming_attribute *naming = naming_attribute_with_oid(oid);
    if (naming && is_like_common_name(naming)) {
        buffer_text(text, naming->name);
        if (write_as_slapd(span_at(common_name, sizeof common_name), &value, true, text))
            return true;
        text->length = start;
    }
    return write_as_ours(span_slice(pair, 0, pair.length - pairs->length), text);
}

/* slapd orders the attributes of an RDN by the names of their types. */
static int order_pairs(const void *a, const void *b)
{
    struct span pairs[] = {*(const struct span *)a, *(const struct span *)b}, types[2];
    for (size_t i = 0; i < COUNT_OF(pairs); i++)
        types[i] = span_slice(
            pairs[i], 0, span_offset_of(pairs[i], memchr(pairs[i].data, '=', pairs[i].length)));
    int order = span_compare(types[0], types[1]);
    return order ? order : span_compare(pairs[0], pairs[1]);
}

/* Appends one RDN with its attributes sorted. */
static bool write_rdn(void *context, struct span pairs, struct buffer *text)
{
    const bool *is_slapds_only = context;
    struct buffer starts;
    bool is_written = true;
    buffer_init(&starts);
    while (is_written && pairs.length) {
        buffer_mark_piece(text, &starts);
        is_written = write_pair(&pairs, *is_slapds_only, text);
    }
    if (is_written)
        buffer_sort_pieces(text, &starts, "+", order_pairs);
    buffer_free(&starts);
    return is_written;
}

static bool write_name(struct span rdns, bool is_slapds_only, struct buffer *text)
{
    struct buffer kept;
    struct tlv rdn;
    buffer_init(&kept);
    /* slapd leaves empty RDNs out. */
    while (tlv_read(&rdns, &rdn))
        if (rdn.contents.length || rdn.tag != ASN1_SET)
            buffer_append(&kept, rdn.whole);
    bool is_written = rdns.length == 0 && !kept.failed &&
                      dn_join_rdns(buffer_span(&kept), write_rdn, &is_slapds_only, text);
    buffer_free(&kept);
    return is_written;
}

bool issuer_text(struct span rdns, struct buffer *text)
{
    return write_name(rdns, false, text);
}

bool issuer_text_as_slapd(struct span rdns, struct buffer *text)
{
    return write_name(rdns, true, text);
}
