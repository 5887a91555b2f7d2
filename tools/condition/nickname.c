#include "tools/condition/nickname.h"

#include "catalog/catalog.h"

#define SAN "subjectAltName."

static const struct nickname {
    const char *name, *type_name;
    const char *places[MOST_PLACES]; /* short names */
    const char *whole;               /* if the places are only some of its parts */
} nicknames[] = {
    {"email", "Certificate",
     .places = {"subject.emailAddress", SAN "rfc822Name", SAN "SmtpUTF8Mailbox"}},
    {"san", "Certificate", .whole = "subjectAltName",
     .places = {SAN "dNSName", SAN "rfc822Name", SAN "uniformResourceIdentifier", SAN "iPAddress",
                SAN "directoryName", SAN "userPrincipalName", SAN "SmtpUTF8Mailbox",
                SAN "registeredID"}},
    {"expires", "Certificate", .places = {"validity.notAfter"}},
    {"expires", "CertificateList", .places = {"tbsCertList.nextUpdate"}},
    {"expires", "AttributeCertificate", .places = {"notAfterTime"}},
    {"serial", "Certificate", .places = {"tbsCertificate.serialNumber"}},
    {"serial", "CertificateList", .places = {"revokedCertificates.userCertificate"}},
    {"serial", "AttributeCertificate", .places = {"acinfo.serialNumber"}},
};

static const struct nickname *find_nickname(const struct scope *scope, struct span name)
{
    for (const struct nickname *row = nicknames; row < nicknames + COUNT_OF(nicknames); row++)
        if (span_is_ignoring_case(name, row->name) &&
            scope->type->body == catalog_type(row->type_name)->body)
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
    meaning->count = 1;
    if (!nickname)
        return short_name_resolve(scope, name, meaning->paths);
    if (nickname->whole && use == USE_WHOLE)
        return short_name_resolve(scope, span_of(nickname->whole), meaning->paths);
    for (size_t i = 0; i < MOST_PLACES && nickname->places[i]; meaning->count = ++i)
        if (!short_name_resolve(scope, span_of(nickname->places[i]), &meaning->paths[i]))
            return false;
    return true;
}
