#include "tools/condition/nickname.h"

#include <nettle/sha1.h>
#include <nettle/sha2.h>

#include "derive/words.h"

#define SAN "subjectAltName."

/* Each is a bit, in the order of `type_names`. */
enum holder {
    CERTIFICATE = 1,
    REQUEST = 2,
    CRL = 4,
    ATTRIBUTE_CERTIFICATE = 8,
};

static const char *const type_names[] = {"Certificate", "CertificationRequest", "CertificateList",
                                         "AttributeCertificate"};

static const struct nickname {
    const char *name;
    unsigned holders;
    const char *places[MOST_PLACES]; /* short names */
    const char *whole;               /* if the places are only some of its parts */
    const struct word *word;
    const char *alias;
} nicknames[] = {
    {"email", CERTIFICATE | REQUEST,
     .places = {"subject.emailAddress", SAN "rfc822Name", SAN "SmtpUTF8Mailbox"}},
    {"san", CERTIFICATE | REQUEST, .whole = "subjectAltName",
     .places = {SAN "dNSName", SAN "rfc822Name", SAN "uniformResourceIdentifier", SAN "iPAddress",
                SAN "directoryName", SAN "userPrincipalName", SAN "SmtpUTF8Mailbox",
                SAN "registeredID"}},
    {"expires", CERTIFICATE, .places = {"validity.notAfter"}},
    {"expires", CRL, .places = {"tbsCertList.nextUpdate"}},
    {"expires", ATTRIBUTE_CERTIFICATE, .places = {"notAfterTime"}},
    {"serial", CERTIFICATE, .places = {"tbsCertificate.serialNumber"}},
    {"serial", CRL, .places = {"revokedCertificates.userCertificate"}},
    {"serial", ATTRIBUTE_CERTIFICATE, .places = {"acinfo.serialNumber"}},
    {"sid", CERTIFICATE | REQUEST, .word = &word_sid, .alias = "certSid",
     .places = {"ntdsCASecurityExt.ntdsObjectSid", SAN "uniformResourceIdentifier"}},
    {"keySize", CERTIFICATE, .word = &word_key_size, .alias = "certKeySize",
     .places = {"tbsCertificate.subjectPublicKeyInfo"}},
    {"keySize", REQUEST, .word = &word_key_size, .places = {"subjectPKInfo"}},
    {"fingerprint", CERTIFICATE | REQUEST | CRL | ATTRIBUTE_CERTIFICATE, .word = &word_fingerprint,
     .alias = "certFingerprint", .places = {"."}},
};

static const struct nickname *find_nickname(const struct scope *scope, struct span name)
{
    unsigned holder = 0;
    for (size_t i = 0; i < COUNT_OF(type_names); i++)
        holder |= (unsigned)is_builtin_type(scope->type, type_names[i]) << i;
    for (const struct nickname *row = nicknames; row < nicknames + COUNT_OF(nicknames); row++)
        if (row->holders & holder && span_is_ignoring_case(name, row->name))
            return row;
    return NULL;
}

bool is_nickname(const struct scope *scope, struct span name)
{
    return find_nickname(scope, name) != NULL;
}

bool meaning_of(const struct scope *scope, struct span name, enum name_use use,
                struct meaning *meaning)
{
    const struct nickname *nickname = find_nickname(scope, name);
    *meaning = (struct meaning){.count = 1};
    if (!nickname)
        return short_name_resolve(scope, name, meaning->paths);
    if (nickname->whole && use == USE_WHOLE)
        return short_name_resolve(scope, span_of(nickname->whole), meaning->paths);
    /* Either fingerprint finds a value, and the better one shows it. */
    meaning->word =
        nickname->word == &word_fingerprint && use == USE_WHOLE ? &word_sha256 : nickname->word;
    meaning->alias = nickname->alias;
    for (size_t i = 0; i < MOST_PLACES && nickname->places[i]; meaning->count = ++i)
        if (!short_name_resolve(scope, span_of(nickname->places[i]), &meaning->paths[i]))
            return false;
    return true;
}

bool meaning_check_clause(const struct meaning *meaning, const struct clause *clause,
                          struct error *error)
{
    size_t size = (clause->value.length - strlen("''H")) / 2;
    return meaning->word != &word_fingerprint ||
           (clause->rule->test == TEST_EQUAL &&
            (size == SHA256_DIGEST_SIZE || size == SHA1_DIGEST_SIZE)) ||
           fail(error, 0, "expected = or != and a whole fingerprint: SHA-256 or SHA-1");
}
