/* Access is checked last, and only where it can change the answer: a value that does not match is
 * as good as hidden. slapd may pause in any such check, so the tree is then built anew. */
#include "overlay/alias/evaluator.h"

#include "matching-rules/registry.h"
#include "overlay/alias/alias.h"
#include "overlay/alias/compute.h"
#include "overlay/alias/test_tree.h"
#include "overlay/source.h"
#include "slapd/berval.h"
#include "slapd/deadline.h"
#include "syntaxes/binding.h"

/* The value that an "&" has come to, for all aliases of `source`. */
struct held_value {
    AttributeDescription *source;
    const Attribute *attribute; /* NULL while it is tried with no value */
    unsigned index;
    const struct held_value *outer;
};

struct trial {
    struct evaluator *evaluator;
    Operation *op;
    Entry *entry;
    const struct held_value *held;
    unsigned steps;
};

struct visit {
    const struct comparison *comparison;
    enum truth truth;
};

static _Thread_local unsigned running_count;

static int run(struct trial *trial, const struct test *test);

static bool is_stale(const struct evaluator *evaluator)
{
    return evaluator->generation != schema_generation;
}

static bool must_stop(const struct trial *trial)
{
    return is_stale(trial->evaluator) || (trial->evaluator->has_deadline && deadline_has_passed());
}

static bool may_see(const struct trial *trial, AttributeDescription *attribute,
                    struct berval *value)
{
    return !trial->op || access_allowed(trial->op, trial->entry, attribute, value,
                                        trial->evaluator->access, NULL);
}

static bool may_see_value(const struct trial *trial, const Attribute *attribute, unsigned index)
{
    return may_see(trial, attribute->a_desc, &attribute->a_nvals[index]);
}

/* As attrs_find, but with no call for an attribute of another type. */
static Attribute *next_source(Attribute *a, AttributeDescription *source)
{
    const AttributeType *type = source->ad_type;
    if (type->sat_subtypes)
        return attrs_find(a, source);
    while (a && (a->a_desc->ad_type != type || !is_ad_subtype(a->a_desc, source)))
        a = a->a_next;
    return a;
}

/* Joins two results as an "or" does. */
static int either(int result, int other)
{
    return result == LDAP_COMPARE_TRUE || other == LDAP_COMPARE_FALSE ? result : other;
}

static int result_of(enum truth truth)
{
    return truth == TRUTH_TRUE    ? LDAP_COMPARE_TRUE
           : truth == TRUTH_FALSE ? LDAP_COMPARE_FALSE
                                  : SLAPD_COMPARE_UNDEFINED;
}

static bool is_about(const Filter *term, const Attribute *attribute)
{
    AttributeDescription *named = attribute_of_term(term);
    return named ? is_ad_subtype(attribute->a_desc, named)
                 : mr_usable_with_at(term->f_mr_rule, attribute->a_desc->ad_type);
}

/* Tests the values one by one, less those that are hidden or were stored under an alias's name. */
static OWN_FRAME int run_stored(struct trial *trial, const struct test *test)
{
    /* test_filter asks for search access, which is more than a compare needs. */
    int result = test_filter(trial->evaluator->access == ACL_SEARCH ? trial->op : NULL,
                             trial->entry, test->filter);
    if (result == LDAP_COMPARE_FALSE || result == LDAP_INSUFFICIENT_ACCESS)
        return result;
    Entry name_only = *trial->entry;
    name_only.e_attrs = NULL;
    result = test->filter->f_choice == LDAP_FILTER_EXT ? test_filter(NULL, &name_only, test->filter)
                                                       : LDAP_COMPARE_FALSE;
    for (const Attribute *a = trial->entry->e_attrs; a && result != LDAP_COMPARE_TRUE;
         a = a->a_next) {
        const struct database *database = trial->evaluator->database;
        if (is_stale(trial->evaluator))
            return SLAPD_COMPARE_UNDEFINED;
        if (!is_about(test->filter, a) || (database && is_alias(database, a->a_desc)))
            continue;
        for (unsigned i = 0; i < a->a_numvals && result != LDAP_COMPARE_TRUE; i++) {
            enum truth truth =
                comparison_test_value(a->a_desc, test->filter, &a->a_vals[i], &a->a_nvals[i]);
            if (truth != TRUTH_FALSE && may_see_value(trial, a, i))
                result = either(result, result_of(truth));
        }
    }
    return result;
}

static void compare_component(const struct value *component, void *context)
{
    struct visit *visit = context;
    if (visit->truth == TRUTH_TRUE)
        return;
    enum truth truth = comparison_test(visit->comparison, component);
    if (truth != TRUTH_FALSE)
        visit->truth = truth;
}

/* For when an ACL may hide single values of the alias, or its rule needs the program cache. */
static OWN_FRAME int test_computed(struct trial *trial, const struct test *test,
                                   const struct berval *stored)
{
    Attribute *computed = alias_compute_from(test->comparison.alias, test->source, stored);
    int result = LDAP_COMPARE_FALSE;
    for (unsigned i = 0; computed && i < computed->a_numvals && result != LDAP_COMPARE_TRUE; i++) {
        enum truth truth = comparison_test_value(computed->a_desc, test->filter,
                                                 &computed->a_vals[i], &computed->a_nvals[i]);
        if (truth != TRUTH_FALSE && (!test->hides_values || may_see_value(trial, computed, i)))
            result = either(result, result_of(truth));
    }
    attrs_free(computed);
    return result;
}

static int test_value(struct trial *trial, const struct test *test, const struct berval *stored)
{
    if (is_stale(trial->evaluator) || !test->source->signature)
        return SLAPD_COMPARE_UNDEFINED;
    if (test->filter->f_choice == LDAP_FILTER_EXT)
        return test_computed(trial, test, stored);
    struct visit visit = {&test->comparison, TRUTH_FALSE};
    if (!source_visit_again(test->source, test->path, test->comparison.sought_integer, stored,
                            compare_component, &visit))
        trial->evaluator->lacks_memory = true;
    return visit.truth != TRUTH_FALSE && test->hides_values ? test_computed(trial, test, stored)
                                                            : result_of(visit.truth);
}

/* As slapd asks for a stored attribute: with the asserted value, where there is one. */
static bool may_use_alias(const struct trial *trial, const struct test *test)
{
    Filter *term = test->filter;
    AttributeDescription *named = attribute_of_term(term);
    struct berval *asserted =
        term->f_choice == LDAP_FILTER_EXT ? &term->f_mr_value
        : term->f_choice == LDAP_FILTER_PRESENT || term->f_choice == LDAP_FILTER_SUBSTRINGS
            ? NULL
            : &term->f_av_value;
    return may_see(trial, named, asserted) &&
           (named == test->comparison.alias || may_see(trial, test->comparison.alias, asserted));
}

static int test_sources(struct trial *trial, const struct test *test)
{
    const struct held_value *held = trial->held;
    while (held && held->source != test->attribute && !is_ad_subtype(test->attribute, held->source))
        held = held->outer;
    if (held)
        return held->attribute && (held->source == test->attribute ||
                                   is_ad_subtype(held->attribute->a_desc, test->attribute))
                   ? test_value(trial, test, &held->attribute->a_vals[held->index])
                   : LDAP_COMPARE_FALSE;
    int result = LDAP_COMPARE_FALSE;
    for (Attribute *a = trial->entry->e_attrs; (a = next_source(a, test->attribute));
         a = a->a_next) {
        for (unsigned i = 0; i < a->a_numvals; i++) {
            int one = test_value(trial, test, &a->a_vals[i]);
            if (one != LDAP_COMPARE_FALSE && may_see_value(trial, a, i) &&
                (result = one) == LDAP_COMPARE_TRUE)
                return result;
        }
    }
    return result;
}

static OWN_FRAME int run_alias(struct trial *trial, const struct test *test)
{
    int result = test_sources(trial, test);
    if (result == LDAP_COMPARE_FALSE && !test->is_negated)
        return result;
    return may_use_alias(trial, test) ? result : LDAP_INSUFFICIENT_ACCESS;
}

static bool has_visible_value(const struct trial *trial, AttributeDescription *source)
{
    for (Attribute *a = trial->entry->e_attrs; (a = next_source(a, source)); a = a->a_next)
        for (unsigned i = 0; i < a->a_numvals; i++)
            if (may_see_value(trial, a, i))
                return true;
    return false;
}

static int try_each_value(struct trial *trial, const struct test *test, struct held_value *held)
{
    int result = LDAP_COMPARE_FALSE;
    for (Attribute *a = trial->entry->e_attrs; (a = next_source(a, test->attribute));
         a = a->a_next) {
        held->attribute = a;
        for (held->index = 0; held->index < a->a_numvals; held->index++) {
            if (held->index && must_stop(trial))
                return SLAPD_COMPARE_UNDEFINED;
            int one = run(trial, test->operands);
            if (one != LDAP_COMPARE_FALSE && may_see_value(trial, a, held->index) &&
                (result = one) == LDAP_COMPARE_TRUE)
                return result;
        }
    }
    return result;
}

/* An entry without a value is tried once, since the "&" may hold by other terms. */
static OWN_FRAME int run_same_value(struct trial *trial, const struct test *test)
{
    struct held_value held = {test->attribute, .outer = trial->held};
    trial->held = &held;
    int result = try_each_value(trial, test, &held);
    if (result == LDAP_COMPARE_FALSE && (test->is_negated || !test->needs_value)) {
        held.attribute = NULL;
        result = run(trial, test->operands);
        if (result != LDAP_COMPARE_FALSE && has_visible_value(trial, test->attribute))
            result = LDAP_COMPARE_FALSE;
    }
    trial->held = held.outer;
    return result;
}

static int run_list(struct trial *trial, const struct test *test)
{
    enum {
        OPERANDS_BETWEEN_POLLS = 8
    };
    int deciding = test->kind == TEST_AND ? LDAP_COMPARE_FALSE : LDAP_COMPARE_TRUE;
    int neutral = test->kind == TEST_AND ? LDAP_COMPARE_TRUE : LDAP_COMPARE_FALSE, result = neutral;
    for (const struct test *operand = test->operands; operand && result != deciding;
         operand = operand->next) {
        if (++trial->steps % OPERANDS_BETWEEN_POLLS == 0 && must_stop(trial))
            return SLAPD_COMPARE_UNDEFINED;
        int one = run(trial, operand);
        result = one == neutral ? result : one;
    }
    return result;
}

static int run(struct trial *trial, const struct test *test)
{
    int result;
    switch (test->kind) {
    case TEST_BY_SLAPD:
        return test_filter(trial->op, trial->entry, test->filter);
    case TEST_STORED:
        return run_stored(trial, test);
    case TEST_ALIAS:
        return run_alias(trial, test);
    case TEST_SAME_VALUE:
        return run_same_value(trial, test);
    case TEST_NOT:
        result = run(trial, test->operands);
        return result == LDAP_COMPARE_TRUE    ? LDAP_COMPARE_FALSE
               : result == LDAP_COMPARE_FALSE ? LDAP_COMPARE_TRUE
                                              : result;
    default:
        return run_list(trial, test);
    }
}

static bool prepare(struct evaluator *evaluator, Operation *op, Entry *entry)
{
    if (evaluator->root && !is_stale(evaluator))
        return true;
    arena_free(&evaluator->arena);
    evaluator->arena.limit = SIZE_MAX / 2; /* slapd has bounded the filter */
    evaluator->generation = schema_generation;
    evaluator->database =
        evaluator->be ? database_of(evaluator->be) : database_of_entry(entry, evaluator->filter);
    /* What an ACL hides from our rules is the overlay's concern. */
    evaluator->root = test_tree_build(evaluator->database, evaluator->database ? op : NULL,
                                      evaluator->filter, &evaluator->arena);
    evaluator->lacks_memory |= !evaluator->root;
    return evaluator->root != NULL;
}

int evaluator_test(struct evaluator *evaluator, Operation *op, Entry *entry)
{
    struct trial trial = {evaluator, op, entry, .held = NULL};
    int result;
    running_count++;
    do
        result = prepare(evaluator, op, entry) ? run(&trial, evaluator->root) : LDAP_OTHER;
    while (is_stale(evaluator));
    running_count--;
    return evaluator->lacks_memory ? LDAP_OTHER : result;
}

bool evaluator_is_idle(struct evaluator *evaluator, Operation *op)
{
    return evaluator->be && prepare(evaluator, op, NULL) &&
           evaluator->root->kind == TEST_BY_SLAPD && evaluator->root->filter == evaluator->filter;
}

void evaluator_free(struct evaluator *evaluator)
{
    arena_free(&evaluator->arena);
    evaluator->root = NULL;
}

static bool term_needs_module(const Filter *term, const void *unused)
{
    (void)unused;
    return may_be_alias(attribute_of_term(term)) ||
           (term->f_choice == LDAP_FILTER_EXT && rule_behind(term->f_mr_rule));
}

bool filter_needs_module(const Filter *filter)
{
    return filter_has_term(filter, term_needs_module, NULL);
}

static int evaluate_once(Operation *op, const BackendDB *be, Entry *entry, Filter *filter)
{
    if (!filter_needs_module(filter))
        return test_filter(op, entry, filter);
    struct evaluator evaluator = {filter, be, .access = ACL_SEARCH};
    int result = evaluator_test(&evaluator, op, entry);
    evaluator_free(&evaluator);
    return result;
}

int evaluate_filter(Operation *op, Entry *entry, Filter *filter)
{
    return evaluate_once(op, NULL, entry, filter);
}

int evaluate_in_database(Operation *op, Entry *entry, Filter *filter)
{
    return evaluate_once(op, op->o_bd, entry, filter);
}

bool evaluator_is_running(void)
{
    return running_count > 0;
}
