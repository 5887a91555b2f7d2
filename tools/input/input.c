#include "tools/input/input.h"

#include "gser/scanner.h"
#include "tools/input/base64.h"
#include "tools/input/file.h"
#include "tools/input/hex_dump.h"
#include "tools/input/ldif.h"
#include "tools/input/ldif_entries.h"
#include "tools/input/pem.h"
#include "tools/input/pkcs7.h"
#include "tools/output/output.h"

/* Moves past empty lines and # comments. */
static struct span skip_comments(struct span text)
{
    while (text = trimmed(text), span_byte(text, 0) == '#')
        take_line(&text);
    return text;
}

/* The length of the GSER value that the text begins with, if a line ends after it; else 0. */
static size_t gser_length(struct span text)
{
    struct scanner scanner = {.text = text};
    if (!scan_any_value(&scanner, NULL))
        return 0;
    struct span rest = span_from(text, scanner.at);
    return trimmed(take_line(&rest)).length ? 0 : scanner.at;
}

/* Adds each GSER value. After a fault in the grammar, the rest counts as one. */
static void split_gser(struct source *source)
{
    for (struct span rest = skip_comments(source->text); rest.length;) {
        size_t length = gser_length(rest);
        if (length == 0)
            length = rest.length;
        source_add(source, INPUT_GSER, span_slice(rest, 0, length))->file_text = source->text;
        rest = skip_comments(span_from(rest, length));
    }
}

/* Is a block with this label to be read? Bundles hold keys and more beside certificates. */
static bool is_wanted_block(const struct source *source, struct span label)
{
    const struct asn1_type *chosen = source->invocation->types.type, *type = pem_type(label);
    if (pem_is_container(label) && (!chosen || is_contained_type(chosen)))
        return true;
    if (chosen ? chosen == type || !pem_label(chosen) : type != NULL)
        return true;
    print_message("%s: skipped a block labelled %s", source->label, quote(label).text);
    return false;
}

/* Adds the values of one PEM block. */
static void add_block(struct source *source, const struct pem_block *block)
{
    struct buffer bytes;
    struct error error;
    struct tlv first;
    buffer_init(&bytes);
    if (pem_decode(block, &bytes, &error)) {
        struct span ber = keep(&source->arena, &bytes), rest = ber;
        /* OpenSSL's trust settings follow the certificate. */
        if (span_is(block->label, "TRUSTED CERTIFICATE") && tlv_read(&rest, &first))
            ber = first.whole;
        source_add_ber(source, ber, source->invocation->types.type ? NULL : pem_type(block->label));
    } else {
        error_shift(&error, span_offset_of(source->text, block->base64.data));
        source_report(source, &error);
    }
    buffer_free(&bytes);
}

/* Adds the values of all PEM blocks, whatever text lies around them. */
static void split_pem(struct source *source)
{
    struct pem_block block;
    struct error error;
    for (size_t at = 0; (at = pem_find(source->text, at)) < source->text.length;) {
        if (!pem_read(source->text, &at, &block, &error))
            source_report(source, &error);
        else if (is_wanted_block(source, block.label))
            add_block(source, &block);
    }
}

/* Adds the values of bare base64; false if the text is something else. */
static bool split_base64(struct source *source)
{
    struct span text = skip_comments(source->text);
    struct buffer bytes;
    struct error error;
    buffer_init(&bytes);
    bool is_decoded = base64_decode(text, &bytes, &error);
    /* The encoding of any SEQUENCE begins with M, and no GSER does but MINUS-INFINITY. */
    bool is_base64 =
        (span_byte(text, 0) == 'M' && span_byte(text, 2) != 'N') ||
        (is_decoded && looks_like_ber(contents_of(&bytes), &source->invocation->types));
    if (is_base64 && is_decoded) {
        source_add_ber(source, keep(&source->arena, &bytes), NULL);
    } else if (is_base64) {
        error_shift(&error, span_offset_of(source->text, text.data));
        source_report(source, &error);
    }
    buffer_free(&bytes);
    return is_base64;
}

/* Adds the values of a hex dump; false if the text is something else. */
static bool split_hex(struct source *source)
{
    const struct asn1_type *chosen = source->invocation->types.type;
    struct span text = skip_comments(source->text);
    struct buffer bytes;
    struct error error;
    /* Digits are the GSER of a number, an OID or an identifier. */
    if (chosen && !asn1_is_record(chosen) && !asn1_is_list(chosen) && chosen->kind != ASN1_CHOICE)
        return false;
    buffer_init(&bytes);
    bool is_read = hex_dump_read(text, &bytes, &error);
    bool is_hex = looks_like_ber(contents_of(&bytes), &source->invocation->types);
    if (is_hex && is_read) {
        source_add_ber(source, keep(&source->arena, &bytes), NULL);
    } else if (is_hex) {
        error_shift(&error, span_offset_of(source->text, text.data));
        source_report(source, &error);
    }
    buffer_free(&bytes);
    return is_hex;
}

/* Visits each waiting value as an entry of its own. */
static void visit_values(struct source *source)
{
    struct buffer label;
    buffer_init(&label);
    for (size_t i = 0; i < source->count; i++) {
        label.length = 0;
        append_escaped(&label, span_of(source->label), "");
        if (source->count > 1) {
            buffer_byte(&label, '#');
            buffer_number(&label, (int64_t)i + 1);
        }
        source->values[i].label = buffer_string(&label);
        source_visit(source,
                     &(struct entry){source->values[i].label, false, &source->values[i], 1});
    }
    buffer_free(&label);
    if (source->count == 0 && source->status == STATUS_OK) {
        print_message("%s: there is no value to read in this file", source->label);
        source->status = STATUS_NO;
    }
}

/* A GSER string may quote a PEM block. So may a JSON string, which is that unless it is asked for
 * as a value of some other type. */
static bool is_pem(const struct source *source)
{
    const struct asn1_type *chosen = source->invocation->types.type;
    struct span start = skip_comments(source->text);
    const char *gser_starts = chosen && !pem_label(chosen) ? "{\"" : "{";
    return !(is_one_of(span_byte(start, 0), gser_starts) && gser_length(start)) &&
           pem_find(source->text, 0) < source->text.length;
}

/* Tells the form of a text and reads it. */
static void read_text(struct source *source)
{
    if (ldif_is_recognized(source->text)) {
        ldif_entries_visit(source);
        return;
    }
    if (is_pem(source))
        split_pem(source);
    else if (!split_base64(source) && !split_hex(source))
        split_gser(source);
    visit_values(source);
}

/* Visits the entries of one file. */
static enum status read_file(struct source source, const char *path)
{
    struct buffer bytes;
    buffer_init(&bytes);
    source.label = file_label(path);
    source.arena.limit = SIZE_MAX / 2;
    if (!file_read(path, &bytes)) {
        source.status = STATUS_USAGE;
    } else if (looks_like_ber(buffer_span(&bytes), &source.invocation->types)) {
        source_add_ber(&source, buffer_span(&bytes), NULL);
        visit_values(&source);
    } else if (file_decode_text(path, &bytes)) {
        source.text = buffer_span(&bytes);
        read_text(&source);
    } else {
        source.status = STATUS_NO;
    }
    arena_free(&source.arena);
    buffer_free(&bytes);
    return source.status;
}

/* Reads the first line of the file. */
static bool read_password(const char *path, struct buffer *text, struct span *password)
{
    if (!file_read(path, text) || !file_decode_text(path, text))
        return false;
    struct span rest = contents_of(text);
    text->length = take_line(&rest).length;
    *password = span_of(buffer_string(text));
    return true;
}

/* Visits the entries of all files. `blank` is what they have in common. */
static enum status read_files(const struct source *blank)
{
    const struct invocation *invocation = blank->invocation;
    enum status status = invocation->operand_count ? STATUS_OK : read_file(*blank, "-");
    for (size_t i = 0; i < invocation->operand_count; i++)
        status = worse_status(status, read_file(*blank, invocation->operands[i]));
    return status;
}

enum status input_each_entry(const struct invocation *invocation, entry_visitor *visit,
                             void *context)
{
    struct source blank = {.invocation = invocation, .visit = visit, .context = context};
    struct buffer password;
    buffer_init(&password);
    bool is_ready = !invocation->password_file ||
                    read_password(invocation->password_file, &password, &blank.password);
    enum status status = is_ready ? read_files(&blank) : STATUS_USAGE;
    buffer_free(&password);
    return status;
}

bool input_is_wanted(const struct invocation *invocation, const struct input_value *input)
{
    if (input->is_container || input->form == INPUT_PLACEHOLDER)
        return false;
    if (!input->attribute.data || input->is_contained)
        return true;
    if (invocation->attribute)
        return is_same_attribute(without_options(span_of(invocation->attribute)), input->attribute);
    const struct syntax *syntax = standard_syntax(input->attribute);
    const struct asn1_type *chosen = invocation->types.type;
    return syntax && (chosen ? chosen == syntax->type : syntax->encoding == ENCODING_BER);
}

struct value_walk {
    const struct invocation *invocation;
    value_visitor *visit;
    void *context;
    bool has_value;
};

/* Opens and visits the wanted values of an entry. */
static enum status visit_wanted(const struct entry *entry, void *context)
{
    struct value_walk *walk = context;
    enum status status = STATUS_OK;
    for (const struct input_value *input = entry->values; input < entry->values + entry->count;
         input++) {
        if (!input_is_wanted(walk->invocation, input))
            continue;
        struct buffer scratch;
        struct value value;
        buffer_init(&scratch);
        walk->has_value = true;
        enum status result = input_value_open(walk->invocation, input, &scratch, &value);
        if (result == STATUS_OK)
            result = walk->visit(input, &value, walk->context);
        status = worse_status(status, result);
        buffer_free(&scratch);
    }
    return status;
}

enum status input_each_value(const struct invocation *invocation, value_visitor *visit,
                             void *context)
{
    struct value_walk walk = {invocation, visit, context, false};
    enum status status = input_each_entry(invocation, visit_wanted, &walk);
    if (status != STATUS_OK || walk.has_value)
        return status;
    if (invocation->attribute)
        print_message("no entry has a value of the attribute %s", invocation->attribute);
    else
        print_message("no entry has a %s; name the attribute to read with --attribute",
                      invocation->type_name ? "standard attribute of this type"
                                            : "certificate or CRL");
    return STATUS_NO;
}
