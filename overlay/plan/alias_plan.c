/* Plans a term on an alias. */
#include "overlay/plan/plan.h"

#include "catalog/syntaxes.h"
#include "derive/words.h"
#include "match/signature.h"
#include "matching-rules/derived_rules.h"
#include "matching-rules/registry.h"
#include "overlay/alias/hex_lookup.h"
#include "overlay/index/entry_keys.h"
#include "overlay/index/identity.h"
#include "overlay/plan/advice.h"
#include "overlay/source.h"
#include "slapd/berval.h"
#include "slapd/filter.h"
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

static bool is_order(const Filter *term)
{
    return term->f_choice == LDAP_FILTER_GE || term->f_choice == LDAP_FILTER_LE;
}

/* The alias's rule for a term, if the index can know what it does; else NULL. An assertion was
 * normalized by the rule of the attribute that the term names. */
static const MatchingRule *rule_of_term(const Filter *term, const struct alias *alias)
{
    const AttributeType *type = alias->attribute->ad_type,
                        *named = attribute_of_term(term)->ad_type;
    if (named->sat_equality != type->sat_equality)
        return NULL;
    if (term->f_choice == LDAP_FILTER_EQUALITY)
        return type->sat_equality;
    if (is_order(term))
        return type->sat_ordering;
    /* Apart from spaces, each of these looks for the pieces' bytes in the normalized value. */
    const struct rule *ours =
        type->sat_substr ? rule_find(span_of(type->sat_substr->smr_oid)) : NULL;
    return term->f_choice == LDAP_FILTER_SUBSTRINGS && ours && ours->test == TEST_SUBSTRINGS &&
                   !rule_behind(type->sat_substr)
               ? type->sat_substr
               : NULL;
}

static struct plan *plan_substrings(struct planner *planner, const Filter *term,
                                    const struct component_index *index)
{
    struct plan_list list = {0};
    if (term->f_sub_final.bv_val)
        plan_list_add_piece(planner, &list, index, span_of_berval(&term->f_sub_final), ROLE_FINAL);
    if (term->f_sub_initial.bv_val)
        plan_list_add_piece(planner, &list, index, span_of_berval(&term->f_sub_initial),
                            ROLE_INITIAL);
    for (const struct berval *any = term->f_sub_any; any && any->bv_val; any++)
        plan_list_add_piece(planner, &list, index, span_of_berval(any), ROLE_ANY);
    return plan_of_list(planner, PLAN_AND, list);
}

static struct plan *plan_order(struct planner *planner, const Filter *term,
                               const struct alias *alias, const struct component_index *index,
                               bool is_negated)
{
    struct component_keys keys;
    if (!index->has_ranges || !alias_rule_shares_keys(index, rule_of_term(term, alias)) ||
        !keys_of_assertion(index, alias, &term->f_av_value, &keys))
        return NULL;
    bool is_from = (term->f_choice == LDAP_FILTER_GE) != is_negated;
    const char *signature = alias->source.signature;
    return plan_range(
        planner, index,
        (struct plan){.low = is_from ? keys.order : KEY_LOWEST,
                      .high = is_from ? KEY_HIGHEST : keys.order,
                      .quantifier = is_negated ? ALL_IN_RANGE_IF_ANY : SOME_IN_RANGE,
                      .attribute = alias->attribute,
                      .signature = span_of(signature),
                      .once_in = strchr(signature, '*') ? NULL : alias->source.attribute});
}

/* NULL if the index knows no more than that the component must be there. */
static struct plan *plan_by_value(struct planner *planner, const Filter *term,
                                  const struct alias *alias, const struct component_index *index)
{
    struct component_keys keys;
    if (term->f_choice == LDAP_FILTER_PRESENT)
        return plan_key(planner, index, KEY_PRESENT);
    const MatchingRule *rule = rule_of_term(term, alias);
    if (!rule)
        return NULL;
    if (is_order(term))
        return plan_order(planner, term, alias, index, false);
    bool has_normal_values = index_has_keys_of_alias(index, alias->attribute);
    if (term->f_choice == LDAP_FILTER_SUBSTRINGS)
        return has_normal_values && index->has_substrings ? plan_substrings(planner, term, index)
                                                          : NULL;
    if (has_normal_values)
        return plan_key(planner, index, key_hashed(span_of_berval(&term->f_av_value)));
    return alias_rule_shares_keys(index, rule) &&
                   keys_of_assertion(index, alias, &term->f_av_value, &keys)
               ? plan_key(planner, index, keys.equality)
               : NULL;
}

/* For an alias that shows in hex what the index has keys of; else NULL. */
static struct plan *plan_by_hex(struct planner *planner, const Filter *term,
                                const struct alias *alias, const struct component_index *index)
{
    struct component_keys keys;
    struct buffer scratch;
    struct value value;
    buffer_init(&scratch);
    bool has_keys = index->id && term->f_choice == LDAP_FILTER_EQUALITY &&
                    rule_of_term(term, alias) &&
                    hex_lookup_value(index, alias, &term->f_av_value, &scratch, &value) &&
                    keys_of_component(index, &value, &keys);
    buffer_free(&scratch);
    return has_keys ? plan_key(planner, index, keys.equality) : NULL;
}

static void advise(struct planner *planner, const Filter *term, const struct alias *alias)
{
    const MatchingRule *equality = alias->attribute->ad_type->sat_equality;
    const struct rule *ours = equality ? rule_find(span_of(equality->smr_oid)) : NULL;
    enum rule_test test = is_order(term)                             ? TEST_LESS
                          : term->f_choice == LDAP_FILTER_SUBSTRINGS ? TEST_SUBSTRINGS
                                                                     : TEST_EQUAL;
    bool can_be_served = term->f_choice == LDAP_FILTER_PRESENT ||
                         (rule_of_term(term, alias) && ((ours && rule_can_have_ranges(ours)) ||
                                                        alias_rule_compares_bytes(equality)));
    struct derivation words = alias->source.derivation;
    enum hex_form form;
    if (term->f_choice == LDAP_FILTER_EQUALITY && is_hex_rule(equality, &form) &&
        source_signature_before(&alias->source, &word_hex))
        words.count--;
    if (can_be_served && alias->source.signature &&
        !signature_has_open_type(span_of(alias->source.signature)))
        advise_index(planner, alias->source.attribute, span_of(alias->source.reference), words,
                     test, ours);
}

static bool serves(const struct component_index *index, const struct alias *alias)
{
    return index->id && index_covers_alias(index, alias);
}

struct plan *plan_alias_term(struct planner *planner, const Filter *term, const struct alias *alias)
{
    const struct component_index *covering = NULL;
    /* With :dn:, the term can be TRUE through the entry's name. */
    if (term->f_choice == LDAP_FILTER_EXT && term->f_mr_dnattrs)
        return NULL;
    for (const struct component_index *index = planner->database->indexes; index;
         index = index->next) {
        bool is_covering = serves(index, alias);
        struct plan *plan =
            (is_covering ? plan_by_value : plan_by_hex)(planner, term, alias, index);
        if (plan)
            return plan;
        if (is_covering)
            covering = index;
    }
    advise(planner, term, alias);
    return covering ? plan_having(planner, covering) : NULL;
}

/* LDAP has no "less than", so people write it as "not greater or equal". */
struct plan *plan_false_alias_term(struct planner *planner, const Filter *term,
                                   const struct alias *alias)
{
    struct plan *plan = NULL;
    for (const struct component_index *index = planner->database->indexes;
         index && !plan && is_order(term); index = index->next)
        plan = serves(index, alias) ? plan_order(planner, term, alias, index, true) : NULL;
    return plan;
}
