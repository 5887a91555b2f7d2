#include "syntaxes/armor.h"

enum {
    SHORTEST_BASE64 = 16,
    SEQUENCE_OCTET = 0x30
};

#define BASE64_OF_SEQUENCE "M"
#define BASE64_OF_DASHES "LS0tLS"
#define HOW_TO_STORE                                                                               \
    "; in LDIF, give the file as NAME:< file:///PATH, or its base64 after two colons"

static const char *converter_for(struct span label)
{
    if (span_starts_with(label, span_of("CERTIFICATE-")))
        return "openssl x509 -in FILE -outform DER";
    if (span_starts_with(label, span_of("X509 CRL-")))
        return "openssl crl -in FILE -outform DER";
    return "openssl asn1parse -in FILE -noout -out DER-FILE";
}

static bool is_base64(struct span text, const char *beginning)
{
    size_t digits = 0;
    for (size_t i = 0; i < text.length; i++) {
        uint8_t c = text.data[i];
        if (is_blank(c))
            continue;
        if (*beginning ? c != (uint8_t)*beginning++ : !is_alphanumeric(c) && !is_one_of(c, "+/="))
            return false;
        digits++;
    }
    return digits >= SHORTEST_BASE64;
}

bool armor_explain(struct span input, struct error *error)
{
    /* OpenSSL writes text before the mark, and DER may hold the mark in a string. */
    if (span_byte(input, 0) == SEQUENCE_OCTET)
        return false;
    struct span mark = span_of("-----BEGIN ");
    const uint8_t *begin = memmem(input.data, input.length, mark.data, mark.length);
    size_t start = span_offset_of(input, begin);
    if (begin)
        error_set(error, start,
                  "this is PEM, and DER is needed; convert it with \"%s\"" HOW_TO_STORE,
                  converter_for(span_from(input, start + mark.length)));
    else if (is_base64(input, BASE64_OF_DASHES))
        error_set(error, 0,
                  "this is base64 of PEM, and DER is needed; the lines between PEM's marks are the "
                  "base64 of that" HOW_TO_STORE);
    else if (is_base64(input, BASE64_OF_SEQUENCE))
        error_set(error, 0,
                  "this is base64, and DER is needed; convert it with \"base64 -d\"" HOW_TO_STORE);
    else
        return false;
    return true;
}
