#include "tools/input/pkcs12.h"

#include <gnutls/pkcs12.h>

#include "ber/tlv.h"
#include "catalog/catalog.h"

struct reading {
    gnutls_pkcs12_t file;
    const char *password; /* NULL if none was given */
    contained_visitor *visit;
    void *context;
};

bool pkcs12_is_recognized(struct span ber)
{
    struct tlv whole, version;
    return tlv_read(&ber, &whole) && whole.tag == ASN1_SEQUENCE && whole.is_constructed &&
           tlv_read(&whole.contents, &version) && version.tag == ASN1_INTEGER &&
           span_is(version.contents, "\3") && pkcs7_is_recognized(whole.contents);
}

/* The functions below return GnuTLS's codes, which are negative for a fault. */

/* Writers differ in whether no password is the empty string or no string at all. */
static int decrypt(const struct reading *reading, gnutls_pkcs12_bag_t bag)
{
    bool is_empty = !reading->password || !*reading->password;
    int code = gnutls_pkcs12_bag_decrypt(bag, is_empty ? "" : reading->password);
    return code < 0 && is_empty ? gnutls_pkcs12_bag_decrypt(bag, NULL) : code;
}

static int visit_bag(const struct reading *reading, gnutls_pkcs12_bag_t bag)
{
    int code =
        gnutls_pkcs12_bag_get_type(bag, 0) == GNUTLS_BAG_ENCRYPTED ? decrypt(reading, bag) : 0;
    int count = gnutls_pkcs12_bag_get_count(bag);
    for (int i = 0; code >= 0 && i < count; i++) {
        int kind = gnutls_pkcs12_bag_get_type(bag, (unsigned)i);
        gnutls_datum_t der;
        if (kind != GNUTLS_BAG_CERTIFICATE && kind != GNUTLS_BAG_CRL)
            continue;
        code = gnutls_pkcs12_bag_get_data(bag, (unsigned)i, &der);
        if (code >= 0)
            reading->visit(catalog_type(kind == GNUTLS_BAG_CRL ? "CertificateList" : "Certificate"),
                           span_at(der.data, der.size), reading->context);
    }
    return code;
}

static int visit_bags(const struct reading *reading)
{
    int code = 0;
    for (int index = 0; code >= 0; index++) {
        gnutls_pkcs12_bag_t bag;
        if ((code = gnutls_pkcs12_bag_init(&bag)) < 0)
            return code;
        code = gnutls_pkcs12_get_bag(reading->file, index, bag);
        if (code >= 0)
            code = visit_bag(reading, bag);
        gnutls_pkcs12_bag_deinit(bag);
    }
    return code == GNUTLS_E_REQUESTED_DATA_NOT_AVAILABLE ? 0 : code;
}

/* Does the file's MAC show the password to be wrong? Not every file has one. */
static bool has_other_password(const struct reading *reading)
{
    const char *password = reading->password ? reading->password : "";
    return gnutls_pkcs12_verify_mac(reading->file, password) == GNUTLS_E_MAC_VERIFY_FAILED &&
           (*password || gnutls_pkcs12_verify_mac(reading->file, NULL) < 0);
}

/* Certificates that are not encrypted need no password, but one that is given has to be right. */
static bool read_file(const struct reading *reading, struct span ber, struct error *error)
{
    gnutls_datum_t der = {(unsigned char *)ber.data, (unsigned)ber.length};
    int code = gnutls_pkcs12_import(reading->file, &der, GNUTLS_X509_FMT_DER, 0);
    if (code >= 0 && reading->password && has_other_password(reading))
        return fail(error, 0, "the password of this PKCS #12 is another, or it is damaged");
    if (code >= 0 && (code = visit_bags(reading)) < 0 && !reading->password &&
        (code == GNUTLS_E_DECRYPTION_FAILED || has_other_password(reading)))
        return fail(error, 0, "this PKCS #12 has a password; give it with --password-file");
    return code >= 0 || fail(error, 0, "this PKCS #12 cannot be read: %s", gnutls_strerror(code));
}

bool pkcs12_visit(struct span ber, struct span password, contained_visitor *visit, void *context,
                  struct error *error)
{
    struct reading reading = {NULL, (const char *)password.data, visit, context};
    if (gnutls_pkcs12_init(&reading.file) < 0)
        return fail_memory(error);
    bool is_read = read_file(&reading, ber, error);
    gnutls_pkcs12_deinit(reading.file);
    return is_read;
}
