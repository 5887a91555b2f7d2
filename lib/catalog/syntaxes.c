#include "catalog/syntaxes.h"

#include "base/bounds.h"
#include "base/shortage.h"
#include "gser/reader.h"
#include "gser/writer.h"
#include "ldapstr/syntax_table.h"

static const struct {
    const char *oid, *type_name;
    enum encoding encoding;
} encoded_rows[] = {
    {LDAP_SYNTAX_OID(8), "Certificate", ENCODING_BER},
    {LDAP_SYNTAX_OID(9), "CertificateList", ENCODING_BER},
    {LDAP_SYNTAX_OID(10), "CertificatePair", ENCODING_BER},
    {LDAP_SYNTAX_OID(49), "SupportedAlgorithm", ENCODING_BER},
    {"1.3.6.1.4.1.4203.666.11.10.2.1", "AttributeCertificate", ENCODING_BER},
    {LDAP_SYNTAX_OID(45), "SubtreeSpecification", ENCODING_GSER},
};

static struct syntax encoded_syntaxes[COUNT_OF(encoded_rows)];

static bool decode_ber(const struct syntax *syntax, struct span stored, struct buffer *ber,
                       struct error *error)
{
    struct value value;
    if (!syntax_open(syntax, stored, ber, &value, error))
        return false;
    buffer_append(ber, stored);
    return !ber->failed || fail_memory(error);
}

/* The bytes stay as they are, so that a signature over them still holds. */
static bool encode_ber(const struct syntax *syntax, const struct value *value,
                       struct buffer *stored)
{
    size_t start = stored->length;
    if (syntax->type->tag == TAG_NONE || syntax->type->tag == value->tlv.tag) {
        buffer_append(stored, value->tlv.whole);
    } else {
        size_t mark = tlv_begin(stored, syntax->type->tag, value->tlv.is_constructed);
        buffer_append(stored, value->tlv.contents);
        tlv_end(stored, mark);
    }
    tlv_wrap(stored, start, syntax->type->wrappers);
    return true;
}

static bool decode_gser(const struct syntax *syntax, struct span stored, struct buffer *ber,
                        struct error *error)
{
    struct gser_options options = {.ignores_constraints = true, .library = syntax->library};
    return gser_read(syntax->type, stored, &options, ber, error);
}

static bool encode_gser(const struct syntax *syntax, const struct value *value,
                        struct buffer *stored)
{
    (void)syntax;
    return gser_write(value, GSER_ONE_LINE, stored, NULL);
}

struct syntax syntax_of_type(const char *oid, const struct asn1_type *type,
                             const struct asn1_library *library, enum encoding encoding)
{
    bool is_ber = encoding == ENCODING_BER;
    return (struct syntax){oid,
                           type,
                           library,
                           encoding,
                           is_ber ? decode_ber : decode_gser,
                           is_ber ? encode_ber : encode_gser};
}

static bool find_type(const struct asn1_library *builtins, const char *name,
                      const struct asn1_type **type, struct error *error)
{
    *type = asn1_find_type(builtins, span_of(name));
    return *type || fail(error, 0, "the built-in type %s is missing", name);
}

bool builtin_syntaxes_init(const struct asn1_library *builtins, struct error *error)
{
    for (size_t i = 0; i < COUNT_OF(encoded_rows); i++) {
        /* In a certificate, `dsa` is the algorithm and not the server's object class. */
        bool is_x509 = encoded_rows[i].encoding == ENCODING_BER;
        encoded_syntaxes[i] = syntax_of_type(encoded_rows[i].oid, NULL, is_x509 ? builtins : NULL,
                                             encoded_rows[i].encoding);
        if (!find_type(builtins, encoded_rows[i].type_name, &encoded_syntaxes[i].type, error))
            return false;
    }
    for (size_t i = 0; i < ldap_string_syntax_count; i++)
        if (!find_type(builtins, ldap_string_syntaxes[i].type_name,
                       &ldap_string_syntaxes[i].syntax.type, error))
            return false;
    return true;
}

const struct syntax *builtin_syntax_at(size_t index)
{
    if (index < COUNT_OF(encoded_syntaxes))
        return &encoded_syntaxes[index];
    index -= COUNT_OF(encoded_syntaxes);
    return index < ldap_string_syntax_count ? &ldap_string_syntaxes[index].syntax : NULL;
}

const struct syntax *builtin_syntax(const char *oid)
{
    const struct syntax *syntax;
    for (size_t i = 0; (syntax = builtin_syntax_at(i)) && strcmp(syntax->oid, oid) != 0;)
        i++;
    return syntax;
}

static bool is_slapds_own(const struct syntax *syntax)
{
    for (size_t i = 0; i < COUNT_OF(encoded_syntaxes); i++)
        if (syntax == &encoded_syntaxes[i])
            return true;
    return false;
}

bool syntax_open(const struct syntax *syntax, struct span stored, struct buffer *scratch,
                 struct value *value, struct error *error)
{
    if (stored.length > LIMIT_VALUE_BYTES)
        return fail(error, LIMIT_VALUE_BYTES, "a value is limited to %d MiB",
                    LIMIT_VALUE_BYTES >> 20);
    if (syntax->encoding != ENCODING_BER) {
        size_t mark = shortage_mark();
        if (!unless_shortage(syntax->decode(syntax, stored, scratch, error), mark, scratch, error))
            return false;
        stored = buffer_span(scratch);
    }
    /* slapd stores its own syntaxes' values with whatever follows them, such as a line end. */
    struct tlv tlv;
    return (tlv_read(&stored, &tlv) && (stored.length == 0 || is_slapds_own(syntax)) &&
            value_from_tlv(syntax->type, &tlv, NULL, value)) ||
           fail(error, 0, "expected the BER of %s, and nothing after it",
                asn1_type_name(syntax->type));
}

bool syntax_can_hold(const struct syntax *syntax, const struct asn1_type *type)
{
    const struct asn1_type *own = syntax->type;
    bool is_alike = own->kind == type->kind && own->body == type->body;
    if (!syntax->encode)
        return false;
    if (syntax->encoding != ENCODING_LDAP)
        return is_alike && own->numbers == type->numbers;
    if (asn1_is_string(own))
        return asn1_is_string(type);
    if (own->kind == ASN1_GENERALIZED_TIME)
        return asn1_is_time(type);
    if (asn1_variant(own) == VARIANT_RDN_SEQUENCE)
        return asn1_is_name(type);
    if (own->kind == ASN1_INTEGER && own->number_count == 0)
        return type->kind == ASN1_INTEGER || type->kind == ASN1_ENUMERATED;
    return is_alike ||
           (own->kind == type->kind && (!own->body || own->kind == ASN1_OCTET_STRING)) ||
           (asn1_variant(own) == VARIANT_RDN && asn1_variant(type) == VARIANT_RDN);
}
