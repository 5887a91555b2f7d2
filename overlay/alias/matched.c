#include "overlay/alias/matched.h"

#include "overlay/alias/alias.h"
#include "overlay/alias/evaluator.h"
#include "slapd/matched_values.h"

static const ValuesReturnFilter *clients_item(const ValuesReturnFilter *item)
{
    return item && !matched_values_is_ours(item) ? item : NULL;
}

static const ValuesReturnFilter *first_item(const Operation *op)
{
    return op->o_controls ? clients_item(op->o_vrFilter) : NULL;
}

/* Whether the value may be read is checked when it is sent. */
static bool meets_item(const struct value_picker *picker, struct berval *value)
{
    Filter term = filter_of_item(picker->item);
    struct berval values[] = {*value, BER_BVNULL};
    Attribute attribute = {picker->attribute, values, values, .a_numvals = 1};
    Entry holder = {.e_attrs = &attribute};
    MatchingRuleAssertion without_name;
    if (term.f_choice == LDAP_FILTER_EXT) {
        without_name = *term.f_mra;
        without_name.ma_dnattrs = 0;
        term.f_mra = &without_name;
    }
    struct evaluator evaluator = {&term, picker->be, .access = ACL_READ};
    bool is_met = evaluator_test(&evaluator, NULL, &holder) == LDAP_COMPARE_TRUE;
    evaluator_free(&evaluator);
    return is_met;
}

void matched_alias_prepare(Operation *op, const struct database *database)
{
    for (const ValuesReturnFilter *item = first_item(op); item;
         item = clients_item(item->vrf_next)) {
        Filter term = filter_of_item(item);
        for (const struct alias *line = database->aliases; line; line = line->next)
            if (alias_is_under(line, attribute_of_term(&term)))
                matched_values_add(op, (struct value_picker){line->source.attribute, meets_item,
                                                             item, database->be});
    }
}

void matched_alias_let_through(Operation *op, AttributeDescription *alias)
{
    for (const ValuesReturnFilter *item = first_item(op); item;
         item = clients_item(item->vrf_next)) {
        Filter term = filter_of_item(item);
        if (attribute_of_term(&term) && is_ad_subtype(alias, attribute_of_term(&term)))
            return;
    }
    matched_values_add(op, (struct value_picker){.attribute = alias});
}
