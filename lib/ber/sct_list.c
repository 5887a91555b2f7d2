#include "ber/sct_list.h"

#include "ber/instant.h"
#include "ber/integer.h"
#include "ber/tlv.h"

enum {
    LOG_ID_BYTES = 32,
    TIMESTAMP_BYTES = 8,
    LENGTH_BYTES = 2
};

static bool take_bytes(struct span *rest, size_t count, struct span *bytes)
{
    if (count > rest->length)
        return false;
    *bytes = span_slice(*rest, 0, count);
    *rest = span_from(*rest, count);
    return true;
}

static bool take_number(struct span *rest, size_t size, uint64_t *number)
{
    struct span bytes;
    if (!take_bytes(rest, size, &bytes))
        return false;
    *number = 0;
    for (size_t i = 0; i < size; i++)
        *number = *number << 8 | bytes.data[i];
    return true;
}

static bool take_vector(struct span *rest, struct span *bytes)
{
    uint64_t length;
    return take_number(rest, LENGTH_BYTES, &length) && take_bytes(rest, length, bytes);
}

static bool copy_vector(struct span *rest, uint32_t tag, struct buffer *ber)
{
    struct span bytes;
    if (!take_vector(rest, &bytes))
        return false;
    tlv_write(ber, tag, bytes);
    return true;
}

static bool copy_enumerated(struct span *rest, uint32_t tag, struct buffer *ber)
{
    uint64_t number;
    if (!take_number(rest, 1, &number))
        return false;
    size_t mark = tlv_begin(ber, tag, false);
    integer_from_int64((int64_t)number, ber);
    tlv_end(ber, mark);
    return true;
}

/* What follows the version, in version 1. */
static bool copy_fields(struct span rest, struct buffer *ber)
{
    struct span log_id;
    uint64_t milliseconds;
    if (!take_bytes(&rest, LOG_ID_BYTES, &log_id) ||
        !take_number(&rest, TIMESTAMP_BYTES, &milliseconds))
        return false;
    tlv_write(ber, TAG_CONTEXT(0), log_id);
    size_t mark = tlv_begin(ber, TAG_CONTEXT(1), false);
    if (!instant_from_milliseconds(milliseconds, ber))
        return false;
    tlv_end(ber, mark);
    return copy_vector(&rest, TAG_CONTEXT(2), ber) && copy_enumerated(&rest, TAG_CONTEXT(3), ber) &&
           copy_enumerated(&rest, TAG_CONTEXT(4), ber) && copy_vector(&rest, TAG_CONTEXT(5), ber) &&
           rest.length == 0;
}

/* One that is malformed becomes a member of another type, and so hides none of the others. */
static void write_timestamp(struct span encoded, struct buffer *ber)
{
    struct span rest = encoded;
    size_t start = ber->length, mark = tlv_begin(ber, ASN1_SEQUENCE, true);
    if (copy_enumerated(&rest, ASN1_INTEGER, ber) && (encoded.data[0] || copy_fields(rest, ber))) {
        tlv_end(ber, mark);
    } else {
        ber->length = start;
        tlv_write(ber, ASN1_OCTET_STRING, encoded);
    }
}

bool sct_list_to_ber(struct span *octets, struct buffer *scratch)
{
    struct span list, encoded;
    struct buffer ber;
    buffer_init(&ber);
    size_t start = scratch->length, mark = tlv_begin(&ber, ASN1_SEQUENCE, true);
    bool is_read = take_vector(octets, &list) && octets->length == 0;
    while (is_read && list.length && (is_read = take_vector(&list, &encoded)))
        write_timestamp(encoded, &ber);
    tlv_end(&ber, mark);
    buffer_append(scratch, buffer_span(&ber));
    scratch->failed |= ber.failed;
    buffer_free(&ber);
    *octets = buffer_since(scratch, start);
    return is_read && !scratch->failed;
}
