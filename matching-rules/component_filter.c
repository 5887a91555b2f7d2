/* The normalizers change nothing. They exist because slapd shows an assertion together with the
 * attribute's syntax only to them, and makes the filter item Undefined if they refuse it. slapd
 * also calls them on each stored value, where giving back the same bytes spares a copy. */
#include "matching-rules/component_filter.h"

#include "catalog/syntaxes.h"
#include "matching-rules/program_cache.h"
#include "matching-rules/read_ahead.h"
#include "matching-rules/registry.h"
#include "slapd/berval.h"
#include "slapd/deadline.h"
#include "syntaxes/refusal.h"

/* A filter item without an attribute comes first with no syntax, then with each attribute's. */
static bool can_ever_match(const Syntax *syntax, struct span filter, struct error *error)
{
    if (!syntax) {
        struct program *program = program_compile(NULL, NULL, filter, error);
        program_free(program);
        return program != NULL;
    }
    const struct program *program = program_cache_get(syntax, filter, NULL, error).program;
    if (program && program->root->is_undefined)
        *error = *program_mistake(program);
    return program && !program->root->is_undefined;
}

static OWN_FRAME int check_filter(Syntax *syntax, struct berval *in, struct berval *out,
                                  void *context)
{
    struct error error;
    if (!can_ever_match(syntax, span_of_berval(in), &error))
        return refusal_note(REFUSED_FILTER, syntax, in, &error);
    return berval_copy(span_of_berval(in), out, context);
}

int component_filter_normalize(slap_mask_t use, Syntax *syntax, MatchingRule *rule,
                               struct berval *in, struct berval *out, void *context)
{
    (void)rule;
    if (!SLAP_MR_IS_VALUE_OF_ATTRIBUTE_SYNTAX(use))
        return check_filter(syntax, in, out, context);
    *out = *in;
    return LDAP_SUCCESS;
}

int component_filter_match(int *match, slap_mask_t use, Syntax *syntax, MatchingRule *rule,
                           struct berval *stored, void *assertion)
{
    read_ahead(span_of_berval(stored));
    struct compiled filter = program_cache_get(syntax, span_of_berval(assertion), NULL, NULL);
    enum truth truth = TRUTH_UNDEFINED;
    struct buffer scratch;
    struct value value;
    (void)use;
    buffer_init(&scratch);
    if (filter.program &&
        syntax_open(filter.syntax, rule_stored_value(rule, stored), &scratch, &value, NULL))
        truth = program_evaluate(filter.program, &value,
                                 rule_context(rule) & CONTEXT_SEARCH ? deadline_has_passed : NULL);
    buffer_free(&scratch);
    return rule_answer(rule, truth, match);
}

int present_normalize(slap_mask_t use, Syntax *syntax, MatchingRule *rule, struct berval *in,
                      struct berval *out, void *context)
{
    struct error error;
    (void)rule;
    if (SLAP_MR_IS_VALUE_OF_ATTRIBUTE_SYNTAX(use)) {
        *out = *in;
        return LDAP_SUCCESS;
    }
    if (span_is(span_of_berval(in), "NULL"))
        return berval_copy(span_of_berval(in), out, context);
    error_set(&error, 0, "expected NULL, which is the only value that presentMatch takes");
    return refusal_note(REFUSED_FILTER, syntax, in, &error);
}

int present_match(int *match, slap_mask_t use, Syntax *syntax, MatchingRule *rule,
                  struct berval *stored, void *assertion)
{
    (void)use, (void)syntax, (void)stored, (void)assertion;
    return rule_answer(rule, TRUTH_TRUE, match);
}
