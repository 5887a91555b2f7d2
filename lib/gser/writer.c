#include "gser/writer.h"

#include "base/bounds.h"
#include "base/prepare.h"
#include "base/shortage.h"
#include "ber/instant.h"
#include "ber/text.h"
#include "gser/primitive.h"
#include "gser/variant.h"

struct writer {
    enum gser_style style;
    struct buffer *out;
    struct span input; /* for positions */
    struct error *error;
    size_t depth, indent;
    bool has_unknown;
    /* For gser_write_as_found. Only the first odd part is described. */
    bool is_tolerant, is_too_deep;
    size_t odd_count;
    struct error *first_odd;
};

static bool write_value(struct writer *writer, const struct value *value);

static void write_hexadecimal(struct span bytes, struct buffer *out)
{
    buffer_byte(out, '\'');
    buffer_hex(out, bytes);
    buffer_text(out, "'H");
}

static bool malformed(const struct writer *writer, const uint8_t *place,
                      const struct asn1_type *type)
{
    return fail(writer->error, span_offset_of(writer->input, place), "expected the BER of %s",
                asn1_type_name(type));
}

/* After a fault: if the writer tolerates it, these bytes replace all since `start`. */
static bool write_odd(struct writer *writer, size_t start, struct span bytes)
{
    if (!writer->is_tolerant || writer->is_too_deep || writer->out->failed)
        return false;
    writer->odd_count++;
    writer->error = NULL;
    writer->out->length = start;
    write_hexadecimal(bytes, writer->out);
    return true;
}

/* The error to add the enclosing component to, after writing one that began at this count. */
static struct error *fault_since(const struct writer *writer, size_t odd_count, bool is_written)
{
    if (!is_written)
        return writer->error;
    return odd_count == 0 && writer->odd_count ? writer->first_odd : NULL;
}

/* A well-formed number can be too large to write. */
static bool unwritable(const struct writer *writer, const struct value *value)
{
    enum asn1_kind kind = value->type->kind;
    if (kind == ASN1_BIT_STRING || kind == ASN1_OCTET_STRING ||
        value->tlv.contents.length < LIMIT_INTEGER_DIGITS / 3)
        return malformed(writer, value->tlv.whole.data, value->type);
    return fail(writer->error, span_offset_of(writer->input, value->tlv.whole.data),
                "a number is limited to %d digits", LIMIT_INTEGER_DIGITS);
}

void gser_write_string(struct span utf8, struct buffer *text)
{
    buffer_byte(text, '"');
    for (const uint8_t *mark; utf8.length && (mark = memchr(utf8.data, '"', utf8.length));) {
        size_t through = (size_t)(mark - utf8.data) + 1;
        buffer_append(text, span_slice(utf8, 0, through));
        buffer_byte(text, '"');
        utf8 = span_from(utf8, through);
    }
    buffer_append(text, utf8);
    buffer_byte(text, '"');
}

/* The table of RFC 3687, 6.4. */
static enum preparation directory_preparation(const struct asn1_type *type)
{
    if (type->is_telephone_number)
        return PREPARE_TELEPHONE;
    if (type->kind == ASN1_NUMERIC_STRING)
        return PREPARE_NUMERIC;
    return asn1_is_string(type) ? PREPARE_CASE_IGNORE : PREPARE_NOTHING;
}

static OWN_FRAME bool write_text(struct writer *writer, const struct value *value)
{
    const struct asn1_type *type = value->type;
    struct buffer scratch, prepared;
    struct span text;
    buffer_init(&scratch);
    buffer_init(&prepared);
    bool is_read =
        value_text(value, &scratch, &text) &&
        (!asn1_is_time_kind(type->kind) || instant_normalize(type->kind, text, &prepared));
    if (!is_read) {
        malformed(writer, value->tlv.whole.data, type);
    } else if (writer->style != GSER_DIRECTORY) {
        gser_write_string(text, writer->out);
    } else if (asn1_is_time_kind(type->kind) ||
               prepare_string(text, directory_preparation(type), ROLE_WHOLE, &prepared)) {
        gser_write_string(buffer_span(&prepared), writer->out);
    } else {
        is_read = fail(writer->error, span_offset_of(writer->input, value->tlv.whole.data),
                       "expected a string without the characters that RFC 4518 prohibits");
    }
    writer->out->failed |= scratch.failed || prepared.failed;
    buffer_free(&scratch);
    buffer_free(&prepared);
    return is_read;
}

static void write_gap(struct writer *writer)
{
    buffer_byte(writer->out, writer->style == GSER_INDENTED ? '\n' : ' ');
    for (size_t i = 0; writer->style == GSER_INDENTED && i < writer->indent; i++)
        buffer_text(writer->out, "  ");
}

static void begin_item(struct writer *writer, size_t count)
{
    if (count)
        buffer_byte(writer->out, ',');
    write_gap(writer);
}

/* Sets `*is_omitted` for a DEFAULT value in a normal form. */
static bool write_field(struct writer *writer, const struct asn1_field *field,
                        const struct value *component, bool *is_omitted)
{
    buffer_append(writer->out, span_at(field->name, field->name_length));
    buffer_byte(writer->out, ' ');
    size_t start = writer->out->length;
    if (!write_value(writer, component))
        return false;
    *is_omitted = false;
    if (!field->default_value || !gser_style_is_normal(writer->style))
        return true;
    struct span fallback = field->default_value->forms[writer->style];
    *is_omitted = span_equal(buffer_since(writer->out, start), fallback);
    /* Only while a library is loaded can a DEFAULT be without its normal forms. */
    return fallback.data || fail(writer->error, 0, "this DEFAULT value is defined through itself");
}

/* After a fault: bytes that are no component go under a name that GSER's readers pass over. */
static bool write_unreadable(struct writer *writer, struct span bytes, size_t *count)
{
    begin_item(writer, (*count)++);
    buffer_text(writer->out, "unreadable ");
    return write_odd(writer, writer->out->length, bytes);
}

static bool write_fields(struct writer *writer, const struct value *record, size_t *count)
{
    const struct asn1_body *body = record->type->body;
    struct field_walk walk = value_walk_fields(record);
    for (size_t i = 0; i < body->field_count; i++) {
        struct span rest = walk.rest;
        size_t start = writer->out->length, odd_count = writer->odd_count;
        struct value component;
        bool is_omitted = false, is_written;
        enum found found = field_walk_next(&walk, &component);
        if (found == ABSENT)
            continue;
        if (found == FOUND) {
            begin_item(writer, *count);
            is_written = write_field(writer, &body->fields[i], &component, &is_omitted);
        } else {
            /* A whole value that lacks a component is of another type, not partly odd. */
            is_written = malformed(writer, rest.data, body->fields[i].type) ||
                         (writer->depth > 1 && write_unreadable(writer, rest, count));
        }
        error_within(fault_since(writer, odd_count, is_written), body->fields[i].name);
        if (!is_written || found != FOUND)
            return is_written;
        if (is_omitted)
            writer->out->length = start;
        else
            ++*count;
    }
    return field_walk_is_complete(&walk) ||
           malformed(writer, record->tlv.whole.data, record->type) ||
           write_unreadable(writer, walk.rest, count);
}

static bool write_member(struct writer *writer, const struct selector_memo *memo, struct span *rest)
{
    struct span bytes = *rest;
    struct value member;
    if (selector_memo_next(memo, rest, &member))
        return write_value(writer, &member);
    /* Past an element that has no length, no other can be found. */
    if (rest->length == bytes.length)
        rest->length = 0;
    bytes.length -= rest->length;
    return malformed(writer, bytes.data, memo->link.parent->type->body->member) ||
           write_odd(writer, writer->out->length, bytes);
}

static OWN_FRAME bool write_members(struct writer *writer, const struct value *list, size_t *count)
{
    bool is_sorted = list->type->kind == ASN1_SET_OF && gser_style_is_normal(writer->style);
    bool is_written = true;
    struct buffer starts;
    struct selector_memo memo;
    buffer_init(&starts);
    selector_memo_begin(&memo, list);
    for (struct span rest = list->tlv.contents; is_written && rest.length;) {
        size_t odd_count = writer->odd_count;
        if (!is_sorted || *count == 0)
            begin_item(writer, *count);
        if (is_sorted)
            buffer_mark_piece(writer->out, &starts);
        is_written = write_member(writer, &memo, &rest);
        error_within_member(fault_since(writer, odd_count, is_written), ++*count);
    }
    if (is_written)
        buffer_sort_pieces(writer->out, &starts, ", ", NULL);
    buffer_free(&starts);
    return is_written;
}

/* False if the notation cannot hold the value, which is then written as a structure. */
static OWN_FRAME bool write_variant(struct writer *writer, const struct value *value)
{
    const struct variant_codec *codec = variant_codec_of(value->type);
    if (!codec)
        return false;
    struct buffer text;
    buffer_init(&text);
    bool is_written = codec->write(value->tlv.contents, writer->style, &text);
    if (is_written)
        gser_write_string(buffer_span(&text), writer->out);
    writer->out->failed |= text.failed;
    buffer_free(&text);
    return is_written;
}

static bool write_structure(struct writer *writer, const struct value *value)
{
    size_t count = 0;
    buffer_byte(writer->out, '{');
    writer->indent++;
    bool is_written = asn1_is_list(value->type) ? write_members(writer, value, &count)
                                                : write_fields(writer, value, &count);
    writer->indent--;
    if (count)
        write_gap(writer);
    buffer_text(writer->out, count ? "}" : " }");
    return is_written;
}

/* True if a reader would pick this alternative anyway, or would refuse it by name. */
static OWN_FRAME bool reads_back_bare(const struct value *choice, size_t index)
{
    const struct asn1_body *body = choice->type->body;
    struct buffer scratch;
    struct span text;
    buffer_init(&scratch);
    bool is_bare = !value_text(choice, &scratch, &text) ||
                   !text_fits(body->fields[index].type->kind, text) ||
                   text_alternative(body, text) == index;
    buffer_free(&scratch);
    return is_bare;
}

static bool write_choice(struct writer *writer, const struct value *choice)
{
    struct value alternative;
    size_t index;
    enum found found = value_alternative(choice, &index, &alternative);
    if (asn1_is_string(choice->type) &&
        (found != FOUND || gser_style_is_normal(writer->style) || reads_back_bare(choice, index)))
        return write_text(writer, choice);
    if (found != FOUND)
        return malformed(writer, choice->tlv.whole.data, choice->type);
    const char *name = choice->type->body->fields[index].name;
    buffer_text(writer->out, name);
    buffer_byte(writer->out, ':');
    size_t odd_count = writer->odd_count;
    bool is_written = write_value(writer, &alternative);
    error_within(fault_since(writer, odd_count, is_written), name);
    return is_written;
}

/* Stored BER could imitate the tag, so the text is checked before it is passed on. */
static bool write_untyped_gser(struct writer *writer, struct span text)
{
    struct scanner scanner = {text, .depth = writer->depth - 1};
    size_t start = writer->out->length;
    if (scan_any_value(&scanner, writer->out) && scan_end(&scanner))
        return true;
    writer->out->length = start;
    return false;
}

/* Only these five types can be told again from their GSER alone. */
static bool is_evident(uint32_t tag)
{
    return tag == ASN1_NULL || tag == ASN1_BOOLEAN || tag == ASN1_INTEGER || tag == ASN1_OID ||
           tag == ASN1_UTF8_STRING;
}

static bool write_open(struct writer *writer, const struct value *open)
{
    const struct asn1_type *type = value_decided_type(open);
    struct value inner;
    if (!type && is_evident(open->tlv.tag))
        type = asn1_universal_type(open->tlv.tag);
    if (type)
        return value_inside_open(open, type, &inner)
                   ? write_value(writer, &inner)
                   : malformed(writer, open->tlv.whole.data, type);
    writer->has_unknown = true;
    if (open->tlv.tag != TAG_UNTYPED_GSER || !write_untyped_gser(writer, open->tlv.contents))
        write_hexadecimal(open->tlv.whole, writer->out);
    return true;
}

static bool write_value(struct writer *writer, const struct value *value)
{
    const struct asn1_type *type = value->type;
    size_t start = writer->out->length;
    writer->is_too_deep = writer->depth == LIMIT_NESTING;
    if (writer->is_too_deep)
        return fail(writer->error, span_offset_of(writer->input, value->tlv.whole.data),
                    "nested deeper than %d levels", LIMIT_NESTING);
    writer->depth++;
    bool is_written;
    if (asn1_is_record(type) || asn1_is_list(type))
        is_written = write_variant(writer, value) || write_structure(writer, value);
    else if (type->kind == ASN1_CHOICE)
        is_written = write_choice(writer, value);
    else if (type->kind == ASN1_OPEN)
        is_written = write_open(writer, value);
    else if (asn1_is_text_kind(type->kind))
        is_written = write_text(writer, value);
    else
        is_written =
            gser_write_primitive(value, writer->style, writer->out) || unwritable(writer, value);
    writer->depth--;
    is_written = is_written || (writer->depth && write_odd(writer, start, value->tlv.whole));
    return writer->out->failed ? fail_memory(writer->error) : is_written;
}

bool gser_write_noting_unknown(const struct value *value, enum gser_style style,
                               struct buffer *text, bool *has_unknown, struct error *error)
{
    struct writer writer = {style, text, value->tlv.whole, error, .depth = 0};
    size_t mark = shortage_mark();
    bool is_written = write_value(&writer, value);
    *has_unknown = writer.has_unknown;
    return unless_shortage(is_written, mark, text, error);
}

bool gser_write_as_found(const struct value *value, enum gser_style style, struct buffer *text,
                         size_t *odd_count, struct error *error)
{
    struct writer writer = {
        style, text, value->tlv.whole, error, .is_tolerant = true, .first_odd = error};
    size_t mark = shortage_mark();
    bool is_written = write_value(&writer, value);
    *odd_count = writer.odd_count;
    return text->failed ? fail_memory(error) : unless_shortage(is_written, mark, text, error);
}

bool gser_write(const struct value *value, enum gser_style style, struct buffer *text,
                struct error *error)
{
    bool has_unknown;
    return gser_write_noting_unknown(value, style, text, &has_unknown, error);
}
