/* The names of the bits that are set. */
#include "derive/words.h"

static bool has_named_bits(const struct asn1_type *type)
{
    return type->kind == ASN1_BIT_STRING && type->number_count;
}

static void derive_names(const struct value *value, struct buffer *elements)
{
    struct buffer scratch;
    struct bits bits;
    buffer_init(&scratch);
    bool is_read = tlv_bits(&value->tlv, &scratch, &bits);
    for (size_t i = 0; is_read && i < value->type->number_count; i++) {
        const struct asn1_named_number *bit = &value->type->numbers[i];
        if ((uint64_t)bit->number < bits.count && bit_is_set(bits, (size_t)bit->number))
            tlv_write(elements, ASN1_IA5_STRING, span_of(bit->name));
    }
    buffer_free(&scratch);
}

const struct word word_bit_names = {"bitNames", "a BIT STRING with named bits", has_named_bits,
                                    ASN1_IA5_STRING, derive_names};
