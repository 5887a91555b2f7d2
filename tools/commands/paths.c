/* gser paths: lists every component reference in a value. */
#include "base/bounds.h"
#include "base/utf8.h"
#include "tools/input/input.h"
#include "tools/output/component.h"
#include "tools/output/output.h"

enum {
    SHOWN_ON_A_TERMINAL = 100 /* bytes of a value */
};

struct listing {
    bool has_positions, is_terminal;
    const struct input_value *input;
    struct buffer reference;
    size_t depth, value_count;
    enum status status;
};

static void list_value(struct listing *listing, const struct value *value);

/* Appends the usual rule for each kind of test, and those made for this very type. */
static void write_rules(const struct asn1_type *type, struct buffer *text)
{
    const struct rule *rule;
    for (size_t i = 0; (rule = rule_at(i)); i++) {
        bool is_usual = rule->test <= TEST_SUBSTRINGS && rule == usual_rule(type, rule->test);
        if (!is_usual && !(rule->test == TEST_OWN && rule->applies(type)))
            continue;
        buffer_text(text, text->length ? " " : "");
        buffer_text(text, rule->name);
    }
    buffer_text(text, text->length ? "" : "presentMatch");
}

/* Prints the present reference with a value of `type`. */
static void print_row(const struct listing *listing, const struct asn1_type *type,
                      struct span value)
{
    bool is_cut = listing->is_terminal && value.length > SHOWN_ON_A_TERMINAL;
    struct buffer rules;
    buffer_init(&rules);
    write_rules(type, &rules);
    if (is_cut)
        value.length = utf8_valid_length(span_slice(value, 0, SHOWN_ON_A_TERMINAL));
    print_escaped(stdout,
                  listing->reference.length ? contents_of(&listing->reference) : span_of("."));
    fputs(listing->is_terminal ? "\n    " : "\t", stdout);
    print_escaped(stdout, value);
    printf(listing->is_terminal ? "%s  (%s)\n" : "%s\t%s\n", is_cut ? "..." : "",
           buffer_string(&rules));
    buffer_free(&rules);
}

/* Notes that the component at the present reference cannot be read. */
static void report_malformed(struct listing *listing)
{
    print_message("%s: %s is malformed", listing->input->label,
                  listing->reference.length ? buffer_string(&listing->reference) : "the value");
    listing->status = STATUS_NO;
}

/* Lengthens the reference, and returns the length to go back to. */
static size_t enter(struct listing *listing, const char *id)
{
    size_t mark = listing->reference.length;
    buffer_text(&listing->reference, mark ? "." : "");
    buffer_text(&listing->reference, id);
    return mark;
}

/* Lists a component one step further on, if it was found. */
static void list_step(struct listing *listing, const char *id, enum found found,
                      const struct value *component)
{
    size_t mark = enter(listing, id);
    if (found == FOUND)
        list_value(listing, component);
    else if (found == MALFORMED)
        report_malformed(listing);
    listing->reference.length = mark;
}

/* Lists the count and the members of a SEQUENCE OF or SET OF. */
static void list_members(struct listing *listing, const struct value *list)
{
    char number[24];
    size_t count;
    if (!tlv_count(list->tlv.contents, &count)) {
        report_malformed(listing);
        return;
    }
    size_t mark = enter(listing, "0");
    snprintf(number, sizeof number, "%zu", count);
    print_row(listing, asn1_universal_type(ASN1_INTEGER), span_of(number));
    listing->reference.length = mark;
    struct span rest = list->tlv.contents;
    for (size_t i = 1; i <= count; i++) {
        struct value member;
        snprintf(number, sizeof number, "%zu", i);
        list_step(listing, listing->has_positions ? number : "*",
                  value_next_member(list, &rest, &member) ? FOUND : MALFORMED, &member);
    }
}

/* Lists what an open type holds, behind the select that names its type; false if none does. */
static bool list_selected(struct listing *listing, const struct value *open)
{
    const struct asn1_type *type = value_decided_type(open);
    struct value selector, inner;
    struct buffer id;
    if (!type)
        return false;
    buffer_init(&id);
    for (size_t i = 0; i < open->type->table->selector_count; i++) {
        buffer_byte(&id, i ? ',' : '(');
        if (value_selector(open, &open->type->table->selectors[i], &selector) == FOUND)
            write_selector(&selector, &id);
    }
    buffer_byte(&id, ')');
    list_step(listing, buffer_string(&id),
              value_inside_open(open, type, &inner) ? FOUND : MALFORMED, &inner);
    buffer_free(&id);
    return true;
}

/* Lists what a string with CONTAINING holds, if its type is known. */
static void list_content(struct listing *listing, const struct value *string)
{
    struct value contained = {string->type->body->member, .parent = string};
    struct buffer scratch;
    if (contained.type->kind == ASN1_OPEN && !value_decided_type(&contained))
        return;
    buffer_init(&scratch);
    list_step(listing, "content", value_contained(string, &scratch, &contained) ? FOUND : MALFORMED,
              &contained);
    buffer_free(&scratch);
}

/* Is the value shown whole, or only through the rows of its components? */
static bool is_shown_whole(const struct asn1_type *type)
{
    return asn1_variant(type) != VARIANT_NONE || asn1_is_time(type) || asn1_is_name(type) ||
           !(asn1_is_record(type) || asn1_is_list(type) || type->kind == ASN1_CHOICE);
}

/* Prints a value's own row. */
static void print_value(struct listing *listing, const struct value *value)
{
    struct buffer text;
    buffer_init(&text);
    if (!is_shown_whole(value->type))
        print_row(listing, value->type, span_of("..."));
    else if (write_assertion(value, &text, NULL))
        print_row(listing, value->type, contents_of(&text));
    else
        report_malformed(listing);
    buffer_free(&text);
}

/* Lists the components of a value. */
static void list_components(struct listing *listing, const struct value *value)
{
    const struct asn1_type *type = value->type;
    struct value field;
    if (asn1_is_list(type)) {
        list_members(listing, value);
    } else if (asn1_is_record(type) || (type->kind == ASN1_CHOICE && !asn1_is_string(type))) {
        for (size_t i = 0; i < type->body->field_count; i++)
            list_step(listing, type->body->fields[i].name, value_field_or_default(value, i, &field),
                      &field);
    } else if (type->body && type->body->member) {
        list_content(listing, value);
    }
}

/* Lists a value and all that is in it. */
static void list_value(struct listing *listing, const struct value *value)
{
    const struct asn1_type *plain = asn1_universal_type(value->tlv.tag);
    struct value inner;
    if (listing->depth == LIMIT_NESTING) {
        report_malformed(listing);
        return;
    }
    listing->depth++;
    if (value->type->kind != ASN1_OPEN) {
        print_value(listing, value);
        list_components(listing, value);
    } else if (!list_selected(listing, value)) {
        print_value(listing, plain && value_inside_open(value, plain, &inner) ? &inner : value);
    }
    listing->depth--;
}

/* Lists one value of the input. A heading sets apart those from LDIF and all after the first. */
static enum status list_input(const struct input_value *input, const struct value *value,
                              void *context)
{
    struct listing *listing = context;
    if (listing->value_count++ || input->attribute.data)
        input_value_print_heading(input);
    listing->input = input;
    listing->status = STATUS_OK;
    list_value(listing, value);
    return listing->status;
}

static enum status run(struct invocation *invocation)
{
    struct listing listing = {.has_positions = invocation->options & OPTION_POSITIONS,
                              .is_terminal = output_is_terminal()};
    buffer_init(&listing.reference);
    enum status status = input_each_value(invocation, list_input, &listing);
    buffer_free(&listing.reference);
    return status;
}

const struct command paths_command = {
    .name = "paths",
    .synopsis = "[OPTION...] [FILE...]",
    .summary = "List what can be searched for in a value: references, values and rules",
    .help = "  --positions       number the members of lists, in place of *\n\n"
            "In a pipe, each line has a reference, its value and its rules, with tabs between.\n\n"
            "Examples:\n"
            "  gser paths alice.pem\n"
            "  gser paths alice.pem | grep subjectAltName\n",
    .options = OPTIONS_OF_INPUT | OPTION_POSITIONS,
    .run = run,
};
