/* Puts plans together, as simply as they can be. */
#include "overlay/plan/plan.h"

#include "overlay/index/grams.h"
#include "overlay/index/key.h"
#include "slapd/filter.h"
#include "slapd/id_lists.h"

/* mdb takes a megabyte for each level of a filter. */
enum {
    DEEPEST_PLAN = 8,
    MOST_RANGES_TO_MERGE = 32,
    MOST_GRAMS = 64
};

static struct plan *plan_leaf(struct planner *planner, struct plan leaf)
{
    struct plan *plan = arena_allocate(&planner->arena, sizeof *plan);
    if (plan) {
        *plan = leaf;
        plan->term = leaf.term ? leaf.term : planner->term;
    }
    return plan;
}

struct plan *plan_nothing(struct planner *planner)
{
    return plan_leaf(planner, (struct plan){PLAN_NONE, .narrows = true});
}

struct plan *plan_native(struct planner *planner)
{
    bool narrows = attribute_of_term(planner->term) != slap_schema.si_ad_objectClass &&
                   native_index_serves(planner->database->be, planner->term);
    return plan_leaf(planner, (struct plan){PLAN_NATIVE, .narrows = narrows});
}

static struct plan keys_from(uint64_t index, uint64_t low, uint64_t high)
{
    return (struct plan){low == high ? PLAN_KEY : PLAN_KEYS, .narrows = true, .index = index,
                         .low = low, .high = high};
}

struct plan *plan_key(struct planner *planner, const struct component_index *index, uint64_t key)
{
    return plan_leaf(planner, keys_from(index->id, key, key));
}

struct plan *plan_having(struct planner *planner, const struct component_index *index)
{
    struct plan *plan = plan_key(planner, index, KEY_PRESENT);
    if (plan)
        plan->narrows = false;
    return plan;
}

struct plan *plan_range(struct planner *planner, const struct component_index *index,
                        struct plan range)
{
    range.kind = PLAN_RANGE;
    range.narrows = true;
    range.index = index->id;
    range.is_of_times = index->rule->key == KEY_TIME;
    return plan_leaf(planner, range);
}

struct piece_planning {
    struct planner *planner;
    struct plan_list *list;
    uint64_t index;
};

static void add_gram(uint64_t low, uint64_t high, void *context)
{
    struct piece_planning *planning = context;
    if (planning->list->gram_count++ < MOST_GRAMS)
        plan_list_add(planning->list,
                      plan_leaf(planning->planner, keys_from(planning->index, low, high)));
}

void plan_list_add_piece(struct planner *planner, struct plan_list *list,
                         const struct component_index *index, struct span piece,
                         enum string_role role)
{
    grams_visit(piece, role, add_gram, &(struct piece_planning){planner, list, index->id});
}

struct plan *plan_leave_scope(struct plan *plan)
{
    if (!plan || plan->kind != PLAN_RANGE)
        return plan;
    if (plan->quantifier == ALL_IN_RANGE_IF_ANY)
        return NULL;
    plan->includes_absent |= plan->quantifier == ALL_IN_RANGE;
    plan->quantifier = SOME_IN_RANGE;
    return plan;
}

static void intersect(struct plan *range, const struct plan *other)
{
    range->low = other->low > range->low ? other->low : range->low;
    range->high = other->high < range->high ? other->high : range->high;
}

/* If some component is below one bound and none is below another, one lies between the two. */
static bool tighten(struct plan *some, const struct plan *all)
{
    if (some->quantifier != SOME_IN_RANGE || some->includes_absent ||
        all->quantifier == SOME_IN_RANGE || some->attribute != all->attribute ||
        !span_equal(some->signature, all->signature))
        return false;
    intersect(some, all);
    return true;
}

static struct plan *pair(struct planner *planner, enum plan_kind kind, struct plan *first,
                         struct plan *second)
{
    if (!first || !second)
        return NULL;
    first->next = second;
    second->next = NULL;
    size_t depth = first->depth > second->depth ? first->depth : second->depth;
    return plan_leaf(planner, (struct plan){kind, first, .depth = depth + 1, .narrows = true});
}

/* Two ranges may each be met by another value, but only in an entry that has several. Each alone
 * may be too wide to look up, while what they share is narrow. */
static struct plan *merge(struct planner *planner, const struct plan *a, const struct plan *b)
{
    struct plan *shared = plan_leaf(planner, *a);
    struct plan *several = plan_leaf(planner, keys_from(a->index, KEY_SEVERAL, KEY_SEVERAL));
    if (!shared)
        return NULL;
    intersect(shared, b);
    shared->includes_absent &= b->includes_absent;
    struct plan *each = pair(planner, PLAN_AND, plan_leaf(planner, *a), plan_leaf(planner, *b));
    return pair(planner, PLAN_OR, shared, pair(planner, PLAN_AND, several, each));
}

/* Takes the ranges out of a conjunction, and puts back what they come to together. */
static void combine_ranges(struct planner *planner, struct plan_list *list)
{
    struct plan *ranges[MOST_RANGES_TO_MERGE];
    size_t count = 0;
    for (struct plan **link = &list->first; *link && count < COUNT_OF(ranges);) {
        if ((*link)->kind == PLAN_RANGE) {
            ranges[count++] = *link;
            *link = (*link)->next;
        } else {
            link = &(*link)->next;
        }
    }
    for (size_t all = 0; all < count; all++)
        for (size_t some = 0; some < count && ranges[all]; some++)
            if (ranges[some] && ranges[some]->index == ranges[all]->index &&
                tighten(ranges[some], ranges[all]))
                ranges[all] = NULL;
    for (size_t i = 0; i < count; i++)
        ranges[i] = plan_leave_scope(ranges[i]);
    for (size_t i = 0; i < count; i++) {
        size_t j = i + 1;
        while (ranges[i] && j < count && !(ranges[j] && ranges[j]->index == ranges[i]->index))
            j++;
        if (ranges[i] && j < count) {
            ranges[i] = merge(planner, ranges[i], ranges[j]);
            ranges[j] = NULL;
        }
        plan_list_add(list, ranges[i]);
    }
}

static bool is_bound(const struct plan *plan, AttributeDescription *attribute)
{
    return plan->kind == PLAN_RANGE && plan->quantifier == SOME_IN_RANGE && plan->once_in &&
           is_ad_subtype(plan->once_in, attribute);
}

void plan_list_bind(struct plan_list *list, AttributeDescription *attribute)
{
    size_t count = 0;
    for (struct plan *range = list->first; range; range = range->next) {
        if (!is_bound(range, attribute) || ++count > MOST_RANGES_TO_MERGE)
            continue;
        for (struct plan **link = &range->next; *link;) {
            if (is_bound(*link, attribute) && (*link)->index == range->index &&
                (*link)->once_in == range->once_in &&
                span_equal((*link)->signature, range->signature)) {
                intersect(range, *link);
                *link = (*link)->next;
            } else {
                link = &(*link)->next;
            }
        }
    }
}

static bool operands_narrow(enum plan_kind kind, const struct plan *operand)
{
    bool deciding = kind == PLAN_AND;
    while (operand && operand->narrows != deciding)
        operand = operand->next;
    return operand ? deciding : !deciding;
}

struct plan *plan_of_list(struct planner *planner, enum plan_kind kind, struct plan_list list)
{
    if (kind == PLAN_OR && list.has_all)
        return NULL;
    if (kind == PLAN_AND && list.first && list.first->next)
        combine_ranges(planner, &list);
    else if (kind == PLAN_AND)
        return list.first;
    struct plan_list kept = {0};
    size_t depth = 0;
    for (struct plan *operand = list.first, *next; operand; operand = next) {
        next = operand->next;
        if (operand->kind == PLAN_NONE && kind == PLAN_AND)
            return operand;
        if (operand->kind == PLAN_NONE)
            continue;
        operand = operand->depth < DEEPEST_PLAN ? plan_leave_scope(operand) : NULL;
        depth = operand && operand->depth > depth ? operand->depth : depth;
        plan_list_add(&kept, operand);
    }
    if (kind == PLAN_OR && kept.has_all)
        return NULL;
    if (!kept.first)
        return kind == PLAN_OR ? plan_nothing(planner) : NULL;
    return kept.first->next
               ? plan_leaf(planner, (struct plan){kind, kept.first, .depth = depth + 1,
                                                  .narrows = operands_narrow(kind, kept.first)})
               : kept.first;
}
