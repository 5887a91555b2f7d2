#include "overlay/plan/candidates.h"

#include "overlay/index/key_attribute.h"
#include "overlay/plan/measure.h"

/* mdb copies a union's whole list for each operand, so a long union is given to it as a tree. */
enum {
    MOST_OPERANDS = 16
};

struct key_term {
    Filter filter;
    AttributeAssertion assertion;
    uint8_t bytes[KEY_BYTES];
};

struct selection {
    struct snapshot *snapshot;
    struct arena *arena;
    bool has_wide_keys;
};

struct operands {
    struct selection *selection;
    Filter *first;
    size_t count;
};

static Filter *new_filter(struct selection *selection, Filter filter)
{
    Filter *copy = arena_allocate(selection->arena, sizeof *copy);
    if (copy)
        *copy = filter;
    return copy;
}

static Filter *no_entry(struct selection *selection)
{
    return new_filter(selection,
                      (Filter){.f_choice = SLAPD_FILTER_COMPUTED, .f_result = LDAP_COMPARE_FALSE});
}

static Filter *key_term(struct selection *selection, struct key key)
{
    struct key_term *term = arena_allocate(selection->arena, sizeof *term);
    if (!term)
        return NULL;
    key_write(key, term->bytes);
    term->assertion = (AttributeAssertion){key_attribute, {KEY_BYTES, (char *)term->bytes}};
    term->filter = (Filter){.f_choice = LDAP_FILTER_EQUALITY, .f_ava = &term->assertion};
    return &term->filter;
}

static bool push(struct operands *operands, Filter *operand)
{
    if (!operand)
        return false;
    operand->f_next = operands->first;
    operands->first = operand;
    operands->count++;
    return true;
}

static Filter *union_of(struct operands operands)
{
    struct selection *selection = operands.selection;
    while (operands.count > 1) {
        struct operands groups = {selection, NULL, 0};
        for (Filter *first = operands.first, *rest; first; first = rest) {
            Filter *last = first;
            for (size_t i = 1; i < MOST_OPERANDS && last->f_next; i++)
                last = last->f_next;
            rest = last->f_next;
            last->f_next = NULL;
            if (!push(&groups,
                      new_filter(selection, (Filter){.f_choice = LDAP_FILTER_OR, .f_or = first})))
                return NULL;
        }
        operands = groups;
    }
    return operands.first ? operands.first : no_entry(selection);
}

static size_t levels_of_union(size_t count)
{
    size_t levels = 0;
    for (; count > 1; count = (count + MOST_OPERANDS - 1) / MOST_OPERANDS)
        levels++;
    return levels;
}

static bool push_key(struct store *store, struct key key, void *context)
{
    struct operands *operands = context;
    (void)store;
    return push(operands, key_term(operands->selection, key));
}

static Filter *choose_keys(struct selection *selection, const struct plan *leaf)
{
    struct operands keys = {selection, NULL, 0};
    if (leaf->size != SIZE_WIDE)
        return snapshot_walk(selection->snapshot, leaf, push_key, &keys) ? union_of(keys) : NULL;
    selection->has_wide_keys = true;
    return leaf->includes_absent ? NULL
                                 : key_term(selection, (struct key){leaf->index, KEY_PRESENT});
}

static Filter *choose(struct selection *selection, const struct plan *plan);

static Filter *choose_union(struct selection *selection, const struct plan *plan)
{
    struct operands operands = {selection, NULL, 0};
    for (const struct plan *operand = plan->operands; operand; operand = operand->next) {
        selection->has_wide_keys |=
            plan->size == SIZE_WIDE && operand->kind != PLAN_NATIVE && operand->size != SIZE_WIDE;
        if (operand->size != 0 && !push(&operands, choose(selection, operand)))
            return NULL;
    }
    return union_of(operands);
}

static Filter *choose_intersection(struct selection *selection, const struct plan *plan)
{
    struct operands operands = {selection, NULL, 0};
    for (const struct plan *operand = plan->operands; operand; operand = operand->next)
        if (!operand->is_skipped)
            push(&operands, choose(selection, operand));
    return operands.count > 1 ? new_filter(selection, (Filter){.f_choice = LDAP_FILTER_AND,
                                                               .f_and = operands.first})
                              : operands.first;
}

static Filter *choose(struct selection *selection, const struct plan *plan)
{
    if (plan->size == SIZE_EVERYTHING)
        return NULL;
    if (plan->size == 0)
        return no_entry(selection);
    switch (plan->kind) {
    case PLAN_AND:
        return choose_intersection(selection, plan);
    case PLAN_OR:
        return choose_union(selection, plan);
    case PLAN_NATIVE:
        return new_filter(selection, *plan->term);
    case PLAN_KEY:
        return key_term(selection, (struct key){plan->index, plan->low});
    default:
        return choose_keys(selection, plan);
    }
}

size_t candidates_depth(const struct plan *plan)
{
    size_t depth = 0, count = 0;
    if (plan->kind == PLAN_KEYS || plan->kind == PLAN_RANGE)
        return levels_of_union(MOST_RANGE_KEYS);
    for (const struct plan *operand = plan->operands; operand; operand = operand->next) {
        size_t below = candidates_depth(operand);
        depth = below > depth ? below : depth;
        count++;
    }
    return depth + (plan->kind == PLAN_AND ? 1 : levels_of_union(count));
}

struct candidates candidates_choose(struct plan *plan, struct snapshot *snapshot,
                                    struct arena *arena)
{
    struct selection selection = {snapshot, arena, false};
    plan_measure(plan, snapshot);
    Filter *filter = choose(&selection, plan);
    if (filter)
        filter->f_next = NULL;
    return (struct candidates){filter, selection.has_wide_keys && plan->size == SIZE_WIDE};
}
