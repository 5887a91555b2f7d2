#include "overlay/alias/test_tree.h"

#include "matching-rules/marks.h"
#include "matching-rules/registry.h"
#include "overlay/alias/alias.h"
#include "overlay/alias/same_value.h"
#include "slapd/acl_hook.h"

struct builder {
    const struct database *database;
    const BackendDB *guarded; /* whose ACLs apply; NULL if none do */
    struct arena *arena;
};

/* The attributes that enclosing "&"s go through. */
struct binding_scope {
    AttributeDescription *attribute;
    const struct binding_scope *outer;
};

/* The equalities on one alias within an "or". */
struct term_set {
    Filter **terms;
    size_t count;
    struct term_set *next;
};

static struct test *build(const struct builder *builder, Filter *filter, bool is_negated,
                          const struct binding_scope *scope);

static struct test *new_test(const struct builder *builder, enum test_kind kind, Filter *filter,
                             bool is_negated)
{
    struct test *test = arena_allocate(builder->arena, sizeof *test);
    if (test) {
        test->kind = kind;
        test->filter = filter;
        test->is_negated = is_negated;
    }
    return test;
}

static void append(struct test ***end, struct test *test)
{
    if (test) {
        **end = test;
        *end = &test->next;
    }
}

static bool hides_values(const struct builder *builder, AttributeDescription *attribute)
{
    return builder->guarded && acl_tells_values_apart(builder->guarded, attribute);
}

static bool is_alias_term(const struct builder *builder, const Filter *term)
{
    return builder->database && filter_uses_any_alias(builder->database, term);
}

/* Can the term be TRUE through a stored subtype, or through the entry's name? */
static bool has_stored_part(const Filter *term)
{
    return attribute_of_term(term)->ad_type->sat_subtypes ||
           (term->f_choice == LDAP_FILTER_EXT && term->f_mr_dnattrs);
}

/* A filter may be shared between threads, so an extensible term is copied to be changed. */
static Filter *adjusted(const struct builder *builder, Filter *term, bool is_negated)
{
    if (term->f_choice != LDAP_FILTER_EXT)
        return term;
    MatchingRule *rule = rule_for_term(term, is_negated);
    if (rule == term->f_mr_rule)
        return term;
    struct {
        Filter term;
        MatchingRuleAssertion assertion;
    } *copy = arena_allocate(builder->arena, sizeof *copy);
    if (!copy)
        return term;
    copy->assertion = *term->f_mra;
    copy->assertion.ma_rule = rule;
    copy->term = (Filter){.f_choice = LDAP_FILTER_EXT, .f_mra = &copy->assertion};
    return &copy->term;
}

static struct test *build_stored(const struct builder *builder, Filter *term, bool is_negated,
                                 bool is_on_alias)
{
    bool is_hiding = term->f_choice == LDAP_FILTER_EXT && rule_behind(term->f_mr_rule) &&
                     hides_values(builder, term->f_mr_desc);
    struct test *test = new_test(builder, is_hiding || is_on_alias ? TEST_STORED : TEST_BY_SLAPD,
                                 adjusted(builder, term, is_negated), is_negated);
    if (test)
        test->hides_values = is_hiding;
    return test;
}

static struct test *build_line(const struct builder *builder, const struct alias *line,
                               Filter **terms, size_t count, bool is_negated)
{
    struct test *test = new_test(builder, TEST_ALIAS, terms[0], is_negated);
    struct kept_program *path = arena_allocate(builder->arena, sizeof *path);
    if (!test || !path ||
        !comparison_prepare(&test->comparison, line->attribute, terms, count, builder->arena))
        return NULL;
    *path = (struct kept_program){.cache = NULL};
    test->path = path;
    test->attribute = line->source.attribute;
    test->source = &line->source;
    test->hides_values = hides_values(builder, line->attribute);
    return test;
}

/* An "or" of the ways in which the terms can be TRUE. */
static OWN_FRAME struct test *build_terms(const struct builder *builder, Filter *first,
                                          struct term_set *set, bool is_negated)
{
    struct test *ways = NULL, **end = &ways;
    Filter **terms = set ? set->terms : arena_allocate(builder->arena, sizeof *terms);
    if (!terms)
        return NULL;
    terms[0] = adjusted(builder, first, is_negated);
    if (has_stored_part(first))
        append(&end, build_stored(builder, first, is_negated, true));
    for (const struct alias *line = builder->database->aliases; line; line = line->next)
        if (alias_is_under(line, attribute_of_term(first)))
            append(&end, build_line(builder, line, terms, set ? set->count : 1, is_negated));
    if (!ways || !ways->next)
        return ways;
    struct test *any = new_test(builder, TEST_OR, first, is_negated);
    if (any)
        any->operands = ways;
    return any;
}

/* False for a term that must be tested by itself. */
static OWN_FRAME bool add_to_set(const struct builder *builder, struct term_set **sets,
                                 Filter *term)
{
    if (term->f_choice != LDAP_FILTER_EQUALITY || !may_be_alias(term->f_av_desc))
        return false;
    struct term_set *set = *sets;
    while (set && set->terms[0]->f_av_desc != term->f_av_desc)
        set = set->next;
    if (!set && (!is_alias_term(builder, term) || has_stored_part(term) ||
                 hides_values(builder, term->f_av_desc)))
        return false;
    Filter **terms = arena_grow_array(builder->arena, set ? set->terms : NULL, set ? set->count : 0,
                                      sizeof *terms);
    if (terms && !set && (set = arena_allocate(builder->arena, sizeof *set))) {
        set->next = *sets;
        *sets = set;
    }
    if (!terms || !set)
        return false;
    set->terms = terms;
    set->terms[set->count++] = term;
    return true;
}

static struct test *build_operands(const struct builder *builder, Filter *filter, bool is_negated,
                                   const struct binding_scope *scope)
{
    ber_tag_t choice = filter_choice(filter);
    struct test *test = new_test(builder,
                                 choice == LDAP_FILTER_AND  ? TEST_AND
                                 : choice == LDAP_FILTER_OR ? TEST_OR
                                                            : TEST_NOT,
                                 filter, is_negated);
    if (!test)
        return NULL;
    struct test **end = &test->operands;
    struct term_set *sets = NULL;
    bool is_slapds = true;
    for (Filter *operand = filter->f_list; operand; operand = operand->f_next) {
        if (choice == LDAP_FILTER_OR && add_to_set(builder, &sets, operand))
            continue;
        struct test *part =
            build(builder, operand, is_negated != (choice == LDAP_FILTER_NOT), scope);
        is_slapds &= part && part->kind == TEST_BY_SLAPD && part->filter == operand;
        append(&end, part);
    }
    if (is_slapds && !sets)
        test->kind = TEST_BY_SLAPD;
    for (; sets; sets = sets->next)
        append(&end, build_terms(builder, sets->terms[0], sets, is_negated));
    return test;
}

static bool needs_value(const struct test *test, AttributeDescription *attribute)
{
    if (test->kind == TEST_ALIAS)
        return is_ad_subtype(test->attribute, attribute);
    if (test->kind != TEST_AND && test->kind != TEST_OR && test->kind != TEST_SAME_VALUE)
        return false;
    bool deciding = test->kind != TEST_OR;
    for (const struct test *operand = test->operands; operand; operand = operand->next)
        if (needs_value(operand, attribute) == deciding)
            return deciding;
    return !deciding;
}

/* The next attribute that this "&" must go through, or NULL. */
static AttributeDescription *attribute_to_bind(const struct builder *builder, const Filter *filter,
                                               const struct binding_scope *scope)
{
    const struct attribute_line *line = builder->database ? builder->database->same_values : NULL;
    for (; line; line = line->next) {
        const struct binding_scope *bound = scope;
        while (bound && bound->attribute != line->attribute)
            bound = bound->outer;
        if (!bound && same_value_binds(builder->database, filter, line->attribute))
            return line->attribute;
    }
    return NULL;
}

/* slapd has bounded the filter's depth. */
static struct test *build(const struct builder *builder, Filter *filter, bool is_negated,
                          const struct binding_scope *scope)
{
    if (!has_operands(filter))
        return is_alias_term(builder, filter) ? build_terms(builder, filter, NULL, is_negated)
                                              : build_stored(builder, filter, is_negated, false);
    struct binding_scope inner = {attribute_to_bind(builder, filter, scope), scope};
    if (!inner.attribute)
        return build_operands(builder, filter, is_negated, scope);
    struct test *test = new_test(builder, TEST_SAME_VALUE, filter, is_negated);
    if (!test || !(test->operands = build(builder, filter, is_negated, &inner)))
        return NULL;
    test->attribute = inner.attribute;
    test->needs_value = needs_value(test->operands, inner.attribute);
    return test;
}

const struct test *test_tree_build(const struct database *database, Operation *op, Filter *filter,
                                   struct arena *arena)
{
    struct builder builder = {database, op && op->o_bd && !be_isroot(op) ? op->o_bd : NULL, arena};
    const struct test *root = build(&builder, filter, false, NULL);
    return arena->failed ? NULL : root;
}
