/* Plans a term on an alias. */
#include "overlay/plan/plan.h"

#include "catalog/syntaxes.h"
#include "overlay/index/entry_keys.h"
#include "overlay/index/identity.h"
#include "slapd/berval.h"
#include "syntaxes/binding.h"

static bool keys_of_assertion(const struct component_index *index, const struct alias *alias,
                              const struct berval *assertion, struct component_keys *keys)
{
    const struct syntax *syntax = binding_find(alias->attribute->ad_type->sat_syntax);
    struct buffer scratch;
    struct value value;
    buffer_init(&scratch);
    bool has_keys = syntax && index->rule->applies(syntax->type) &&
                    syntax_open(syntax, span_of_berval(assertion), &scratch, &value, NULL) &&
                    keys_of_component(index, &value, keys);
    buffer_free(&scratch);
    return has_keys;
}

/* NULL if the index knows no more than that the component must be there. */
static struct plan *plan_by_value(struct planner *planner, const Filter *term,
                                  const struct alias *alias, const struct component_index *index)
{
    const AttributeType *type = alias->attribute->ad_type;
    struct component_keys keys;
    bool is_order = term->f_choice == LDAP_FILTER_GE || term->f_choice == LDAP_FILTER_LE;
    if (term->f_choice != LDAP_FILTER_EQUALITY && !is_order)
        return NULL;
    /* The assertion was normalized by the rule of the attribute that the term names. */
    if (term->f_av_desc->ad_type->sat_equality != type->sat_equality)
        return NULL;
    if (!is_order && index_has_keys_of_alias(index, alias->attribute))
        return plan_key(planner, index, key_hashed(span_of_berval(&term->f_av_value)));
    if (!alias_rule_shares_keys(index, is_order ? type->sat_ordering : type->sat_equality) ||
        (is_order && !index->has_ranges) ||
        !keys_of_assertion(index, alias, &term->f_av_value, &keys))
        return NULL;
    if (!is_order)
        return plan_key(planner, index, keys.equality);
    return plan_leaf(
        planner,
        (struct plan){PLAN_RANGE, .index = index->id,
                      .low = term->f_choice == LDAP_FILTER_GE ? keys.order : KEY_LOWEST,
                      .high = term->f_choice == LDAP_FILTER_LE ? keys.order : KEY_HIGHEST});
}

struct plan *plan_alias_term(struct planner *planner, const Filter *term, const struct alias *alias)
{
    const struct component_index *covering = NULL;
    /* With :dn:, the term can be TRUE through the entry's name. */
    if (term->f_choice == LDAP_FILTER_EXT && term->f_mr_dnattrs)
        return NULL;
    for (const struct component_index *index = planner->database->indexes; index;
         index = index->next) {
        if (!index->id || !index_covers_alias(index, alias))
            continue;
        struct plan *plan = plan_by_value(planner, term, alias, index);
        if (plan)
            return plan;
        covering = index;
    }
    return covering ? plan_key(planner, covering, KEY_PRESENT) : NULL;
}
