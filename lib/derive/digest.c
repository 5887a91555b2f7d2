/* Digests: of a string's octets or UTF-8, and of any other value's encoding. */
#include <nettle/nettle-meta.h>
#include <nettle/sha1.h>
#include <nettle/sha2.h>

#include "derive/words.h"

static bool has_known_type(const struct asn1_type *type)
{
    return type->kind != ASN1_OPEN;
}

static bool digested_bytes(const struct value *value, struct buffer *scratch, struct span *bytes)
{
    *bytes = value->tlv.whole;
    if (value->type->kind == ASN1_OCTET_STRING)
        return tlv_octets(&value->tlv, scratch, bytes);
    return !asn1_is_string(value->type) || value_text(value, scratch, bytes);
}

static void write_digest(const struct nettle_hash *hash, const struct value *value,
                         struct buffer *elements)
{
    union {
        struct sha1_ctx sha1;
        struct sha256_ctx sha256;
        struct sha512_ctx sha512;
    } state;
    uint8_t digest[SHA512_DIGEST_SIZE];
    struct buffer scratch;
    struct span bytes;
    buffer_init(&scratch);
    if (digested_bytes(value, &scratch, &bytes)) {
        hash->init(&state);
        hash->update(&state, bytes.length, bytes.data);
        hash->digest(&state, hash->digest_size, digest);
        tlv_write(elements, ASN1_OCTET_STRING, span_at(digest, hash->digest_size));
    }
    buffer_free(&scratch);
}

#define DIGEST_WORD(name)                                                                          \
    const struct word word_##name = {#name, "a known type", has_known_type, ASN1_OCTET_STRING,     \
                                     derive_##name}

#define HASH_WORD(name)                                                                            \
    static void derive_##name(const struct value *value, struct buffer *elements)                  \
    {                                                                                              \
        write_digest(&nettle_##name, value, elements);                                             \
    }                                                                                              \
    DIGEST_WORD(name)

HASH_WORD(sha1);
HASH_WORD(sha256);
HASH_WORD(sha384);
HASH_WORD(sha512);

static void derive_fingerprint(const struct value *value, struct buffer *elements)
{
    derive_sha256(value, elements);
    derive_sha1(value, elements);
}

DIGEST_WORD(fingerprint);
