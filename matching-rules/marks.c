#include "matching-rules/marks.h"

#include "matching-rules/registry.h"
#include "slapd/filter.h"

MatchingRule *rule_for_term(const Filter *term, bool is_negated)
{
    unsigned context = (rule_context(term->f_mr_rule) & CONTEXT_SEARCH) |
                       (is_negated ? CONTEXT_NEGATED : 0) |
                       (term->f_mr_desc == slap_schema.si_ad_entryDN ? CONTEXT_ENTRY_DN : 0);
    return rule_in_context(term->f_mr_rule, context);
}

/* slapd has bounded the filter's depth. */
static void mark_filter(Filter *filter, bool is_negated, unsigned context)
{
    if (has_operands(filter)) {
        for (Filter *operand = filter->f_list; operand; operand = operand->f_next)
            mark_filter(operand, is_negated != (filter->f_choice == LDAP_FILTER_NOT), context);
    } else if (filter->f_choice == LDAP_FILTER_EXT) {
        filter->f_mr_rule = rule_in_context(filter->f_mr_rule, context);
        filter->f_mr_rule = rule_for_term(filter, is_negated);
    }
}

/* In this control slapd calls an ordering rule alike for ">=" and for an extensible match. */
static void mark_matched_values(Operation *op)
{
    for (ValuesReturnFilter *item = op->o_vrFilter; item; item = item->vrf_next)
        if (item->vrf_choice == LDAP_FILTER_EXT && item->vrf_mr_rule &&
            (item->vrf_mr_rule->smr_usage & SLAP_MR_ORDERING))
            item->vrf_mr_rule = rule_in_context(item->vrf_mr_rule, CONTEXT_SEARCH);
}

void marks_set(Operation *op)
{
    if (get_assert(op) && get_assertion(op))
        mark_filter(get_assertion(op), false, 0);
    if (op->o_tag != LDAP_REQ_SEARCH)
        return;
    if (op->o_controls)
        mark_matched_values(op);
    if (op->ors_filter)
        mark_filter(op->ors_filter, false, CONTEXT_SEARCH);
}
