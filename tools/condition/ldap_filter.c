#include "tools/condition/ldap_filter.h"

#include "gser/scanner.h"
#include "tools/input/types.h"
#include "tools/output/output.h"

/* Takes the text up to one of some characters. */
static struct span take_until(struct scanner *scanner, const char *stops)
{
    size_t start = scanner->at;
    while (scan_peek(scanner) >= 0 && !is_one_of(scan_peek(scanner), stops))
        scanner->at++;
    return span_slice(scanner->text, start, scanner->at);
}

/* Appends an assertion value. Like libldap, this takes LDAPv2's \* \( \) and \\ too. */
static bool read_value(struct scanner *scanner, struct buffer *value)
{
    for (;;) {
        buffer_append(value, take_until(scanner, "()*\\"));
        int c = scan_peek(scanner);
        if (c == '(' || c == '*')
            return fail(scanner->error, scanner->at, "in an LDAP filter, write this %c as \\%x", c,
                        (unsigned)c);
        if (!scan_take(scanner, '\\'))
            return true;
        int high = hex_value(scan_peek(scanner));
        int low = hex_value(span_byte(scanner->text, scanner->at + 1));
        if (is_one_of(scan_peek(scanner), "()*\\")) {
            buffer_byte(value, scanner->text.data[scanner->at++]);
        } else if (high >= 0 && low >= 0) {
            buffer_byte(value, (unsigned)(high * 16 + low));
            scanner->at += 2;
        } else {
            return fail(scanner->error, scanner->at - 1, "expected two hex digits after \\");
        }
    }
}

/* Reads an item, up to its closing parenthesis. */
static bool read_item(struct scanner *scanner, struct arena *arena, struct ldap_filter *item)
{
    size_t start = scanner->at;
    struct span description = take_until(scanner, ":=<>~()");
    if (!is_attribute_description(description))
        return fail(scanner->error, start, "expected an attribute");
    item->attribute = without_options(description);
    struct span options = span_from(description, item->attribute.length);
    if (options.length && !span_is_ignoring_case(options, ";binary"))
        return fail(scanner->error, start + item->attribute.length,
                    "without a server, the only attribute option is ;binary");
    if (span_starts_with(span_from(scanner->text, scanner->at), span_of("=*)"))) {
        scanner->at += 2;
        return true;
    }
    size_t rule_position = scanner->at;
    const struct rule *rule = scan_take(scanner, ':') ? rule_find(take_until(scanner, ":)")) : NULL;
    if (!rule || rule->test != TEST_FILTER || !scan_take(scanner, ':') || !scan_take(scanner, '='))
        return fail(scanner->error, rule_position,
                    "expected :componentFilterMatch:= or =*; other tests need a server's schema");
    struct buffer value;
    buffer_init(&value);
    bool is_read = read_value(scanner, &value);
    item->assertion = keep(arena, &value);
    buffer_free(&value);
    return is_read;
}

/* Reads a filter in parentheses, and the blanks after it. */
static bool read_filter(struct scanner *scanner, struct arena *arena, struct ldap_filter **result)
{
    struct ldap_filter *filter = *result = must_have(arena_allocate(arena, sizeof *filter));
    if (!scan_take(scanner, '('))
        return scan_expected(scanner, "(");
    if (!scan_enter(scanner))
        return false;
    filter->kind = scan_take(scanner, '&')   ? NODE_AND
                   : scan_take(scanner, '|') ? NODE_OR
                   : scan_take(scanner, '!') ? NODE_NOT
                                             : NODE_ITEM;
    bool is_read = scan_space(scanner, SPACE_ALLOWED);
    if (filter->kind == NODE_ITEM)
        is_read = is_read && read_item(scanner, arena, filter);
    else if (filter->kind == NODE_NOT)
        is_read = is_read && read_filter(scanner, arena, &filter->operands);
    else
        for (struct ldap_filter **end = &filter->operands; is_read && scan_peek(scanner) == '(';
             end = &(*end)->next)
            is_read = read_filter(scanner, arena, end);
    scanner->depth--;
    return is_read && (scan_take(scanner, ')') || scan_expected(scanner, ")")) &&
           scan_space(scanner, SPACE_ALLOWED);
}

struct ldap_filter *ldap_filter_parse(struct span text, struct arena *arena, struct error *error)
{
    struct scanner scanner = {.text = text, .error = error};
    struct ldap_filter *filter;
    return read_filter(&scanner, arena, &filter) && scan_end(&scanner) ? filter : NULL;
}
