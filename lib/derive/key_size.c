/* A public key's size in bits, as OpenSSL counts: the modulus, the prime, or the curve's order. */
#include "ber/integer.h"
#include "derive/words.h"

/* OIDs that differ only in their last octet, by which `bits` is indexed. */
struct family {
    const char *stem;
    size_t stem_length;
    const uint16_t *bits;
    size_t count;
};

static const uint16_t x9_binary[] = {0,   163, 162, 162, 161, 191, 190, 189, 0,   0,  193,
                                     238, 237, 236, 0,   0,   257, 289, 353, 353, 418};
static const uint16_t x9_prime[] = {0, 192, 192, 192, 239, 239, 239, 256};
static const uint16_t secg[] = {0,   163, 162, 238, 113, 113, 112, 110, 161, 161,
                                256, 0,   0,   0,   0,   163, 281, 282, 0,   0,
                                0,   0,   131, 131, 193, 193, 232, 233, 128, 126,
                                161, 192, 225, 224, 384, 521, 407, 409, 570, 570};
static const uint16_t brainpool[] = {0,   160, 160, 192, 192, 224, 224, 256,
                                     256, 320, 320, 384, 384, 512, 512};
static const uint16_t sm2[] = {[0x2D] = 256};
/* X25519, X448, Ed25519 and Ed448, whose algorithm names the curve. */
static const uint16_t edwards[] = {[110] = 253, 448, 256, 456};

#define FAMILY(stem, bits)                                                                         \
    {                                                                                              \
        stem, sizeof(stem) - 1, bits, COUNT_OF(bits)                                               \
    }

static const struct family families[] = {
    FAMILY("\x2A\x86\x48\xCE\x3D\x03\x01", x9_prime),
    FAMILY("\x2A\x86\x48\xCE\x3D\x03\x00", x9_binary),
    FAMILY("\x2B\x81\x04\x00", secg),
    FAMILY("\x2B\x24\x03\x03\x02\x08\x01\x01", brainpool),
    FAMILY("\x2A\x81\x1C\xCF\x55\x01\x82", sm2),
};

/* Each of these functions gives 0 for a size that it does not know. */
static size_t bits_in_family(const struct family *family, struct span oid)
{
    size_t last = family->stem_length;
    bool is_member = oid.length == last + 1 && span_starts_with(oid, span_at(family->stem, last));
    return is_member && oid.data[last] < family->count ? family->bits[oid.data[last]] : 0;
}

/* Unsigned, since some encoders leave out the zero before a modulus. */
static size_t bits_of_field(const struct value *record, const char *name)
{
    struct value number;
    if (value_field_named(record, name, &number) != FOUND)
        return 0;
    struct span octets = number.tlv.contents;
    while (octets.length && octets.data[0] == 0)
        octets = span_from(octets, 1);
    size_t bits = 8 * octets.length;
    for (unsigned mask = 0x80; bits && !(octets.data[0] & mask); mask >>= 1)
        bits--;
    return bits;
}

static bool open_decided(const struct value *open, struct value *inner)
{
    const struct asn1_type *type = value_decided_type(open);
    return type && value_inside_open(open, type, inner);
}

static size_t bits_of_curve(const struct value *parameters)
{
    struct value curve = value_unwrap_choice(parameters);
    size_t bits = bits_of_field(&curve, "order");
    for (size_t i = 0; !bits && curve.type->kind == ASN1_OID && i < COUNT_OF(families); i++)
        bits = bits_in_family(&families[i], curve.tlv.contents);
    return bits;
}

static size_t bits_by_algorithm(const struct value *info)
{
    static const struct family by_name = FAMILY("\x2B\x65", edwards);
    struct value algorithm, oid, open, parameters;
    if (value_field(info, 0, &algorithm) != FOUND || value_field(&algorithm, 0, &oid) != FOUND)
        return 0;
    if (value_field(&algorithm, 1, &open) != FOUND || !open_decided(&open, &parameters))
        return bits_in_family(&by_name, oid.tlv.contents);
    if (asn1_is_named(parameters.type, "ECParameters"))
        return bits_of_curve(&parameters);
    return bits_of_field(&parameters,
                         asn1_is_named(parameters.type, "DHParameter") ? "prime" : "p");
}

static size_t bits_of_modulus(const struct value *info)
{
    struct value string, open, key;
    struct buffer scratch;
    buffer_init(&scratch);
    size_t bits = value_field(info, 1, &string) == FOUND &&
                          value_contained(&string, &scratch, &open) && open_decided(&open, &key)
                      ? bits_of_field(&key, "modulus")
                      : 0;
    buffer_free(&scratch);
    return bits;
}

static bool is_key(const struct asn1_type *type)
{
    return is_builtin_type(type, "SubjectPublicKeyInfo");
}

static void derive_size(const struct value *info, struct buffer *elements)
{
    size_t bits = bits_of_modulus(info);
    if (!bits)
        bits = bits_by_algorithm(info);
    if (!bits)
        return;
    size_t mark = tlv_begin(elements, ASN1_INTEGER, false);
    integer_from_int64((int64_t)bits, elements);
    tlv_end(elements, mark);
}

const struct word word_key_size = {"keySize", "a SubjectPublicKeyInfo", is_key, ASN1_INTEGER,
                                   derive_size};
