#include "tools/input/ldif_entries.h"

#include "tools/input/file.h"
#include "tools/input/file_url.h"
#include "tools/input/ldif.h"
#include "tools/output/output.h"

/* Adds what a URL stands for. LDIF from a stranger could name any file, hence the option. */
static struct input_value *add_from_url(struct source *source, struct span url)
{
    if (!(source->invocation->options & OPTION_FILE_URLS))
        return source_add_fault(source, "values given by URL are not fetched; --file-urls reads "
                                        "those in files");
    struct buffer bytes;
    struct error error;
    buffer_init(&bytes);
    struct input_value *value =
        file_url_read(url, &bytes, &error)
            ? source_add(source, INPUT_ATTRIBUTE, keep(&source->arena, &bytes))
            : source_add_fault(source, error.message);
    buffer_free(&bytes);
    return value;
}

/* Active Directory fills the attributes that a CA's entry must have with one zero byte. */
static bool is_placeholder(const struct ldif_line *line, struct span bytes)
{
    const struct syntax *syntax =
        span_equal(bytes, span_at("", 1)) ? standard_syntax(line->attribute) : NULL;
    return syntax && syntax->encoding == ENCODING_BER;
}

/* Adds the value of a line, and after it any that it holds. */
static void add_line(struct source *source, const struct ldif_line *line)
{
    const char *named = source->invocation->attribute;
    size_t index = source->count;
    struct input_value *value = line->is_url
                                    ? add_from_url(source, trimmed(span_from(line->value, 1)))
                                    : source_add(source, INPUT_ATTRIBUTE, line->value);
    if (value->form == INPUT_FAULT)
        return;
    if (is_placeholder(line, value->bytes))
        value->form = INPUT_PLACEHOLDER;
    /* Each PKCS #12 has a password of its own, so userPKCS12 is read only if it is named. */
    bool may_hold = named ? is_same_attribute(without_options(span_of(named)), line->attribute)
                          : holds_pkcs7(line->attribute);
    if (may_hold && !standard_syntax(line->attribute) && source_unpack(source, value->bytes))
        source->values[index].is_container = true;
    for (size_t i = index + 1; i < source->count; i++)
        source->values[i].is_contained = true;
}

/* Visits a record. Those without a DN are ldapsearch's results and references. */
static void visit_record(struct source *source, const struct ldif_record *record)
{
    if (record->count == 0 || !span_is_ignoring_case(record->lines[0].attribute, "dn"))
        return;
    struct buffer label;
    buffer_init(&label);
    append_escaped(&label, record->lines[0].value, "");
    for (const struct ldif_line *line = record->lines + 1; line < record->lines + record->count;
         line++) {
        size_t index = source->count;
        for (add_line(source, line); index < source->count; index++) {
            struct input_value *value = &source->values[index];
            value->attribute = line->attribute;
            value->label = buffer_string(&label);
            value->file_text = source->text;
            value->position = line->position;
        }
    }
    source_visit(source,
                 &(struct entry){buffer_string(&label), true, source->values, source->count});
    buffer_free(&label);
}

void ldif_entries_visit(struct source *source)
{
    for (size_t at = 0; at < source->text.length;) {
        struct ldif_record record;
        struct error error;
        if (ldif_read(source->text, &at, &source->arena, &record, &error))
            visit_record(source, &record);
        else
            source_report(source, &error);
        arena_free(&source->arena);
        source->arena = (struct arena){.limit = SIZE_MAX / 2};
        source->values = NULL;
        source->count = 0;
    }
}
