/* Plans an LDAP filter. Negations are pushed down to the terms, which holds for three values too.
 */
#include "overlay/plan/plan.h"

#include "matching-rules/registry.h"
#include "overlay/alias/alias.h"
#include "overlay/alias/same_value.h"
#include "overlay/plan/advice.h"
#include "slapd/filter.h"

static struct plan *plan_part(struct planner *planner, const Filter *filter, bool is_negated);

/* Joins the ranges that one value must meet, and tells whether the filter binds any attribute. */
static bool bind_values(const struct database *database, const Filter *filter,
                        struct plan_list *list)
{
    bool binds = false;
    for (const struct attribute_line *line = database->same_values; line; line = line->next) {
        if (same_value_binds(database, filter, line->attribute)) {
            plan_list_bind(list, line->attribute);
            binds = true;
        }
    }
    return binds;
}

static struct plan *plan_operands(struct planner *planner, const Filter *filter, bool is_negated)
{
    struct plan_list list = {0};
    for (const Filter *operand = filter->f_list; operand; operand = operand->f_next)
        plan_list_add(&list, plan_part(planner, operand, is_negated));
    bool is_and = filter_choice(filter) == LDAP_FILTER_AND;
    if (!is_and || !bind_values(planner->database, filter, &list))
        return plan_of_list(planner, is_and != is_negated ? PLAN_AND : PLAN_OR, list);
    /* It is FALSE for an entry without values, whatever its operands are. */
    return is_negated ? NULL : plan_leave_scope(plan_of_list(planner, PLAN_AND, list));
}

static struct plan *plan_stored_term(struct planner *planner, const Filter *term, bool is_negated)
{
    if (term->f_choice == LDAP_FILTER_EXT && rule_behind(term->f_mr_rule))
        return plan_component_term(planner, term, is_negated);
    return is_negated ? NULL : plan_native(planner);
}

/* A term on a supertype can be TRUE through stored attributes or through any of its aliases. */
static struct plan *plan_term(struct planner *planner, const Filter *term, bool is_negated)
{
    const struct database *database = planner->database;
    AttributeDescription *attribute = attribute_of_term(term);
    const struct alias *last_line = NULL;
    struct plan_list list = {0};
    size_t lines = 0;
    for (const struct alias *alias = database->aliases; attribute && alias; alias = alias->next) {
        if (!alias_is_under(alias, attribute))
            continue;
        lines++;
        last_line = alias;
        if (!is_negated)
            plan_list_add(&list, plan_alias_term(planner, term, alias));
    }
    if (!last_line)
        return plan_stored_term(planner, term, is_negated);
    bool is_also_stored = attribute->ad_type->sat_subtypes || !is_alias(database, attribute);
    if (is_negated)
        return lines == 1 && !is_also_stored ? plan_false_alias_term(planner, term, last_line)
                                             : NULL;
    if (is_also_stored)
        plan_list_add(&list, plan_stored_term(planner, term, false));
    return plan_of_list(planner, PLAN_OR, list);
}

static struct plan *plan_by_kind(struct planner *planner, const Filter *filter, bool is_negated)
{
    switch (filter_choice(filter)) {
    case LDAP_FILTER_AND:
    case LDAP_FILTER_OR:
        return plan_operands(planner, filter, is_negated);
    case LDAP_FILTER_NOT:
        return plan_part(planner, filter->f_not, !is_negated);
    case SLAPD_FILTER_COMPUTED:
        return filter->f_result == (is_negated ? LDAP_COMPARE_FALSE : LDAP_COMPARE_TRUE)
                   ? NULL
                   : plan_nothing(planner);
    default:
        return is_undefined_term(filter) ? plan_nothing(planner)
                                         : plan_term(planner, filter, is_negated);
    }
}

static struct plan *plan_part(struct planner *planner, const Filter *filter, bool is_negated)
{
    struct unserved earlier = planner->unserved;
    planner->term = filter;
    struct plan *plan = plan_by_kind(planner, filter, is_negated);
    if (plan_narrows_alone(plan))
        planner->unserved = earlier;
    else if (!has_operands(filter))
        advise_nothing(planner);
    return plan;
}

struct plan *plan_filter(struct planner *planner, const Filter *filter)
{
    return plan_leave_scope(plan_part(planner, filter, false));
}
