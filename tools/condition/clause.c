#include "tools/condition/clause.h"

#include "tools/condition/comparison.h"
#include "tools/condition/short_time.h"
#include "tools/condition/short_value.h"
#include "tools/output/component.h"
#include "tools/output/output.h"

/* Makes the clause ask only that its component be there. */
static void ask_presence(struct clause *clause)
{
    clause->rule = rule_find(span_of("presentMatch"));
    clause->value = span_of("NULL");
}

/* Completes a clause with wildcards. */
static bool read_pattern(const struct scope *scope, struct span text, struct clause *clause,
                         struct error *error)
{
    const struct asn1_type *type = clause->path.type;
    if (!asn1_is_string(type))
        return fail(error, 0, "~ is for text, and this is %s%s", asn1_type_name(type),
                    asn1_is_name(type) ? "; name a part of it, as in subject.cn" : "");
    struct buffer gser;
    buffer_init(&gser);
    enum pattern_kind kind = short_pattern_read(text, &gser);
    clause->rule = usual_rule(type, kind == PATTERN_PLAIN ? TEST_EQUAL : TEST_SUBSTRINGS);
    clause->value = keep(scope->arena, &gser);
    if (kind == PATTERN_ANYTHING)
        ask_presence(clause);
    buffer_free(&gser);
    return clause->rule || fail(error, 0, "no rule has wildcards for %s", asn1_type_name(type));
}

/* Completes a clause that compares. */
static bool read_comparison(const struct scope *scope, struct question question,
                            struct clause *clause, struct error *error)
{
    const struct asn1_type *type = clause->path.type;
    struct comparison comparison = {.accepts = question.accepts,
                                    .equal = usual_rule(type, TEST_EQUAL),
                                    .less = usual_rule(type, TEST_LESS)};
    if (question.accepts != ACCEPTS_EQUAL && !comparison.less)
        return fail(error, 0, "values of %s have no order", asn1_type_name(type));
    struct buffer start, end, value;
    buffer_init(&start);
    buffer_init(&end);
    buffer_init(&value);
    bool is_read = asn1_is_time(type) ? short_time_read(question.text, &start, &end, error)
                   : question.relation == RELATION_GSER
                       ? gser_value_read(scope, type, question.text, &start, error)
                       : short_value_read(scope, &clause->path, question.text, &start, error);
    if (is_read) {
        comparison.value = contents_of(&start);
        comparison.end = contents_of(&end);
        clause->rule = comparison_write(&comparison, &value);
        clause->value = keep(scope->arena, &value);
    }
    buffer_free(&start);
    buffer_free(&end);
    buffer_free(&value);
    return is_read;
}

void clause_append(const struct scope *scope, const struct clause *clause, struct clause **list)
{
    while (*list)
        list = &(*list)->next;
    *list = must_have(arena_allocate(scope->arena, sizeof **list));
    **list = *clause;
}

/* Adds the clause for a component whose type is known. */
static bool add_typed(const struct scope *scope, const struct path *path, struct question question,
                      struct clause **list, struct error *error)
{
    struct clause clause = {.path = *path};
    if (question.relation == RELATION_PRESENT)
        ask_presence(&clause);
    else if (!(question.relation == RELATION_PATTERN
                   ? read_pattern(scope, question.text, &clause, error)
                   : read_comparison(scope, question, &clause, error)))
        return false;
    clause_append(scope, &clause, list);
    return true;
}

/* The stored value's own tag says what an open type is, so the text counts as each that it can be.
 */
static bool add_for_any_type(const struct scope *scope, struct path path, struct question question,
                             struct clause **list, struct error *error)
{
    static const enum asn1_kind kinds[] = {
        ASN1_UTF8_STRING, ASN1_INTEGER,      ASN1_BOOLEAN,    ASN1_NULL,
        ASN1_OID,         ASN1_OCTET_STRING, ASN1_BIT_STRING, ASN1_GENERALIZED_TIME};
    if (question.relation == RELATION_COMPARED && question.accepts != ACCEPTS_EQUAL)
        return fail(error, 0, "this is an open type, which has no order until its type is named");
    bool is_added = false;
    for (size_t i = 0; i < COUNT_OF(kinds); i++) {
        path.type = asn1_universal_type(kinds[i]);
        is_added |= add_typed(scope, &path, question, list, NULL);
    }
    return is_added || fail(error, 0, "this is an open type; name a component of what it holds");
}

bool clauses_add(const struct scope *scope, const struct path *path, struct question question,
                 struct clause **list, struct error *error)
{
    if (path->type->kind == ASN1_OPEN && question.relation != RELATION_PRESENT)
        return add_for_any_type(scope, *path, question, list, error);
    return add_typed(scope, path, question, list, error);
}
