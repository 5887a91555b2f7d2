/* Plans a component filter. */
#include "overlay/plan/plan.h"

#include "match/signature.h"
#include "matching-rules/program_cache.h"
#include "matching-rules/registry.h"
#include "overlay/index/entry_keys.h"
#include "overlay/plan/advice.h"
#include "slapd/berval.h"

/* Where a filter stands: in which attribute, and below which components. */
struct scope {
    struct planner *planner;
    AttributeDescription *attribute;
    const struct program *program;
    struct span prefix;    /* as a signature */
    struct span reference; /* the same as it was written */
};

/* An item that is not a nested filter. */
struct term {
    struct span signature, reference;
    const struct step *last;
    const struct assertion *assertion;
    bool uses_defaults;
    bool has_one_key; /* the asserted value means the same for every type that it may meet */
};

static struct plan *plan_node(const struct scope *scope, const struct node *node, bool is_negated);

static bool is_open(struct span signature)
{
    return signature_has_open_type(signature);
}

/* Does the index see every component that the term can be TRUE for? */
static bool covers(const struct component_index *index, const struct scope *scope,
                   const struct term *term)
{
    if (!index->id || !is_ad_subtype(scope->attribute, index->source.attribute))
        return false;
    struct span signature = span_of(index->source.signature);
    if (!signature_covers(signature, term->signature))
        return false;
    /* Past an open type, an index sees only the types that its rule applies to. */
    return !is_open(signature) ||
           (is_open(term->signature) ? index->rule->applies == term->assertion->rule->applies &&
                                           term->assertion->rule->test != TEST_PRESENT
                                     : index->rule->applies(term->last->type));
}

static bool has_alike_keys(const struct component_index *index, const struct rule *rule)
{
    return rule->key == index->rule->key && rule->preparation == index->rule->preparation;
}

/* Values that are the same in every way are equal under any rule. */
static bool keys_of_term(const struct component_index *index, const struct term *term,
                         struct component_keys *keys)
{
    const struct rule *rule = term->assertion->rule;
    bool is_stricter = rule->key == KEY_EXACT && index->rule->key < KEY_NAME;
    return (has_alike_keys(index, rule) || is_stricter) && term->has_one_key &&
           keys_of_component(index, &term->assertion->value, keys);
}

static struct plan *range(const struct scope *scope, const struct term *term,
                          const struct component_index *index, uint64_t low, uint64_t high,
                          enum quantifier quantifier)
{
    return plan_range(scope->planner, index,
                      (struct plan){.low = low,
                                    .high = high,
                                    .quantifier = quantifier,
                                    .attribute = scope->attribute,
                                    .signature = term->signature});
}

static struct plan *plan_substrings(const struct scope *scope, const struct assertion *assertion,
                                    const struct component_index *index)
{
    struct plan_list list = {0};
    if (!index->has_substrings || !has_alike_keys(index, assertion->rule))
        return NULL;
    for (size_t i = 0; i < assertion->count; i++)
        plan_list_add_piece(scope->planner, &list, index, assertion->substrings[i].text,
                            assertion->substrings[i].role);
    return plan_of_list(scope->planner, PLAN_AND, list);
}

static struct plan *plan_true_term(const struct scope *scope, const struct term *term,
                                   const struct component_index *index)
{
    enum rule_test test = term->assertion->rule->test;
    struct component_keys keys;
    if (test == TEST_PRESENT)
        return plan_key(scope->planner, index, KEY_PRESENT);
    if (test == TEST_SUBSTRINGS)
        return plan_substrings(scope, term->assertion, index);
    if ((test != TEST_EQUAL && (test != TEST_LESS || !index->has_ranges)) ||
        !keys_of_term(index, term, &keys))
        return NULL;
    return test == TEST_EQUAL ? plan_key(scope->planner, index, keys.equality)
                              : range(scope, term, index, KEY_LOWEST, keys.order, SOME_IN_RANGE);
}

static struct plan *plan_false_term(const struct scope *scope, const struct term *term,
                                    const struct component_index *index)
{
    enum rule_test test = term->assertion->rule->test;
    struct component_keys keys;
    /* KEY_ABSENT speaks of a whole attribute value, and of exactly the index's components. */
    bool has_absent_key =
        scope->prefix.length == 0 && span_is(term->signature, index->source.signature);
    if (!term->uses_defaults || is_open(term->signature))
        return NULL;
    if (test == TEST_PRESENT)
        return has_absent_key ? plan_key(scope->planner, index, KEY_ABSENT) : NULL;
    if (test != TEST_LESS || !index->has_ranges || !keys_of_term(index, term, &keys))
        return NULL;
    return range(scope, term, index, keys.order, KEY_HIGHEST,
                 has_absent_key ? ALL_IN_RANGE : ALL_IN_RANGE_IF_ANY);
}

static struct plan *plan_term(const struct scope *scope, const struct term *term, bool is_negated)
{
    const struct component_index *covering = NULL;
    for (const struct component_index *index = scope->planner->database->indexes; index;
         index = index->next) {
        if (!covers(index, scope, term))
            continue;
        struct plan *plan =
            is_negated ? plan_false_term(scope, term, index) : plan_true_term(scope, term, index);
        if (plan)
            return plan;
        covering = index;
    }
    const struct rule *rule = term->assertion->rule;
    bool is_presence = rule->test == TEST_PRESENT;
    if (is_negated ? !is_open(term->signature) && scope->prefix.length == 0 &&
                         term->uses_defaults && (is_presence || rule->test == TEST_LESS)
                   : term->has_one_key && !(is_presence && is_open(term->signature)))
        advise_index(scope->planner, scope->attribute, term->reference, (struct derivation){0},
                     rule->test, is_presence ? NULL : rule);
    return covering && !is_negated ? plan_having(scope->planner, covering) : NULL;
}

/* A rule such as certificateMatch gives a component filter that its own truth implies. */
static struct plan *plan_own_rule(const struct scope *inner, const struct step *last)
{
    const struct assertion *assertion = last->assertion;
    struct scope scope = *inner;
    struct buffer filter;
    buffer_init(&filter);
    struct program *program = assertion->rule->narrow &&
                                      assertion->rule->narrow(&assertion->value, &filter) &&
                                      !filter.failed
                                  ? program_compile(last->type, NULL, buffer_span(&filter), NULL)
                                  : NULL;
    buffer_free(&filter);
    scope.program = program;
    struct plan *plan =
        program && !program_mistake(program) ? plan_node(&scope, program->root, false) : NULL;
    program_free(program);
    return plan_leave_scope(plan);
}

static bool has_one_key(const struct scope *scope, const struct step *steps,
                        const struct step *last)
{
    while (steps && steps->kind != STEP_ANY_TYPE)
        steps = steps->next;
    const struct rule *rule = last->assertion->rule;
    /* Past an open type, a name or a structure can be read differently for each type. */
    return !steps || rule->assertion_type || rule->key == KEY_OID || rule->key == KEY_OCTETS ||
           rule->key == KEY_BOOLEAN ||
           (rule->key == KEY_INTEGER &&
            !is_letter(span_byte(scope->program->text, steps->remainder.item->value_position)));
}

/* Makes the scope that of the components which the steps lead to. */
static bool descend(struct scope *scope, const struct step *steps, const struct step *last)
{
    struct arena *arena = &scope->planner->arena;
    struct span written = last->remainder.item->reference;
    struct buffer text;
    buffer_init(&text);
    buffer_append(&text, scope->prefix);
    signature_write(steps, &text);
    bool is_kept = arena_keep(arena, &text, &scope->prefix);
    text.length = 0;
    buffer_append(&text, scope->reference);
    buffer_text(&text, text.length && written.length ? "." : "");
    buffer_append(&text, written);
    is_kept = is_kept && arena_keep(arena, &text, &scope->reference);
    buffer_free(&text);
    return is_kept;
}

static struct plan *plan_item(const struct scope *scope, const struct node *item, bool is_negated)
{
    const struct step *last = signature_last_step(item->steps);
    struct scope inner = *scope;
    if (!last || !descend(&inner, item->steps, last))
        return NULL;
    if (last->kind == STEP_FILTER || last->assertion->rule->test == TEST_OWN) {
        if (is_negated || is_open(inner.prefix))
            return NULL;
        return last->filter ? plan_leave_scope(plan_node(&inner, last->filter, false))
                            : plan_own_rule(&inner, last);
    }
    struct term term = {inner.prefix,
                        inner.reference,
                        last,
                        last->assertion,
                        last == item->steps || item->steps->use_defaults,
                        has_one_key(scope, item->steps, last)};
    return plan_term(scope, &term, is_negated);
}

static struct plan *plan_node(const struct scope *scope, const struct node *node, bool is_negated)
{
    if (node->is_undefined)
        return plan_nothing(scope->planner);
    if (node->kind == NODE_ITEM)
        return plan_item(scope, node, is_negated);
    if (node->kind == NODE_NOT)
        return plan_node(scope, node->operands, !is_negated);
    struct unserved earlier = scope->planner->unserved;
    struct plan_list list = {0};
    for (const struct node *operand = node->operands; operand; operand = operand->next)
        plan_list_add(&list, plan_node(scope, operand, is_negated));
    struct plan *plan = plan_of_list(
        scope->planner, (node->kind == NODE_AND) != is_negated ? PLAN_AND : PLAN_OR, list);
    if (plan_narrows_alone(plan))
        scope->planner->unserved = earlier;
    return plan;
}

static const struct program *program_of(const Filter *term)
{
    const Syntax *syntax = term->f_mr_desc->ad_type->sat_syntax;
    if (rule_behind(term->f_mr_rule)->test == TEST_FILTER)
        return program_cache_get(syntax, span_of_berval(&term->f_mr_value), NULL, NULL).program;
    struct buffer filter;
    buffer_init(&filter);
    const struct program *program =
        rule_as_component_filter(term->f_mr_rule, &term->f_mr_value, &filter) && !filter.failed
            ? program_cache_get(syntax, buffer_span(&filter), NULL, NULL).program
            : NULL;
    buffer_free(&filter);
    return program;
}

static void note_mistake(struct planner *planner, const struct program *program)
{
    const struct error *mistake = planner->mistake ? NULL : program_mistake(program);
    if (mistake)
        planner->mistake = arena_copy(&planner->arena, span_of(error_describe(mistake).text));
}

/* A subtype of another syntax would read the filter in its own way. */
static bool has_subtype_of_other_syntax(const AttributeType *type)
{
    for (AttributeType **subtype = type->sat_subtypes; subtype && *subtype; subtype++)
        if ((*subtype)->sat_syntax != type->sat_syntax || has_subtype_of_other_syntax(*subtype))
            return true;
    return false;
}

struct plan *plan_component_term(struct planner *planner, const Filter *term, bool is_negated)
{
    const struct program *program = term->f_mr_desc ? program_of(term) : NULL;
    if (!program)
        return NULL;
    note_mistake(planner, program);
    if (term->f_mr_dnattrs || has_subtype_of_other_syntax(term->f_mr_desc->ad_type))
        return NULL;
    struct scope scope = {planner, term->f_mr_desc, program, span_of(""), span_of("")};
    if (!is_negated)
        return plan_leave_scope(plan_node(&scope, program->root, false));
    /* FALSE for every value, of which the entry may have none. That can only tighten a range. */
    struct plan *plan =
        program->root->kind == NODE_ITEM ? plan_node(&scope, program->root, true) : NULL;
    if (!plan || plan->kind != PLAN_RANGE)
        return NULL;
    plan->quantifier = ALL_IN_RANGE_IF_ANY;
    return plan;
}
