/* The serial number of a CRL's entry, unless the entry takes a revocation back (RFC 5280, 5.3.1).
 */
#include "ber/integer.h"
#include "derive/words.h"
#include "x509/parts.h"

enum {
    REASON_CODE_ARC = 21,
    REMOVE_FROM_CRL = 8
};

/* A reason that cannot be read leaves the certificate revoked. */
static bool is_removal(const struct value *entry)
{
    struct extension reason;
    int64_t code = 0;
    if (x509_find_extension(entry, (enum extension_id)REASON_CODE_ARC, &reason) == FOUND)
        (void)integer_to_int64(reason.value.tlv.contents, &code);
    buffer_free(&reason.scratch);
    return code == REMOVE_FROM_CRL;
}

static bool is_entry(const struct asn1_type *type)
{
    return is_builtin_type(type, "RevokedCertificate");
}

static void derive_serial(const struct value *entry, struct buffer *elements)
{
    struct value serial;
    if (value_field(entry, 0, &serial) == FOUND && !is_removal(entry))
        tlv_write(elements, ASN1_INTEGER, serial.tlv.contents);
}

const struct word word_revoked = {"revoked", "an entry of a CRL", is_entry, ASN1_INTEGER,
                                  derive_serial};
