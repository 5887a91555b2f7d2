#include "overlay/plan/measure.h"

#include "slapd/id_lists.h"

enum {
    /* Testing so few entries costs less than narrowing them further. */
    FEW_ENTRIES = 4,
    /* So many IDs are read and merged in the time that it takes to test one entry. */
    IDS_PER_TEST = 16,
    /* Neighbouring grams say much the same. */
    MOST_LISTS_TO_INTERSECT = 4
};

struct measuring {
    struct snapshot *snapshot;
    size_t unchecked; /* with more candidates, slapd refuses the search */
    size_t keys_left;
};

struct tally {
    size_t entries, most_entries, keys, most_keys;
};

static size_t smaller(size_t a, size_t b)
{
    return a < b ? a : b;
}

static bool add_list(struct store *store, struct key key, void *context)
{
    struct tally *tally = context;
    size_t length;
    (void)key;
    if (!store_list_length(store, &length))
        return false;
    tally->entries += length;
    return tally->entries <= tally->most_entries && ++tally->keys <= tally->most_keys;
}

static size_t measure_keys(struct measuring *measuring, const struct plan *leaf, size_t most)
{
    bool is_one = leaf->kind == PLAN_KEY;
    struct tally tally = {0, is_one ? SIZE_MAX : most, 0, is_one ? 1 : measuring->keys_left};
    if (!snapshot_has_index(measuring->snapshot, leaf->index))
        return SIZE_EVERYTHING;
    bool is_counted = snapshot_walk(measuring->snapshot, leaf, add_list, &tally);
    /* A walk in vain costs half, so that very many of them still come to an end. */
    if (!is_one)
        measuring->keys_left -= is_counted ? tally.keys : tally.keys / 2;
    return is_counted ? tally.entries : SIZE_WIDE;
}

/* mdb merges the lists of an inequality one by one, which is too slow to do twice. */
static size_t measure_native(const struct snapshot *snapshot, const Filter *term)
{
    size_t count;
    return snapshot->indexes && term->f_choice != LDAP_FILTER_GE &&
                   term->f_choice != LDAP_FILTER_LE &&
                   native_index_serves(snapshot->op->o_bd, term) &&
                   native_count_candidates(snapshot->op, snapshot->store.txn, term, &count)
               ? count
               : SIZE_WIDE;
}

static size_t measure(struct measuring *measuring, struct plan *plan, size_t most);

static size_t measure_union(struct measuring *measuring, struct plan *plan, size_t most)
{
    size_t sum = 0;
    for (struct plan *operand = plan->operands; operand; operand = operand->next) {
        size_t size = measure(measuring, operand, most);
        if (size == SIZE_EVERYTHING)
            return size;
        sum = size == SIZE_WIDE || sum == SIZE_WIDE ? SIZE_WIDE : sum + size;
    }
    return sum > id_list_capacity() ? SIZE_WIDE : sum;
}

/* The cheap kinds come first, so that the others can give up early or be passed over. */
static const enum plan_kind order_of_measuring[] = {PLAN_KEY,   PLAN_AND,  PLAN_NATIVE,
                                                    PLAN_RANGE, PLAN_KEYS, PLAN_OR};

/* The longest list that is worth intersecting with one of this size. */
static size_t worthwhile_beside(const struct measuring *measuring, size_t size)
{
    return size >= SIZE_WIDE || size > measuring->unchecked ? SIZE_WIDE : size * IDS_PER_TEST;
}

static struct plan *smallest_skipped(struct plan *operands)
{
    struct plan *smallest = NULL;
    for (struct plan *operand = operands; operand; operand = operand->next)
        if (operand->is_skipped && (!smallest || operand->size < smallest->size))
            smallest = operand;
    return smallest;
}

static void choose_operands(const struct measuring *measuring, struct plan *plan, size_t smallest,
                            bool is_enough)
{
    size_t longest = worthwhile_beside(measuring, smallest);
    /* What slapd's own terms come to is not always known, so they stay. */
    for (struct plan *operand = plan->operands; operand; operand = operand->next)
        operand->is_skipped =
            is_enough || operand->size == SIZE_EVERYTHING ||
            (longest != SIZE_WIDE && (operand->size != SIZE_WIDE || operand->kind != PLAN_NATIVE));
    for (size_t i = 0; i < (is_enough ? 1 : MOST_LISTS_TO_INTERSECT); i++) {
        struct plan *next = smallest_skipped(plan->operands);
        if (next && next->size <= longest)
            next->is_skipped = false;
    }
}

static size_t measure_intersection(struct measuring *measuring, struct plan *plan, size_t most)
{
    size_t smallest = SIZE_EVERYTHING, enough = smaller(FEW_ENTRIES, measuring->unchecked);
    for (struct plan *operand = plan->operands; operand; operand = operand->next)
        operand->size = SIZE_EVERYTHING;
    for (size_t i = 0; i < COUNT_OF(order_of_measuring); i++)
        for (struct plan *operand = plan->operands; operand && smallest > enough;
             operand = operand->next)
            if (operand->kind == order_of_measuring[i])
                smallest = smaller(smallest,
                                   measure(measuring, operand,
                                           smaller(most, worthwhile_beside(measuring, smallest))));
    choose_operands(measuring, plan, smallest, smallest <= enough);
    return smallest;
}

/* A range with more than `most` entries is SIZE_WIDE. */
static size_t measure(struct measuring *measuring, struct plan *plan, size_t most)
{
    switch (plan->kind) {
    case PLAN_NONE:
        return plan->size = 0;
    case PLAN_AND:
        return plan->size = measure_intersection(measuring, plan, most);
    case PLAN_OR:
        return plan->size = measure_union(measuring, plan, most);
    case PLAN_NATIVE:
        return plan->size = measure_native(measuring->snapshot, plan->term);
    default:
        return plan->size = measure_keys(measuring, plan, most);
    }
}

void plan_measure(struct plan *plan, struct snapshot *snapshot)
{
    const struct slap_limits_set *limits = snapshot->op->ors_limit;
    struct measuring measuring = {
        snapshot,
        limits && limits->lms_s_unchecked >= 0 ? (size_t)limits->lms_s_unchecked : SIZE_MAX,
        MOST_RANGE_KEYS};
    /* One key leaves nothing to choose, so a lookup is spared reading it twice. */
    if (plan->kind == PLAN_KEY)
        plan->size = snapshot_has_index(snapshot, plan->index) ? 1 : SIZE_EVERYTHING;
    else if (plan->kind == PLAN_NATIVE)
        plan->size = SIZE_WIDE;
    else
        measure(&measuring, plan, id_list_capacity());
}
