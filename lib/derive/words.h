/* The words, for code that means a particular one. */
#ifndef GSER_DERIVE_WORDS_H
#define GSER_DERIVE_WORDS_H

#include "derive/word.h"

/* digest.c: octets. A fingerprint is the SHA-256 and then the SHA-1. */
extern const struct word word_fingerprint, word_sha1, word_sha256, word_sha384, word_sha512;
/* hex.c */
extern const struct word word_hex;
/* key_size.c: an integer */
extern const struct word word_key_size;
/* bit_names.c */
extern const struct word word_bit_names;
/* account.c */
extern const struct word word_principal, word_sid;
/* ip_address.c */
extern const struct word word_ip_address;
/* revoked.c: a serial number */
extern const struct word word_revoked;

/* Words know their type's components, so a user's type of the same name will not do. */
static inline bool is_builtin_type(const struct asn1_type *type, const char *name)
{
    return asn1_is_named(type, name) && type->body->is_builtin;
}

#endif
