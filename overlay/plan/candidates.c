#include "overlay/plan/candidates.h"

#include "overlay/index/key_attribute.h"

/* mdb merges lists one at a time, so the keys of a range go in groups. Past 65,535 candidates it
 * keeps only the first and last ID, so a range with many more keys is no better than a scan. */
enum {
    GROUP_SIZE = 128,
    MOST_RANGE_KEYS = 32768,
    LEVELS_OF_A_RANGE = 2
};

struct key_term {
    Filter filter;
    AttributeAssertion assertion;
    uint8_t bytes[KEY_BYTES];
};

struct selection {
    struct snapshot *snapshot;
    struct arena *arena;
    size_t range_keys_left;
};

/* A filter, and whether keys have a part in it. */
struct choice {
    Filter *filter;
    bool uses_keys;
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

static bool push(Filter *list, Filter *operand)
{
    if (!list || !operand)
        return false;
    operand->f_next = list->f_list;
    list->f_list = operand;
    return true;
}

static Filter *new_union(struct selection *selection)
{
    return new_filter(selection, (Filter){.f_choice = LDAP_FILTER_OR});
}

static bool is_in_range(const struct plan *range, struct key key)
{
    return key.index == range->index && key.value <= range->high;
}

/* Counts first, so that a range that is too wide takes neither memory nor budget. */
static bool reserve_range(struct selection *selection, const struct plan *range)
{
    struct key key = {range->index, range->low};
    size_t count = 0;
    int result;
    while ((result = store_seek(&selection->snapshot->store, count > 0, &key)) == 0 &&
           is_in_range(range, key)) {
        if (++count > selection->range_keys_left) {
            selection->range_keys_left /= 2;
            return false;
        }
    }
    selection->range_keys_left -= count;
    return result == 0 || result == MDB_NOTFOUND;
}

static Filter *range_terms(struct selection *selection, const struct plan *range)
{
    Filter *all = reserve_range(selection, range) ? new_union(selection) : NULL, *group = NULL;
    struct key key = {range->index, range->low};
    if (!push(all, range->includes_absent
                       ? key_term(selection, (struct key){range->index, KEY_ABSENT})
                       : no_entry(selection)))
        return NULL;
    int result;
    for (size_t count = 0;
         (result = store_seek(&selection->snapshot->store, count > 0, &key)) == 0 &&
         is_in_range(range, key);
         count++) {
        if (count % GROUP_SIZE == 0 && !push(all, group = new_union(selection)))
            return NULL;
        if (!push(group, key_term(selection, key)))
            return NULL;
    }
    return result == 0 || result == MDB_NOTFOUND ? all : NULL;
}

static bool is_complete(struct snapshot *snapshot, uint64_t id)
{
    struct component_index *index = snapshot ? snapshot->indexes : NULL;
    while (index && index->id != id)
        index = index->next;
    if (!index)
        return false;
    if (snapshot->number && atomic_load(&index->complete_in) == snapshot->number)
        return true;
    if (store_record(&snapshot->store, id) != PROGRESS_COMPLETE)
        return false;
    atomic_store(&index->complete_in, snapshot->number);
    return true;
}

static bool is_missing(struct selection *selection, const struct plan *plan)
{
    struct key wanted = {plan->index, plan->low}, found = wanted;
    if (plan->kind != PLAN_KEY || !is_complete(selection->snapshot, plan->index))
        return false;
    int result = store_seek(&selection->snapshot->store, false, &found);
    return result == MDB_NOTFOUND || (result == 0 && key_compare(found, wanted) != 0);
}

static struct choice choose(struct selection *selection, const struct plan *plan);

static struct choice choose_operands(struct selection *selection, const struct plan *plan)
{
    bool is_and = plan->kind == PLAN_AND;
    /* A key that no entry has spares reading the ranges beside it. */
    if (is_and && plan->operands->next && is_missing(selection, plan->operands))
        return (struct choice){no_entry(selection), true};
    struct choice joined = {
        new_filter(selection, (Filter){.f_choice = is_and ? LDAP_FILTER_AND : LDAP_FILTER_OR}),
        false};
    for (const struct plan *operand = plan->operands; joined.filter && operand;
         operand = operand->next) {
        struct choice part = choose(selection, operand);
        if (!push(joined.filter, part.filter) && !is_and)
            return (struct choice){0};
        joined.uses_keys |= part.uses_keys;
    }
    return joined.filter && joined.filter->f_list ? joined : (struct choice){0};
}

static struct choice choose(struct selection *selection, const struct plan *plan)
{
    Filter *filter = NULL;
    if (plan->kind == PLAN_AND || plan->kind == PLAN_OR)
        return choose_operands(selection, plan);
    if (plan->kind == PLAN_NONE)
        return (struct choice){no_entry(selection), false};
    if (plan->kind == PLAN_NATIVE)
        return (struct choice){new_filter(selection, *plan->term), false};
    if (is_complete(selection->snapshot, plan->index))
        filter = plan->kind == PLAN_KEY ? key_term(selection, (struct key){plan->index, plan->low})
                                        : range_terms(selection, plan);
    return (struct choice){filter, filter != NULL};
}

size_t candidates_depth(const struct plan *plan)
{
    return plan ? plan->depth + LEVELS_OF_A_RANGE : 0;
}

Filter *candidates_filter(const struct plan *plan, struct snapshot *snapshot, struct arena *arena,
                          bool *uses_keys)
{
    struct selection selection = {snapshot, arena, MOST_RANGE_KEYS};
    struct choice choice = plan ? choose(&selection, plan) : (struct choice){0};
    *uses_keys = choice.uses_keys;
    if (choice.filter)
        choice.filter->f_next = NULL;
    return choice.filter;
}
