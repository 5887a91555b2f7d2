#include "tools/input/input_value.h"

#include "base/bounds.h"
#include "base/utf8.h"
#include "ber/der.h"
#include "catalog/catalog.h"
#include "catalog/syntaxes.h"
#include "gser/reader.h"
#include "tools/input/file.h"
#include "tools/input/pem.h"
#include "tools/input/pkcs7.h"
#include "tools/input/unknown_component.h"
#include "tools/output/output.h"

/* The types that are told from the value alone. */
static const char *const recognized_types[] = {"Certificate", "CertificateList",
                                               "AttributeCertificate", "CertificatePair",
                                               "CertificationRequest"};

/* Is all of this one GSER value? */
static bool is_gser(struct span text)
{
    struct scanner scanner = {.text = trimmed(text)};
    return scan_any_value(&scanner, NULL) && scan_end(&scanner);
}

/* The recognized type that BER has, or that it follows furthest; NULL if it resembles none. */
static const struct asn1_type *recognize_ber(struct span ber)
{
    enum {
        LEAST_RESEMBLANCE = 16 /* bytes: past the headers and the first component */
    };
    const struct asn1_type *best = NULL;
    size_t furthest = LEAST_RESEMBLANCE;
    for (size_t i = 0; ber.length > LEAST_RESEMBLANCE && i < COUNT_OF(recognized_types); i++) {
        const struct asn1_type *type = catalog_type(recognized_types[i]);
        struct error error;
        if (ber_check(type, ber, &error))
            return type;
        if (error.position > furthest) {
            furthest = error.position;
            best = type;
        }
    }
    return best;
}

bool looks_like_ber(struct span bytes, const struct types *types)
{
    struct span rest = bytes;
    struct value value;
    struct tlv first;
    /* A SEQUENCE with a long length: no text begins so. */
    if (span_byte(bytes, 0) == 0x30 && span_byte(bytes, 1) >= 0x80 && bytes.data[1] <= 0x84)
        return true;
    if (!tlv_read(&rest, &first))
        return false;
    if (!types->type)
        return first.tag == ASN1_SEQUENCE && first.is_constructed &&
               (rest.length == 0 || recognize_ber(first.whole));
    /* Text can pass for an element by chance, since a space is a length and { is a tag. */
    return value_from_tlv(types->type, &first, NULL, &value) && !is_gser(bytes) &&
           (types->type->tag != TAG_NONE || types->type->wrappers ||
            ber_check(types->type, first.whole, NULL));
}

/* Where a value in LDIF stands, as `file:line: attribute`; else its label. */
static const char *describe(const struct input_value *input, struct buffer *text)
{
    if (!input->attribute.data)
        return input->label;
    buffer_text(text, input->file);
    buffer_byte(text, ':');
    buffer_number(text, (int64_t)place_in(input->file_text, input->position).line);
    buffer_text(text, ": ");
    buffer_append(text, input->attribute);
    return buffer_string(text);
}

/* Reports a fault that has no position. */
static enum status refuse(const struct input_value *input, const char *message)
{
    struct buffer where;
    buffer_init(&where);
    print_message("%s: %s", describe(input, &where), message);
    buffer_free(&where);
    return STATUS_NO;
}

enum status input_value_report(const struct input_value *input, const struct error *error)
{
    return refuse(input, error_describe(error).text);
}

void input_value_warn(const struct input_value *input, const struct error *first, size_t count)
{
    struct buffer where;
    buffer_init(&where);
    print_message("%s: warning: %s; %s shown in hexadecimal", describe(input, &where),
                  error_describe(first).text,
                  count > 1 ? "this and other malformed parts are" : "this part is");
    buffer_free(&where);
}

/* Reports a fault in a value's text, by its place in the file if it has one there. */
static enum status report_text(const struct input_value *input, struct error *error)
{
    struct buffer where;
    size_t valid = utf8_valid_length(input->bytes);
    buffer_init(&where);
    if (valid < input->bytes.length && valid <= error->position)
        error_set(error, valid,
                  "this is not UTF-8; save the file as UTF-8, or convert it with iconv");
    if (input->form == INPUT_GSER) {
        error_shift(error, span_offset_of(input->file_text, input->bytes.data));
        report_in_text(input->file, input->file_text, error);
    } else {
        report_in_text(describe(input, &where), input->bytes, error);
    }
    buffer_free(&where);
    return STATUS_NO;
}

/* The recognized type that has the first component of this GSER; or NULL. */
static const struct asn1_type *recognize_gser(struct span text)
{
    struct scanner scanner = {.text = text};
    const struct asn1_type *first = NULL;
    struct span name;
    bool has_item;
    if (!scan_list_begin(&scanner, &has_item) || !has_item || !scan_identifier(&scanner, &name))
        return NULL;
    for (size_t i = 0, index; i < COUNT_OF(recognized_types); i++) {
        const struct asn1_type *type = catalog_type(recognized_types[i]);
        if (!asn1_find_field(type->body, name, &index))
            continue;
        /* X.509's toBeSigned begins several of them. */
        struct buffer ber;
        buffer_init(&ber);
        bool is_read = gser_read(type, text, NULL, &ber, NULL);
        buffer_free(&ber);
        if (is_read)
            return type;
        first = first ? first : type;
    }
    return first;
}

/* Views BER in place. */
static enum status open_ber(const struct types *types, const struct input_value *input,
                            const struct asn1_type *type, struct value *value)
{
    struct error error;
    struct tlv tlv;
    if (!types_require_ber(types))
        return STATUS_NO;
    if (input->bytes.length > LIMIT_VALUE_BYTES)
        return refuse(input, "this value is too large for slapd-gser");
    if (!tlv_read_only(input->bytes, &tlv))
        return refuse(input, "these bytes are not one BER value: they are cut short, have more "
                             "after them, or were copied as text");
    if (!type && !(type = recognize_ber(input->bytes)))
        return refuse(input, "this is BER, but no certificate or CRL; name its type with --type");
    if (value_open(type, input->bytes, NULL, value))
        return STATUS_OK;
    error_set(&error, 0, "expected the BER of %s", asn1_type_name(type));
    return input_value_report(input, &error);
}

/* Reads GSER into the scratch buffer. */
static enum status open_gser(const struct invocation *invocation, const struct input_value *input,
                             const struct asn1_type *type, struct buffer *scratch,
                             struct value *value)
{
    struct gser_options options = {.is_strict = invocation->options & OPTION_STRICT,
                                   .library = invocation->types.library};
    struct error error;
    if (!type && !(type = recognize_gser(input->bytes)))
        return refuse(input,
                      "this is no certificate or CRL in DER, PEM, base64, hex, LDIF or GSER; "
                      "for other values, name the type with --type");
    if (!gser_read(type, input->bytes, &options, scratch, &error))
        return report_text(input, &error);
    if (!value_open(type, contents_of(scratch), NULL, value))
        return refuse(input, "this value does not fit its type");
    if (!invocation->is_without_warnings && find_unknown_component(input->bytes, value, &error))
        report_text(input, &error);
    return STATUS_OK;
}

/* Opens a certificate or the like as slapd would, which lets any bytes follow it. */
static enum status open_stored_ber(const struct invocation *invocation,
                                   const struct input_value *input, const struct syntax *syntax,
                                   struct buffer *scratch, struct value *value)
{
    if (looks_like_ber(input->bytes, &(struct types){.type = syntax->type}))
        return syntax_open(syntax, input->bytes, scratch, value, NULL)
                   ? STATUS_OK
                   : open_ber(&invocation->types, input, syntax->type, value);
    if (!is_gser(input->bytes) && pem_find(input->bytes, 0) < input->bytes.length)
        return refuse(input, "this is PEM, and the attribute needs DER; gser encode --base64 "
                             "gives the text for a line with ::");
    return open_gser(invocation, input, syntax->type, scratch, value);
}

enum status input_value_open(const struct invocation *invocation, const struct input_value *input,
                             struct buffer *scratch, struct value *value)
{
    const struct types *types = &invocation->types;
    const struct asn1_type *type = input->type ? input->type : types->type;
    struct error error;
    if (input->form == INPUT_FAULT)
        return refuse(input, (const char *)input->bytes.data);
    if (input->form == INPUT_BER)
        return open_ber(types, input, type, value);
    if (input->form == INPUT_GSER)
        return open_gser(invocation, input, type, scratch, value);

    const struct syntax *syntax = types_syntax_of(types, input->attribute);
    if (syntax && syntax->encoding == ENCODING_BER)
        return open_stored_ber(invocation, input, syntax, scratch, value);
    /* Outside a filter, what is no PKCS #7 in its attribute may yet be a certificate. */
    if (holds_pkcs7(input->attribute) && !pkcs7_is_recognized(input->bytes))
        syntax = NULL;
    if (syntax && syntax->encoding == ENCODING_LDAP)
        return syntax_open(syntax, input->bytes, scratch, value, &error)
                   ? STATUS_OK
                   : report_text(input, &error);
    type = syntax ? syntax->type : type;
    if (looks_like_ber(input->bytes, &(struct types){.type = type}))
        return open_ber(types, input, type, value);
    return open_gser(invocation, input, type, scratch, value);
}

void input_value_print_heading(const struct input_value *input)
{
    printf("# %s%s", input->label, input->attribute.data ? ": " : "");
    print_escaped(stdout, input->attribute);
    putchar('\n');
}
