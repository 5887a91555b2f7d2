#include "tools/input/pem.h"

#include "catalog/catalog.h"
#include "tools/input/base64.h"
#include "tools/output/output.h"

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
    {"CERTIFICATE REQUEST", "CertificationRequest"},
    {"NEW CERTIFICATE REQUEST", "CertificationRequest"},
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

/* The length of the escape of a JSON string that the text begins with, or 0; and its character. */
static size_t read_escape(struct span text, uint8_t *character)
{
    size_t at = 0;
    while (span_byte(text, at) == '\\') /* JSON inside JSON doubles them */
        at++;
    int letter = at ? span_byte(text, at) : -1;
    *character = letter == '/' ? '/' : ' ';
    if (letter != 'u')
        return is_one_of(letter, "/nrt\n") ? at + 1 : 0;
    int high = hex_value(span_byte(text, at + 3)), low = hex_value(span_byte(text, at + 4));
    if (high < 0 || low < 0 || !span_starts_with(span_from(text, at), span_of("u00")))
        return 0;
    *character = (uint8_t)(high * 16 + low);
    return at + strlen("u0000");
}

bool pem_decode(const struct pem_block *block, struct buffer *bytes, struct error *error)
{
    if (!memchr(block->base64.data, '\\', block->base64.length))
        return base64_decode(block->base64, bytes, error);
    struct buffer text;
    buffer_init(&text);
    while (text.length < block->base64.length) {
        struct span rest = span_from(block->base64, contents_of(&text).length);
        uint8_t character;
        size_t length = read_escape(rest, &character);
        if (length == 0 && rest.data[0] == '\\')
            buffer_append(&text, rest); /* the fault is here */
        else
            buffer_byte(&text, length ? character : rest.data[0]);
        /* Blanks keep the positions of faults as they are. */
        for (; length > 1; length--)
            buffer_byte(&text, ' ');
    }
    bool is_decoded = base64_decode(contents_of(&text), bytes, error);
    buffer_free(&text);
    return is_decoded;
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

bool pem_is_container(struct span label)
{
    return span_is(label, "PKCS7") || span_is(label, "CMS") ||
           span_is(label, "PKCS #7 SIGNED DATA") || span_is(label, "PKCS12");
}

const char *pem_label(const struct asn1_type *type)
{
    for (size_t i = 0; i < COUNT_OF(labels); i++)
        if (type == catalog_type(labels[i].type_name))
            return labels[i].label;
    return NULL;
}
