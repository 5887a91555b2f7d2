#include "tools/condition/condition.h"

#include "tools/condition/cell.h"
#include "tools/condition/comparison.h"
#include "tools/condition/named_bits.h"
#include "tools/condition/short_value.h"
#include "tools/input/file.h"
#include "tools/output/output.h"

#define OPERATOR_CHARACTERS "=<>!~"

static const struct operator_row {
    const char *text;
    enum relation relation;
    unsigned accepts;
    bool is_negated;
} operators[] = {
    {"=", RELATION_COMPARED, ACCEPTS_EQUAL, false},
    {"==", RELATION_COMPARED, ACCEPTS_EQUAL, false},
    {"!=", RELATION_COMPARED, ACCEPTS_EQUAL, true},
    {"<", RELATION_COMPARED, ACCEPTS_LESS, false},
    {"<=", RELATION_COMPARED, ACCEPTS_LESS | ACCEPTS_EQUAL, false},
    {">", RELATION_COMPARED, ACCEPTS_GREATER, false},
    {">=", RELATION_COMPARED, ACCEPTS_GREATER | ACCEPTS_EQUAL, false},
    {"~", RELATION_PATTERN, 0, false},
    {"!~", RELATION_PATTERN, 0, true},
    {"has", RELATION_HAS, ACCEPTS_EQUAL, false},
    {"!has", RELATION_HAS, ACCEPTS_EQUAL, true},
    {"is", RELATION_GSER, ACCEPTS_EQUAL, false},
};

static const struct operator_row no_operator = {"", RELATION_PRESENT, 0, false};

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

/* Takes the operator, of signs or a word, off the front; NULL if there is no such operator. */
static const struct operator_row *take_operator(struct span *text)
{
    size_t length = span_byte(*text, 0) == '!';
    bool is_word = is_letter(span_byte(*text, length));
    while (is_word ? is_alphanumeric(span_byte(*text, length))
                   : is_one_of(span_byte(*text, length), OPERATOR_CHARACTERS))
        length++;
    struct span symbol = span_slice(*text, 0, length);
    *text = trimmed(span_from(*text, length));
    for (size_t i = 0; i < COUNT_OF(operators); i++)
        if (span_is_ignoring_case(symbol, operators[i].text))
            return &operators[i];
    return NULL;
}

/* Gives an LDAP name the escaped space that trimming took from its end. `text` holds `value`. */
static struct span with_escaped_space(struct span value, struct span text)
{
    size_t count = 0;
    while (count < value.length && value.data[value.length - 1 - count] == '\\')
        count++;
    value.length += count % 2 && value.data[0] != '/' &&
                    span_byte(text, span_offset_of(text, value.data) + value.length) == ' ';
    return value;
}

/* gser paths escapes control characters but no backslash, so \0a may be either. Adds the clause
 * for the first reading, if the text allows it. */
static void add_unescaped(const struct scope *scope, const struct path *path,
                          struct question question, struct condition *condition)
{
    struct buffer text;
    buffer_init(&text);
    append_unescaped(&text, question.text);
    if (text.length < question.text.length && !is_name_or_rdn(path->type)) {
        question.text = contents_of(&text);
        clauses_add(scope, path, question, &condition->clauses, NULL);
    }
    buffer_free(&text);
}

/* Adds the clauses for one of the places that the condition's name stands for. */
static bool ask_at(const struct scope *scope, struct path *path, struct question question,
                   struct condition *condition, struct error *error)
{
    if (question.relation != RELATION_PRESENT)
        path_descend(path,
                     span_byte(question.text, 0) == '{' || question.relation == RELATION_GSER);
    if (question.relation == RELATION_HAS && asn1_has_named_bits(path->type))
        return named_bits_ask(scope, path, question.text, condition, error);
    if (question.relation == RELATION_HAS && condition->meaning.count == 1 && !path_repeats(path))
        return fail(error, 0, "has is for named bits and lists, and this is %s; use = or ~",
                    asn1_type_name(path->type));
    if (is_name_or_rdn(path->type))
        question.text = with_escaped_space(question.text, condition->text);
    if (question.relation == RELATION_GSER)
        add_unescaped(scope, path, question, condition);
    /* A server finds a value of another type Undefined, and so too the opposite. */
    if (path->type->kind == ASN1_OPEN && condition->is_negated && question.text.length)
        return fail(error, 0, "a test on an open type cannot be negated until its type is named");
    return clauses_add(scope, path, question, &condition->clauses, error);
}

/* Adds the clauses for each place in which the value could stand. */
static bool ask(const struct scope *scope, struct question question, struct condition *condition,
                struct error *error)
{
    struct meaning *meaning = &condition->meaning;
    if (meaning->word) {
        struct path derived = {.type = asn1_universal_type(meaning->word->gives)};
        return ask_at(scope, &derived, question, condition, error) &&
               meaning_check_clause(meaning, condition->clauses, error);
    }
    if (meaning->count == 1) {
        condition->path = meaning->paths[0];
        return ask_at(scope, &condition->path, question, condition, error);
    }
    if (condition->side)
        return fail(error, 0, "this name stands for several components; name one to compare it");
    bool is_asked = false;
    for (struct path *path = meaning->paths; path < meaning->paths + meaning->count; path++)
        if (!path_is_address(path) || is_address(question.text))
            is_asked |=
                ask_at(scope, path, question, condition, path == meaning->paths ? error : NULL);
    return is_asked;
}

/* People who copy a row of gser paths take its quotes along. */
static void warn_of_quotes(const struct condition *condition, struct question question)
{
    struct span text = question.text;
    if (question.relation == RELATION_COMPARED && asn1_is_string(condition->clauses->path.type) &&
        text.length >= 2 && text.data[0] == '"' && text.data[text.length - 1] == '"')
        print_message("warning: the quotes in %s are part of the text; if they are not meant so, "
                      "leave them out or write is for =",
                      quote(text).text);
}

bool condition_read(const struct scope *scope, struct span text, struct condition *condition)
{
    struct span rest = trimmed(text);
    struct error error;
    *condition = (struct condition){.text = text, .is_negated = span_byte(rest, 0) == '!'};
    rest = trimmed(span_from(rest, condition->is_negated));
    struct span name = take_name(&rest);
    const struct operator_row *row = rest.length ? take_operator(&rest) : &no_operator;
    if (name.length == 0 || !row)
        return complain("%s: expected NAME OPERATOR VALUE as one argument, with one of "
                        "= != < <= > >= ~ !~ has !has is; or NAME, or !NAME",
                        quote(text).text);
    /* That is how gser paths shows a value whose components follow. */
    if (row->relation == RELATION_GSER && span_is(rest, "...")) {
        row = &no_operator;
        rest.length = 0;
    }
    if (!meaning_of(scope, name, row == &no_operator ? USE_WHOLE : USE_COMPARED,
                    &condition->meaning))
        return false;
    if (row != &no_operator && rest.length == 0)
        return complain("%s: expected a value after the operator", quote(text).text);
    struct question question = {row->relation, row->accepts, rest};
    condition->is_negated ^= row->is_negated;
    condition->side = row->accepts & ACCEPTS_GREATER ? 1 : row->accepts & ACCEPTS_LESS ? -1 : 0;
    if (!ask(scope, question, condition, &error))
        return complain("%s: %s", quote(text).text, error.message);
    warn_of_quotes(condition, question);
    return true;
}
