/* Scans spend most of their time finding components, so a present one in usual BER gets a short
 * way. */
#ifndef GSER_BER_USUAL_FIELD_H
#define GSER_BER_USUAL_FIELD_H

#include "ber/tlv.h"

/* Moves `*rest` from a SEQUENCE's contents to its component `index`, and gives that one's sizes.
 * If their `header` is 0, the component must be looked for by the full rules. */
static ALWAYS_INLINE struct tlv_sizes seek_usual_field(const struct asn1_body *sequence,
                                                       size_t index, struct span *rest)
{
    const struct asn1_field *next = sequence->fields, *wanted = next + index;
    const uint8_t *at = rest->data;
    size_t left = rest->length;
    for (;;) {
        while (next != wanted && left > 2 && next->tag_octet &&
               (at[0] & ~0x20) == next->tag_octet && at[1] < 0x80 && at[1] <= left - 2) {
            left -= 2U + at[1];
            at += 2U + at[1];
            next++;
        }
        struct tlv_sizes sizes = tlv_measure(at, left);
        if (!sizes.header)
            return sizes;
        while (next->tag_octet ? (at[0] & ~0x20) != next->tag_octet
                               : !asn1_field_takes(next, tlv_short_tag(at[0]))) {
            if (next == wanted || !next->is_optional || sequence->is_extensible)
                return (struct tlv_sizes){0, 0};
            next++;
        }
        if (next++ == wanted) {
            *rest = span_at(at, left);
            return sizes;
        }
        at += sizes.header + sizes.contents;
        left -= sizes.header + sizes.contents;
    }
}

#endif
