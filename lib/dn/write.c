/* Writes a name as a string: for people, or in a normal form that stored data depends on. */
#include "base/shortage.h"
#include "ber/oid.h"
#include "dn/dn.h"
#include "gser/reader.h"
#include "gser/writer.h"

struct name_writer {
    enum dn_style style;
    struct buffer *out;
    struct buffer scratch, prepared;
    struct span unchecked; /* the whole name or RDN, until can_write has seen it */
    bool is_rdn;
};

static void write_escaped(struct span text, struct buffer *out)
{
    size_t copied = 0;
    for (size_t i = 0; i < text.length; i++) {
        uint8_t c = text.data[i];
        bool is_control = c < ' ' || c == 0x7F;
        if (!is_control && c != '"' && c != '+' && c != ',' && c != ';' && c != '<' && c != '>' &&
            c != '\\' && !(c == '#' && i == 0) && !(c == ' ' && (i == 0 || i + 1 == text.length)))
            continue;
        buffer_append(out, span_slice(text, copied, i));
        buffer_byte(out, '\\');
        if (is_control)
            buffer_hex(out, span_slice(text, i, i + 1));
        copied = i + is_control;
    }
    buffer_append(out, span_from(text, copied));
}

static void write_encoded(struct span ber, struct buffer *out)
{
    buffer_byte(out, '#');
    buffer_hex(out, ber);
}

struct attribute dn_attribute(struct span oid)
{
    struct attribute attribute;
    if (!current_schema->attribute_with_oid(oid, &attribute))
        attribute = (struct attribute){NULL, PREPARE_CASE_IGNORE};
    return attribute;
}

bool dn_value_is_text(const struct attribute *attribute, const struct tlv *value)
{
    const struct syntax *syntax = attribute->syntax;
    return asn1_is_string_kind(value->tag) &&
           (!syntax || (asn1_is_string(syntax->type) && syntax->encoding == ENCODING_LDAP));
}

static void write_string(struct name_writer *writer, const struct attribute *attribute,
                         struct span text)
{
    if (writer->style == DN_READABLE || writer->style == DN_EXACT) {
        write_escaped(text, writer->out);
    } else if (prepare_string(text, attribute->preparation, ROLE_WHOLE, &writer->prepared)) {
        write_escaped(buffer_span(&writer->prepared), writer->out);
    } else {
        /* A string that cannot be prepared is equal only to the same characters. */
        writer->prepared.length = 0;
        tlv_write(&writer->prepared, ASN1_UTF8_STRING, text);
        write_encoded(buffer_span(&writer->prepared), writer->out);
    }
}

/* The encoding of the value's normal form, which is the same for all equal values. */
static bool write_normal_value(struct name_writer *writer, const struct attribute *attribute,
                               const struct value *value)
{
    bool is_exact = writer->style == DN_EXACT || attribute->preparation == PREPARE_NOTHING;
    if (!gser_write(value, is_exact ? GSER_EXACT : GSER_DIRECTORY, &writer->scratch, NULL) ||
        !gser_read_normal(value->type, buffer_span(&writer->scratch), &writer->prepared, NULL))
        return false;
    write_encoded(buffer_span(&writer->prepared), writer->out);
    return true;
}

static bool write_readable_value(struct name_writer *writer, const struct syntax *syntax,
                                 const struct value *value)
{
    if (syntax->encoding == ENCODING_BER || value->type->kind == ASN1_OCTET_STRING ||
        !syntax->encode || !syntax->encode(syntax, value, &writer->scratch))
        return false;
    write_escaped(buffer_span(&writer->scratch), writer->out);
    return true;
}

static bool write_typed_value(struct name_writer *writer, const struct attribute *attribute,
                              const struct tlv *tlv)
{
    struct value value;
    if (!attribute->syntax || !value_from_tlv(attribute->syntax->type, tlv, NULL, &value) ||
        !dn_enter_value())
        return false;
    bool is_written = writer->style == DN_READABLE
                          ? write_readable_value(writer, attribute->syntax, &value)
                          : write_normal_value(writer, attribute, &value);
    dn_leave_value();
    return is_written;
}

static bool can_write_rdn(struct span pairs, struct buffer *scratch)
{
    struct span oid;
    struct tlv value;
    bool is_sound;
    do {
        is_sound = dn_next_pair(&pairs, &oid, &value) && value.tag != TAG_UNTYPED_GSER &&
                   oid_to_text(oid, false, scratch);
        scratch->length = 0;
    } while (is_sound && pairs.length);
    return is_sound;
}

/* GSER writes a name without a string form as a structure. To find that out only after the names
 * inside it were written would multiply the work at each level. */
static bool can_write(struct name_writer *writer)
{
    struct span rest = writer->unchecked, pairs;
    writer->unchecked.length = 0;
    if (writer->is_rdn)
        return rest.length == 0 || can_write_rdn(rest, &writer->scratch);
    while (rest.length)
        if (!dn_next_rdn(&rest, &pairs) || !can_write_rdn(pairs, &writer->scratch))
            return false;
    return true;
}

/* OpenSSL prints the bytes of any string of one byte a character as Latin-1. */
static bool read_text(struct name_writer *writer, const struct tlv *tlv, struct span *text)
{
    struct value value = {asn1_universal_type(tlv->tag), *tlv, NULL};
    writer->scratch.length = 0;
    if (value_text(&value, &writer->scratch, text))
        return true;
    if (writer->style != DN_KEY || tlv->tag == ASN1_UTF8_STRING ||
        tlv->tag >= ASN1_UNIVERSAL_STRING)
        return false;
    value.tlv.tag = ASN1_TELETEX_STRING;
    writer->scratch.length = 0;
    return value_text(&value, &writer->scratch, text);
}

/* A string where its attribute has another type, as the value that its text is read as. */
static OWN_FRAME bool write_misplaced_string(struct name_writer *writer,
                                             const struct attribute *attribute,
                                             const struct tlv *string)
{
    struct span text;
    struct buffer ber;
    struct tlv meant;
    if (!read_text(writer, string, &text))
        return false;
    buffer_init(&ber);
    if (!dn_encode_value(attribute, text, &ber, NULL)) {
        ber.length = 0;
        tlv_write(&ber, ASN1_UTF8_STRING, text);
    }
    writer->scratch.length = writer->prepared.length = 0;
    if (!tlv_read_only(buffer_span(&ber), &meant) || !write_typed_value(writer, attribute, &meant))
        write_encoded(buffer_span(&ber), writer->out);
    buffer_free(&ber);
    return true;
}

static bool write_value(struct name_writer *writer, struct span oid, const struct tlv *tlv)
{
    struct attribute attribute = dn_attribute(oid);
    struct span text;
    writer->scratch.length = writer->prepared.length = 0;
    if (dn_value_is_text(&attribute, tlv)) {
        if (read_text(writer, tlv, &text)) {
            write_string(writer, &attribute, text);
            return true;
        }
    } else if (!can_write(writer)) {
        return false;
    } else if (write_typed_value(writer, &attribute, tlv) ||
               (writer->style == DN_KEY && asn1_is_string_kind(tlv->tag) &&
                write_misplaced_string(writer, &attribute, tlv))) {
        return true;
    }
    if (tlv->is_constructed || writer->style == DN_READABLE) {
        write_encoded(tlv->whole, writer->out);
    } else {
        writer->prepared.length = 0;
        tlv_write(&writer->prepared, tlv->tag, tlv->contents);
        write_encoded(buffer_span(&writer->prepared), writer->out);
    }
    return tlv->tag != TAG_UNTYPED_GSER;
}

static bool write_pair(struct name_writer *writer, struct span oid, const struct tlv *value)
{
    const char *name = writer->style == DN_READABLE ? current_schema->name_of_attribute(oid) : NULL;
    if (name)
        buffer_text(writer->out, name);
    else if (!oid_to_text(oid, false, writer->out))
        return false;
    buffer_byte(writer->out, '=');
    /* RFC 4514, 2.4: a type in dotted form has its value in hexadecimal. */
    if (name || writer->style != DN_READABLE)
        return write_value(writer, oid, value);
    write_encoded(value->whole, writer->out);
    return value->tag != TAG_UNTYPED_GSER;
}

static bool write_rdn(void *context, struct span pairs, struct buffer *text)
{
    struct name_writer *writer = context;
    struct buffer starts;
    struct span oid;
    struct tlv value;
    bool is_written = pairs.length != 0;
    buffer_init(&starts);
    while (is_written && pairs.length) {
        buffer_mark_piece(text, &starts);
        is_written = dn_next_pair(&pairs, &oid, &value) && write_pair(writer, oid, &value);
        if (pairs.length && writer->style == DN_READABLE)
            buffer_byte(text, '+');
    }
    if (is_written && writer->style != DN_READABLE)
        buffer_sort_pieces(text, &starts, "+", NULL);
    buffer_free(&starts);
    return is_written;
}

bool dn_join_rdns(struct span rdns,
                  bool (*write)(void *context, struct span pairs, struct buffer *text),
                  void *context, struct buffer *text)
{
    struct buffer list;
    struct span pairs;
    bool is_written = true;
    buffer_init(&list);
    while (rdns.length && (is_written = dn_next_rdn(&rdns, &pairs)))
        buffer_append(&list, span_at(&pairs, sizeof pairs));
    text->failed |= list.failed;
    for (size_t end = list.length; is_written && end; end -= sizeof pairs) {
        memcpy(&pairs, list.data + end - sizeof pairs, sizeof pairs);
        if (end < list.length)
            buffer_byte(text, ',');
        is_written = write(context, pairs, text);
    }
    buffer_free(&list);
    return is_written;
}

static bool write_name(struct span contents, bool is_rdn, enum dn_style style, struct buffer *text)
{
    struct name_writer writer;
    writer.style = style;
    writer.out = text;
    writer.unchecked = contents;
    writer.is_rdn = is_rdn;
    size_t mark = shortage_mark();
    buffer_init(&writer.scratch);
    buffer_init(&writer.prepared);
    bool is_written = is_rdn ? write_rdn(&writer, contents, text)
                             : dn_join_rdns(contents, write_rdn, &writer, text);
    buffer_free(&writer.scratch);
    buffer_free(&writer.prepared);
    return unless_shortage(is_written && !text->failed, mark, text, NULL);
}

bool dn_write(struct span rdns, enum dn_style style, struct buffer *text)
{
    return write_name(rdns, false, style, text);
}

bool dn_write_rdn(struct span pairs, enum dn_style style, struct buffer *text)
{
    return write_name(pairs, true, style, text);
}

bool dn_write_filled(struct span rdns, enum dn_style style, struct buffer *text)
{
    struct buffer filled;
    struct tlv rdn;
    buffer_init(&filled);
    while ((rdns = dn_skip_empty_rdns(rdns)).length && tlv_read(&rdns, &rdn))
        buffer_append(&filled, rdn.whole);
    text->failed |= filled.failed;
    bool is_written = rdns.length == 0 && dn_write(buffer_span(&filled), style, text);
    buffer_free(&filled);
    return is_written;
}
