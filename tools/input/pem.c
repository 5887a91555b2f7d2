#include "tools/input/pem.h"

#include "catalog/catalog.h"
#include "tools/input/base64.h"

#define BEGIN "-----BEGIN "
#define END "-----END "
#define DASHES "-----"

enum {
    BYTES_IN_A_LINE = 48
};

static const struct {
    const char *label, *type_name;
} labels[] = {
    {"CERTIFICATE", "Certificate"},
    {"X509 CERTIFICATE", "Certificate"},
    {"TRUSTED CERTIFICATE", "Certificate"},
    {"X509 CRL", "CertificateList"},
    {"ATTRIBUTE CERTIFICATE", "AttributeCertificate"},
    {"PUBLIC KEY", "SubjectPublicKeyInfo"},
};

/* Where `wanted` next stands; the text's length if nowhere. */
static size_t find(struct span text, size_t from, const char *wanted)
{
    const uint8_t *found = memmem(text.data + from, text.length - from, wanted, strlen(wanted));
    return found ? (size_t)(found - text.data) : text.length;
}

size_t pem_find(struct span text, size_t from)
{
    return find(text, from, BEGIN);
}

bool pem_read(struct span text, size_t *at, struct pem_block *block, struct error *error)
{
    size_t start = *at, label = start + strlen(BEGIN), label_end = find(text, label, DASHES);
    size_t body = label_end < text.length ? label_end + strlen(DASHES) : text.length;
    *at = find(text, body, DASHES);
    if (!span_starts_with(span_from(text, *at), span_of(END)))
        return fail(error, start, "this PEM block has no END line");
    *block = (struct pem_block){span_slice(text, label, label_end), span_slice(text, body, *at)};
    return true;
}

/* Appends a BEGIN or END line. */
static void write_boundary(const char *start, const char *label, struct buffer *text)
{
    buffer_text(text, start);
    buffer_text(text, label);
    buffer_text(text, DASHES "\n");
}

void pem_write(const char *label, struct span der, struct buffer *text)
{
    write_boundary(BEGIN, label, text);
    while (der.length) {
        size_t count = der.length < BYTES_IN_A_LINE ? der.length : BYTES_IN_A_LINE;
        base64_encode(span_slice(der, 0, count), text);
        buffer_byte(text, '\n');
        der = span_from(der, count);
    }
    write_boundary(END, label, text);
}

const struct asn1_type *pem_type(struct span label)
{
    for (size_t i = 0; i < COUNT_OF(labels); i++)
        if (span_is(label, labels[i].label))
            return catalog_type(labels[i].type_name);
    return NULL;
}

const char *pem_label(const struct asn1_type *type)
{
    for (size_t i = 0; i < COUNT_OF(labels); i++)
        if (type == catalog_type(labels[i].type_name))
            return labels[i].label;
    return NULL;
}
