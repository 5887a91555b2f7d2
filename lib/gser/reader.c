#include "gser/reader.h"

#include "base/bounds.h"
#include "base/shortage.h"
#include "ber/constraint.h"
#include "ber/oid.h"
#include "ber/text.h"
#include "gser/primitive.h"
#include "gser/variant.h"

/* A SEQUENCE or SET being read. Open types find their selectors in its finished components. */
struct frame {
    struct value value;
    size_t begin, end; /* offsets, because the output moves as it grows */
    struct frame *outer;
};

struct reader {
    struct scanner *scanner;
    const struct gser_options *options;
    struct buffer *out;
    struct frame *frame;
    bool is_trial; /* of a type: no unknown component is passed over, and no output is kept */
};

static bool read_value(struct reader *reader, const struct asn1_type *type);

/* The enclosing values as they stand now; valid until the next write. */
static const struct value *enclosing_values(struct reader *reader)
{
    for (struct frame *frame = reader->frame; frame; frame = frame->outer)
        frame->value.tlv.contents = span_slice(buffer_span(reader->out), frame->begin, frame->end);
    return reader->frame ? &reader->frame->value : NULL;
}

/* Reads a component's name, and sets `*index` to SIZE_MAX if the type does not have it. */
static bool read_name(struct scanner *scanner, const struct asn1_body *body, size_t likely,
                      size_t *index)
{
    size_t start = scanner->at;
    struct span name;
    if (!scan_identifier(scanner, &name))
        return false;
    *index = likely;
    if (likely < body->field_count &&
        span_equal(name, span_at(body->fields[likely].name, body->fields[likely].name_length)))
        return true;
    if (!asn1_find_field(body, name, index)) {
        *index = SIZE_MAX;
        return true;
    }
    const char *own_name = body->fields[*index].name;
    /* RFC 3642 and RFC 5280 spell one of DirectoryString's alternatives differently. */
    return span_is(name, own_name) || body->variant == VARIANT_CHOICE_OF_STRINGS ||
           scan_mend(scanner, start, span_of(own_name), "no synonyms");
}

static bool read_component(struct reader *reader, const struct asn1_field *field)
{
    if (read_value(reader, field->type))
        return true;
    error_within(reader->scanner->error, field->name);
    return false;
}

static bool may_skip_fields(struct scanner *scanner, const struct asn1_body *body, size_t from,
                            size_t to, size_t position)
{
    for (size_t i = from; i < to; i++)
        if (!asn1_field_may_be_absent(&body->fields[i]))
            return fail(scanner->error, position, "expected the component %s",
                        body->fields[i].name);
    return true;
}

static bool read_fields(struct reader *reader, const struct asn1_body *body)
{
    struct scanner *scanner = reader->scanner;
    size_t next = 0, index;
    bool has_item;
    if (!scan_list_begin(scanner, &has_item))
        return false;
    while (has_item) {
        size_t start = scanner->at;
        if (!read_name(scanner, body, next, &index) || !scan_space(scanner, SPACE_NEEDED))
            return false;
        if (index == SIZE_MAX) {
            if (reader->is_trial || !scan_any_value(scanner, NULL))
                return false;
        } else if (index < next) {
            return fail(scanner->error, start,
                        index + 1 == next ? "%s is given twice" : "%s must come before %s",
                        body->fields[index].name, body->fields[next - 1].name);
        } else {
            if (!may_skip_fields(scanner, body, next, index, start) ||
                !read_component(reader, &body->fields[index]))
                return false;
            reader->frame->end = reader->out->length;
            next = index + 1;
        }
        if (!scan_list_next(scanner, &has_item))
            return false;
    }
    return may_skip_fields(scanner, body, next, body->field_count, scanner->at - 1);
}

static bool read_record(struct reader *reader, const struct asn1_type *type)
{
    struct frame frame = {{type, .parent = reader->frame ? &reader->frame->value : NULL},
                          reader->out->length,
                          reader->out->length,
                          reader->frame};
    reader->frame = &frame;
    bool is_read = read_fields(reader, type->body);
    reader->frame = frame.outer;
    return is_read;
}

static bool read_members(struct reader *reader, const struct asn1_type *type)
{
    bool has_item;
    if (!scan_list_begin(reader->scanner, &has_item))
        return false;
    for (size_t number = 1; has_item; number++) {
        if (!read_value(reader, type->body->member)) {
            error_within_member(reader->scanner->error, number);
            return false;
        }
        if (!scan_list_next(reader->scanner, &has_item))
            return false;
    }
    return true;
}

static bool read_structure(struct reader *reader, const struct asn1_type *type)
{
    return asn1_is_list(type) ? read_members(reader, type) : read_record(reader, type);
}

/* Replaces the text since `start` by the strict string for the contents since `mark`. */
static OWN_FRAME bool mend_variant(struct reader *reader, const struct variant_codec *codec,
                                   size_t start, size_t mark, const char *fault)
{
    struct buffer text, strict;
    buffer_init(&text);
    buffer_init(&strict);
    bool is_mended = true;
    /* The few values that the notation cannot hold stay as they were written. */
    if (codec->write(buffer_since(reader->out, mark), GSER_ONE_LINE, &text)) {
        gser_write_string(buffer_span(&text), &strict);
        is_mended = scan_mend(reader->scanner, start, buffer_span(&strict), fault);
    } else if (reader->scanner->mended) {
        struct scanner again = {reader->scanner->text, start, .depth = 0};
        scan_any_value(&again, &strict);
        scan_mend(reader->scanner, start, buffer_span(&strict), fault);
    }
    reader->out->failed |= text.failed || strict.failed;
    buffer_free(&text);
    buffer_free(&strict);
    return is_mended;
}

static OWN_FRAME bool read_variant_string(struct reader *reader, const struct variant_codec *codec,
                                          bool *is_lenient)
{
    struct scanner *scanner = reader->scanner;
    size_t start = scanner->at;
    struct buffer scratch;
    struct span text;
    buffer_init(&scratch);
    bool is_read = scan_string(scanner, &scratch, &text);
    if (is_read && !codec->parse(text, reader->out, is_lenient, scanner->error)) {
        if (scanner->error)
            scanner->error->position =
                scan_string_position(scanner, start, scanner->error->position);
        is_read = false;
    }
    buffer_free(&scratch);
    return is_read;
}

static bool read_variant(struct reader *reader, const struct asn1_type *type,
                         const struct variant_codec *codec)
{
    struct scanner *scanner = reader->scanner;
    size_t start = scanner->at, mark = reader->out->length;
    bool is_structural = scan_peek(scanner) == '{', is_lenient = is_structural, is_read;
    if (is_structural) {
        /* The whole structure is replaced, so nothing inside it is mended. */
        struct buffer *mended = scanner->mended;
        scanner->mended = NULL;
        is_read = read_structure(reader, type);
        scanner->mended = mended;
    } else {
        is_read = read_variant_string(reader, codec, &is_lenient);
    }
    return is_read && (!is_lenient || (!scanner->mended && !scanner->is_strict) ||
                       mend_variant(reader, codec, start, mark,
                                    is_structural ? "a string for this type"
                                                  : "no older forms of this string"));
}

static OWN_FRAME size_t alternative_for_string(struct reader *reader, const struct asn1_body *body)
{
    struct scanner ahead = {reader->scanner->text, reader->scanner->at, .depth = 0};
    struct buffer scratch;
    struct span text;
    buffer_init(&scratch);
    size_t index = scan_string(&ahead, &scratch, &text) ? text_alternative(body, text) : 0;
    reader->out->failed |= scratch.failed;
    buffer_free(&scratch);
    return index;
}

static bool read_choice(struct reader *reader, const struct asn1_type *type)
{
    struct scanner *scanner = reader->scanner;
    const struct asn1_body *body = type->body;
    size_t start = scanner->at, index = SIZE_MAX;
    if (body->variant == VARIANT_CHOICE_OF_STRINGS && !is_lower(scan_peek(scanner)))
        return read_value(reader, body->fields[alternative_for_string(reader, body)].type);
    if (is_lower(scan_peek(scanner)) && !read_name(scanner, body, 0, &index))
        return false;
    if (index == SIZE_MAX)
        return fail(scanner->error, start, "expected one of %s, then a colon and its value",
                    asn1_list_names(type).text);
    return scan_colon(scanner) && read_component(reader, &body->fields[index]);
}

/* The type that a value's spelling gives away, or NULL. */
static const struct asn1_type *evident_type(struct reader *reader)
{
    struct scanner ahead = *reader->scanner;
    if (scan_peek(&ahead) == '"')
        return asn1_universal_type(ASN1_UTF8_STRING);
    struct span word = scan_word(&ahead);
    if (span_is(word, "NULL"))
        return asn1_universal_type(ASN1_NULL);
    if (span_is(word, "TRUE") || span_is(word, "FALSE"))
        return asn1_universal_type(ASN1_BOOLEAN);
    if (is_integer_number(word))
        return asn1_universal_type(ASN1_INTEGER);
    size_t mark = reader->out->length;
    bool is_oid = oid_from_text(word, false, reader->out, NULL);
    reader->out->length = mark;
    return is_oid ? asn1_universal_type(ASN1_OID) : NULL;
}

/* Can the next value be read as one of `type`? Trials do not nest, which bounds their work. */
static OWN_FRAME bool reads_as(const struct reader *reader, const struct asn1_type *type)
{
    struct scanner ahead = {reader->scanner->text, reader->scanner->at, reader->scanner->depth,
                            .error = NULL};
    struct gser_options options = {.ignores_constraints = true,
                                   .library = reader->options->library};
    struct reader trial = {&ahead, &options, reader->out, reader->frame, true};
    size_t mark = reader->out->length;
    bool is_read = read_value(&trial, type);
    reader->out->length = mark;
    return is_read;
}

/* The value has the first of the listed types that it can be read as. */
static OWN_FRAME bool read_listed(struct reader *reader, const struct asn1_type *open)
{
    struct scanner *scanner = reader->scanner;
    const struct asn1_row *row = open->table->rows, *end = row + open->table->row_count;
    size_t start = scanner->at, mark = reader->out->length;
    struct value value = {.type = open};
    if (reader->is_trial)
        return scan_any_value(scanner, NULL);
    while (row < end && !reads_as(reader, row->type))
        row++;
    if (row == end)
        return fail(scanner->error, start, "expected a value of a type that its constraint lists");
    if (!read_value(reader, row->type))
        return false;
    return (tlv_read_only(buffer_since(reader->out, mark), &value.tlv) &&
            value_decided_type(&value) == row->type) ||
           fail(scanner->error, start,
                "in BER this %s could not be told from a type that is listed before it",
                asn1_type_name(row->type));
}

static bool read_open(struct reader *reader, const struct asn1_type *open)
{
    if (reader->out->failed)
        return false;
    if (asn1_lists_types(open))
        return read_listed(reader, open);
    const struct asn1_type *type =
        value_decided_type(&(struct value){open, .parent = enclosing_values(reader)});
    /* As in a name's string form, an attribute's string need not keep to its type. */
    bool is_free_text = type && open->table->holds_attributes && asn1_is_string(type) &&
                        !type->wrappers && scan_peek(reader->scanner) == '"';
    if (is_free_text) {
        struct scanner ahead = {reader->scanner->text, reader->scanner->at, .depth = 0};
        size_t mark = reader->out->length;
        enum asn1_kind kind = type->kind == ASN1_CHOICE ? ASN1_PRINTABLE_STRING : type->kind;
        type = asn1_universal_type(kind);
        if (!gser_read_primitive(&ahead, type, NULL, reader->out))
            type = NULL;
        reader->out->length = mark;
    }
    if (!type)
        type = evident_type(reader);
    if (type)
        return read_value(reader, type);
    size_t mark = tlv_begin(reader->out, TAG_UNTYPED_GSER, false);
    bool is_read = scan_any_value(reader->scanner, reader->out);
    tlv_end(reader->out, mark);
    return is_read;
}

static bool read_unwrapped(struct reader *reader, const struct asn1_type *type)
{
    if (type->kind == ASN1_CHOICE)
        return read_choice(reader, type);
    if (type->kind == ASN1_OPEN)
        return read_open(reader, type);
    bool is_constructed = asn1_is_record(type) || asn1_is_list(type), is_read;
    const struct variant_codec *codec = is_constructed ? variant_codec_of(type) : NULL;
    size_t mark = tlv_begin(reader->out, type->tag, is_constructed);
    if (codec)
        is_read = read_variant(reader, type, codec);
    else if (is_constructed)
        is_read = read_structure(reader, type);
    else
        is_read = gser_read_primitive(reader->scanner, type, reader->options->library, reader->out);
    tlv_end(reader->out, mark);
    return is_read;
}

static bool read_value(struct reader *reader, const struct asn1_type *type)
{
    struct scanner *scanner = reader->scanner;
    struct buffer *out = reader->out;
    size_t start = scanner->at, mark = out->length;
    if (!scan_enter(scanner))
        return false;
    bool is_read = read_unwrapped(reader, type);
    if (out->failed)
        is_read = fail_memory(scanner->error);
    if (is_read && !reader->options->ignores_constraints && type_has_constraints(type)) {
        struct value value = {type, .parent = enclosing_values(reader)};
        is_read = tlv_read_only(buffer_since(out, mark), &value.tlv) &&
                  constraints_check(&value, scanner->depth, start, scanner->error);
    }
    scanner->depth--;
    if (is_read && type->wrappers)
        tlv_wrap(out, mark, type->wrappers);
    return is_read && (!out->failed || fail_memory(scanner->error));
}

bool gser_read_next(struct scanner *scanner, const struct asn1_type *type,
                    const struct gser_options *options, struct buffer *ber)
{
    struct reader reader = {scanner, options, ber, NULL, false};
    size_t mark = shortage_mark();
    return unless_shortage(read_value(&reader, type), mark, ber, scanner->error);
}

bool gser_read_normal(const struct asn1_type *type, struct span normal, struct buffer *ber,
                      struct error *error)
{
    struct scanner scanner = {normal, .error = error};
    return gser_read_next(&scanner, type, &(struct gser_options){.ignores_constraints = true}, ber);
}

bool gser_read(const struct asn1_type *type, struct span text, const struct gser_options *options,
               struct buffer *ber, struct error *error)
{
    static const struct gser_options defaults;
    if (!options)
        options = &defaults;
    if (text.length > LIMIT_VALUE_BYTES)
        return fail(error, LIMIT_VALUE_BYTES, "a value is limited to %d MiB",
                    LIMIT_VALUE_BYTES >> 20);
    struct scanner scanner = {text, .error = error, .is_strict = options->is_strict,
                              .mended = options->mended};
    return scan_space(&scanner, SPACE_NONE) && gser_read_next(&scanner, type, options, ber) &&
           scan_end(&scanner);
}
