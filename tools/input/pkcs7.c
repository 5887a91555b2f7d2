#include "tools/input/pkcs7.h"

#include "ber/value.h"
#include "catalog/catalog.h"

/* The arc 1.2.840.113549.1.7, which has the content types. */
#define CONTENT_TYPES "\x2A\x86\x48\x86\xF7\x0D\x01\x07"

bool is_contained_type(const struct asn1_type *type)
{
    return type == catalog_type("Certificate") || type == catalog_type("CertificateList");
}

bool pkcs7_is_recognized(struct span ber)
{
    struct tlv whole, type;
    return tlv_read(&ber, &whole) && whole.tag == ASN1_SEQUENCE && whole.is_constructed &&
           tlv_read(&whole.contents, &type) && type.tag == ASN1_OID &&
           span_starts_with(type.contents, span_of(CONTENT_TYPES));
}

/* Visits the members of one list that are of `type_name`; the others have tags of their own. */
static bool visit_list(const struct value *data, const char *name, const char *type_name,
                       contained_visitor *visit, void *context)
{
    struct value list;
    struct tlv member;
    enum found found = value_field_named(data, name, &list);
    if (found != FOUND)
        return found == ABSENT;
    for (struct span rest = list.tlv.contents; rest.length;) {
        if (!tlv_read(&rest, &member))
            return false;
        if (member.tag == ASN1_SEQUENCE)
            visit(catalog_type(type_name), member.whole, context);
    }
    return true;
}

bool pkcs7_visit(struct span ber, contained_visitor *visit, void *context, struct error *error)
{
    struct value info, content, data;
    bool is_open = value_open(catalog_type("SignedContentInfo"), ber, NULL, &info) &&
                   value_field_named(&info, "content", &content) == FOUND;
    const struct asn1_type *type = is_open ? value_decided_type(&content) : NULL;
    if (is_open && !type)
        return fail(error, 0,
                    "this PKCS #7 is not signed data, and so has no certificates to read");
    return (is_open && value_inside_open(&content, type, &data) &&
            visit_list(&data, "certificates", "Certificate", visit, context) &&
            visit_list(&data, "crls", "CertificateList", visit, context)) ||
           fail(error, 0, "this PKCS #7 is malformed");
}
