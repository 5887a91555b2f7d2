/* Without an operation, the only call that reaches a module is to a matching rule, and only a rule
 * on entryDN can tell the entry. So a filter F becomes (|(entryDN:door:=F)(&(|)F)). No client can
 * name the rule, which is not in the schema. */
#include "slapd/door.h"

#include "base/span.h"

static filter_test *test_in_module;

struct door_assertion {
    MatchingRuleAssertion assertion;
    Filter *filter;
};

static int pass_door(int *match, slap_mask_t use, Syntax *syntax, MatchingRule *rule,
                     struct berval *name, void *asserted)
{
    (void)use, (void)syntax, (void)rule;
    Filter *filter = CONTAINER_OF(asserted, struct door_assertion, assertion.ma_value)->filter;
    *match = test_in_module(NULL, CONTAINER_OF(name, Entry, e_nname), filter) != LDAP_COMPARE_TRUE;
    return LDAP_SUCCESS;
}

static MatchingRule door = {.smr_match = pass_door};

static Filter *new_node(Filter node)
{
    Filter *copy = ch_malloc(sizeof *copy);
    *copy = node;
    return copy;
}

Filter *door_around(Filter *filter)
{
    struct door_assertion *own = ch_calloc(1, sizeof *own);
    own->assertion.ma_rule = &door;
    own->assertion.ma_desc = slap_schema.si_ad_entryDN;
    own->filter = filter;
    Filter *never = new_node((Filter){
        .f_choice = SLAPD_FILTER_COMPUTED, .f_result = LDAP_COMPARE_FALSE, .f_next = filter});
    Filter *holder = new_node((Filter){.f_choice = LDAP_FILTER_AND, .f_and = never});
    Filter *term =
        new_node((Filter){.f_choice = LDAP_FILTER_EXT, .f_mra = &own->assertion, .f_next = holder});
    return new_node((Filter){.f_choice = LDAP_FILTER_OR, .f_or = term});
}

const Filter *door_contents(const Filter *filter)
{
    const Filter *first = filter->f_choice == LDAP_FILTER_OR ? filter->f_or : NULL;
    return first && first->f_choice == LDAP_FILTER_EXT && first->f_mr_rule == &door
               ? CONTAINER_OF(first->f_mra, struct door_assertion, assertion)->filter
               : filter;
}

void door_start(filter_test *test)
{
    test_in_module = test;
}
