#include "slapd/slapd.h"

#include "ldapstr/syntax_table.h"
#include "slapd/berval.h"
#include "slapd/exact_form.h"

void exact_parts_init(struct exact_parts *parts)
{
    buffer_init(&parts->serial);
    buffer_init(&parts->issuer);
    buffer_init(&parts->issuer_serial);
    buffer_init(&parts->this_update);
}

void exact_parts_free(struct exact_parts *parts)
{
    buffer_free(&parts->serial);
    buffer_free(&parts->issuer);
    buffer_free(&parts->issuer_serial);
    buffer_free(&parts->this_update);
}

static void write_part(const char *before, const struct buffer *part, struct buffer *form)
{
    buffer_text(form, before);
    buffer_append(form, buffer_span(part));
    form->failed |= part->failed;
}

bool exact_form_write(enum exact_kind kind, const struct exact_parts *parts, struct buffer *form)
{
    if (kind == EXACT_LIST) {
        write_part("{ issuer rdnSequence:\"", &parts->issuer, form);
        write_part("\", thisUpdate \"", &parts->this_update, form);
        buffer_text(form, "\" }");
    } else if (kind == EXACT_CERTIFICATE) {
        write_part("{ serialNumber ", &parts->serial, form);
        write_part(", issuer rdnSequence:\"", &parts->issuer, form);
        buffer_text(form, "\" }");
    } else {
        write_part("{ serialNumber ", &parts->serial, form);
        write_part(", issuer { baseCertificateID { issuer { directoryName:rdnSequence:\"",
                   &parts->issuer, form);
        write_part("\" }, serial ", &parts->issuer_serial, form);
        buffer_text(form, " } } }");
    }
    return !form->failed;
}

void exact_serial_write(struct span octets, struct buffer *text)
{
    while (span_byte(octets, 0) == 0)
        octets = span_from(octets, 1);
    buffer_byte(text, '\'');
    if (octets.length == 0) {
        buffer_byte(text, '0');
    } else if (octets.data[0] < 0x10) {
        buffer_byte(text, (uint8_t) "0123456789ABCDEF"[octets.data[0]]);
        octets = span_from(octets, 1);
    }
    buffer_hex(text, octets);
    buffer_text(text, "'H");
}

bool exact_time_write(struct span time, struct buffer *text)
{
    size_t digits = 0, start = text->length;
    while (is_digit(span_byte(time, digits)))
        digits++;
    if ((digits != 12 && digits != 14) || !span_is(span_from(time, digits), "Z"))
        return false;
    /* slapd's century turns at 1970, and stored forms depend on that. */
    if (digits == 12)
        buffer_text(text, time.data[0] < '7' ? "20" : "19");
    buffer_append(text, time);
    Syntax *syntax = syn_find(LDAP_SYNTAX_OID(24));
    struct berval written = berval_of_span(buffer_since(text, start));
    return syntax->ssyn_validate(syntax, &written) == LDAP_SUCCESS;
}
