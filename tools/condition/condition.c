#include "tools/condition/condition.h"

#include "tools/condition/comparison.h"
#include "tools/condition/short_time.h"
#include "tools/condition/short_value.h"
#include "tools/input/file.h"
#include "tools/output/component.h"
#include "tools/output/output.h"

#define OPERATOR_CHARACTERS "=<>!~"

static const struct operator_row {
    const char *text;
    unsigned accepts; /* 0 for a pattern */
    bool is_negated;
} operators[] = {
    {"=", ACCEPTS_EQUAL, false},
    {"==", ACCEPTS_EQUAL, false},
    {"!=", ACCEPTS_EQUAL, true},
    {"<", ACCEPTS_LESS, false},
    {"<=", ACCEPTS_LESS | ACCEPTS_EQUAL, false},
    {">", ACCEPTS_GREATER, false},
    {">=", ACCEPTS_GREATER | ACCEPTS_EQUAL, false},
    {"~", 0, false},
    {"!~", 0, true},
};

/* Takes the name off the front: up to a space or an operator that is outside parentheses. */
static struct span take_name(struct span *text)
{
    size_t length = 0;
    for (bool is_enclosed = false; length < text->length; length++) {
        int c = text->data[length];
        is_enclosed = c == '(' || (is_enclosed && c != ')');
        if (!is_enclosed &&
            (space_length(span_from(*text, length)) || is_one_of(c, OPERATOR_CHARACTERS)))
            break;
    }
    struct span name = span_slice(*text, 0, length);
    *text = trimmed(span_from(*text, length));
    return name;
}

/* Takes the operator off the front; NULL if there is no such operator. */
static const struct operator_row *take_operator(struct span *text)
{
    size_t length = 0;
    while (is_one_of(span_byte(*text, length), OPERATOR_CHARACTERS))
        length++;
    struct span symbol = span_slice(*text, 0, length);
    *text = trimmed(span_from(*text, length));
    for (size_t i = 0; i < COUNT_OF(operators); i++)
        if (span_is(symbol, operators[i].text))
            return &operators[i];
    return NULL;
}

/* Makes the condition ask only that its component be there. */
static void ask_presence(struct condition *condition)
{
    condition->rule = rule_find(span_of("presentMatch"));
    condition->value = span_of("NULL");
}

/* Completes a condition with wildcards. */
static bool read_pattern(const struct scope *scope, struct span text, struct condition *condition,
                         struct error *error)
{
    const struct asn1_type *type = condition->path.type;
    if (!asn1_is_string(type))
        return fail(error, 0, "~ is for text, and this is %s%s", asn1_type_name(type),
                    asn1_is_name(type) ? "; name a part of it, as in subject.cn" : "");
    struct buffer gser;
    buffer_init(&gser);
    enum pattern_kind kind = short_pattern_read(text, &gser);
    condition->rule = usual_rule(type, kind == PATTERN_PLAIN ? TEST_EQUAL : TEST_SUBSTRINGS);
    condition->value = keep(scope->arena, &gser);
    if (kind == PATTERN_ANYTHING)
        ask_presence(condition);
    buffer_free(&gser);
    return condition->rule || fail(error, 0, "no rule has wildcards for %s", asn1_type_name(type));
}

/* Completes a condition that compares. */
static bool read_comparison(const struct scope *scope, unsigned accepts, struct span text,
                            struct condition *condition, struct error *error)
{
    const struct asn1_type *type = condition->path.type;
    struct comparison comparison = {.accepts = accepts,
                                    .equal = usual_rule(type, TEST_EQUAL),
                                    .less = usual_rule(type, TEST_LESS)};
    if (!comparison.equal)
        return fail(error, 0, "this is an open type; name a component of what it holds");
    if (accepts != ACCEPTS_EQUAL && !comparison.less)
        return fail(error, 0, "values of %s have no order", asn1_type_name(type));
    struct buffer start, end, value;
    buffer_init(&start);
    buffer_init(&end);
    buffer_init(&value);
    bool is_read = asn1_is_time(type)
                       ? short_time_read(text, &start, &end, error)
                       : short_value_read(scope, &condition->path, text, &start, error);
    if (is_read) {
        comparison.value = contents_of(&start);
        comparison.end = contents_of(&end);
        condition->rule = comparison_write(&comparison, &value);
        condition->value = keep(scope->arena, &value);
        condition->side = accepts & ACCEPTS_GREATER ? 1 : accepts & ACCEPTS_LESS ? -1 : 0;
    }
    buffer_free(&start);
    buffer_free(&end);
    buffer_free(&value);
    return is_read;
}

bool condition_read(const struct scope *scope, struct span text, struct condition *condition)
{
    struct span rest = trimmed(text);
    struct error error;
    *condition = (struct condition){.is_negated = span_byte(rest, 0) == '!'};
    rest = trimmed(span_from(rest, condition->is_negated));
    struct span name = take_name(&rest);
    bool is_presence = rest.length == 0;
    const struct operator_row *row = take_operator(&rest);
    if (name.length == 0 || (!row && !is_presence))
        return complain("%s: expected NAME OPERATOR VALUE as one argument, with one of "
                        "= != < <= > >= ~ !~; or NAME, or !NAME",
                        quote(text).text);
    if (!short_name_resolve(scope, name, &condition->path))
        return false;
    if (!row) {
        ask_presence(condition);
        return true;
    }
    if (rest.length == 0)
        return complain("%s: expected a value after the operator", quote(text).text);
    condition->is_negated ^= row->is_negated;
    path_descend(&condition->path, span_byte(rest, 0) == '{');
    return (row->accepts ? read_comparison(scope, row->accepts, rest, condition, &error)
                         : read_pattern(scope, rest, condition, &error)) ||
           complain("%s: %s", quote(text).text, error.message);
}
