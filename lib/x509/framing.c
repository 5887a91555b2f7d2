#include "x509/framing.h"

#include "ber/value.h"
#include "catalog/syntaxes.h"

static bool is_one_of_types(const struct asn1_type *type, const char *const *names)
{
    while (*names && !asn1_is_named(type, *names))
        names++;
    return *names && type->body->is_builtin;
}

static bool is_whole_value(const struct asn1_type *type)
{
    static const char *const names[] = {"Certificate", "CertificateList", "CertificatePair",
                                        "AttributeCertificate", NULL};
    return is_one_of_types(type, names);
}

static bool is_signed_part(const struct asn1_type *type)
{
    static const char *const names[] = {"TBSCertificate", "TBSCertList", "AttributeCertificateInfo",
                                        NULL};
    return is_one_of_types(type, names);
}

static bool check_revocations(const struct value *list, struct span stored, struct error *error)
{
    struct span rest = list->tlv.contents;
    for (size_t number = 1; rest.length; number++) {
        size_t position = span_offset_of(stored, rest.data);
        struct value entry, serial;
        if (!value_next_member(list, &rest, &entry) || value_field(&entry, 0, &serial) != FOUND ||
            serial.tlv.contents.length == 0) {
            error_set(error, position, "expected a revoked certificate's serial number");
            error_within_member(error, number);
            return false;
        }
    }
    return true;
}

static bool check_record(const struct value *record, struct span stored, struct error *error);

static bool check_field(const struct value *field, struct span stored, struct error *error)
{
    if (asn1_is_list(field->type) && asn1_is_named(field->type->body->member, "RevokedCertificate"))
        return check_revocations(field, stored, error);
    return !(is_whole_value(field->type) || is_signed_part(field->type)) ||
           check_record(field, stored, error);
}

static bool check_record(const struct value *record, struct span stored, struct error *error)
{
    const struct asn1_body *body = record->type->body;
    struct field_walk walk = value_walk_fields(record);
    for (const struct asn1_field *next = body->fields; walk.index < body->field_count; next++) {
        size_t position = span_offset_of(stored, walk.rest.data);
        struct value field;
        enum found found = field_walk_next(&walk, &field);
        if (found == MALFORMED)
            error_set(error, position, "expected the BER of %s; a length before it may be wrong",
                      asn1_type_name(next->type));
        if (found == MALFORMED || (found == FOUND && !check_field(&field, stored, error))) {
            error_within(error, next->name);
            return false;
        }
    }
    /* After a signature nothing more is looked for. Elsewhere, a component may lie hidden here. */
    return walk.rest.length == 0 || !body->fields[body->field_count - 1].is_optional ||
           fail(error, span_offset_of(stored, walk.rest.data),
                "an element here is no component of %s", asn1_type_name(record->type));
}

bool x509_check_framing(const struct syntax *syntax, struct span stored, struct error *error)
{
    struct value value, second;
    struct tlv next;
    if (syntax->encoding != ENCODING_BER || !is_whole_value(syntax->type))
        return true;
    if (!syntax_open(syntax, stored, NULL, &value, error) || !check_record(&value, stored, error))
        return false;
    size_t end = value.tlv.whole.length;
    while (span_byte(stored, end) == 0 || is_blank(span_byte(stored, end)))
        end++;
    struct span after = span_from(stored, end);
    return !tlv_read(&after, &next) || next.contents.length == 0 ||
           !value_from_tlv(syntax->type, &next, NULL, &second) ||
           !check_record(&second, stored, NULL) ||
           fail(error, end, "a second %s begins here; store each as a value of its own",
                asn1_type_name(syntax->type));
}
