/* Names of accounts. Logins trust them, so what is not exactly of its form gives no value. */
#include "ber/text.h"
#include "derive/words.h"

/* Escaped as Kerberos does, so that two principals never read the same. */
static bool write_escaped(const struct value *string, const char *special, struct buffer *text)
{
    struct buffer scratch;
    struct span octets;
    buffer_init(&scratch);
    bool is_text =
        tlv_octets(&string->tlv, &scratch, &octets) && text_fits(ASN1_UTF8_STRING, octets);
    for (size_t i = 0; is_text && i < octets.length; i++) {
        is_text = octets.data[i] >= ' ';
        if (is_one_of(octets.data[i], special))
            buffer_byte(text, '\\');
        buffer_byte(text, octets.data[i]);
    }
    buffer_free(&scratch);
    return is_text;
}

static bool write_principal(const struct value *principal, struct buffer *text)
{
    struct value realm, name, parts, part;
    if (value_field(principal, 0, &realm) != FOUND || value_field(principal, 1, &name) != FOUND ||
        value_field(&name, 1, &parts) != FOUND)
        return false;
    struct span rest = parts.tlv.contents;
    do {
        if (!value_next_member(&parts, &rest, &part) || !write_escaped(&part, "/@\\", text))
            return false;
        buffer_byte(text, rest.length ? '/' : '@');
    } while (rest.length);
    return write_escaped(&realm, "@\\", text);
}

static bool is_principal(const struct asn1_type *type)
{
    return is_builtin_type(type, "KRB5PrincipalName");
}

static void derive_principal(const struct value *principal, struct buffer *elements)
{
    size_t start = elements->length, mark = tlv_begin(elements, ASN1_UTF8_STRING, false);
    if (write_principal(principal, elements))
        tlv_end(elements, mark);
    else
        elements->length = start;
}

const struct word word_principal = {"principal", "a KRB5PrincipalName", is_principal,
                                    ASN1_UTF8_STRING, derive_principal};

/* S-1, an authority, and at least one number more. */
static bool is_sid(struct span text)
{
    size_t at = sizeof "S-1" - 1, numbers = 0;
    if (!span_starts_with(text, span_of("S-1")))
        return false;
    for (; span_byte(text, at) == '-' && is_digit(span_byte(text, at + 1)); numbers++)
        for (at++; is_digit(span_byte(text, at));)
            at++;
    return at == text.length && numbers >= 2;
}

static bool may_hold_sid(const struct asn1_type *type)
{
    return type->kind == ASN1_OCTET_STRING || type->kind == ASN1_IA5_STRING;
}

/* The octets of Microsoft's extension are the SID's text. In a URI, it follows a tag. */
static void derive_sid(const struct value *string, struct buffer *elements)
{
    struct span tag =
        span_of(string->type->kind == ASN1_IA5_STRING ? "tag:microsoft.com,2022-09-14:sid:" : "");
    struct buffer scratch;
    struct span text;
    buffer_init(&scratch);
    if (tlv_octets(&string->tlv, &scratch, &text) && span_starts_with(text, tag) &&
        is_sid(span_from(text, tag.length)))
        tlv_write(elements, ASN1_IA5_STRING, span_from(text, tag.length));
    buffer_free(&scratch);
}

const struct word word_sid = {"sid", "an OCTET STRING or IA5String", may_hold_sid, ASN1_IA5_STRING,
                              derive_sid};
