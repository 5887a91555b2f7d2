#include "overlay/plan/sieve.h"

#include "slapd/id_lists.h"

struct sifting {
    struct snapshot *snapshot;
    size_t keys_left;
};

/* Past this many keys for each entry, testing the entries is quicker than reading on. */
enum {
    KEYS_PER_ENTRY = 8
};

struct marking {
    struct sifting *sifting;
    struct sieve *sieve;
};

static void mark_entries(ID first, ID last, void *context)
{
    struct sieve *sieve = context;
    for (ID id = first; id <= last && id / 8 < sieve->size; id++)
        sieve->bits[id / 8] |= (uint8_t)(1U << id % 8);
}

static bool mark_key(struct store *store, struct key key, void *context)
{
    struct marking *marking = context;
    (void)key;
    if (marking->sifting->keys_left == 0)
        return false;
    marking->sifting->keys_left--;
    return store_visit_entries(store, mark_entries, marking->sieve) == 0;
}

static bool mark(struct sifting *sifting, const struct plan *plan, struct sieve *sieve);

static bool mark_intersection(struct sifting *sifting, const struct plan *plan, struct sieve *sieve)
{
    size_t size = sieve->size;
    uint8_t *shared = ber_memalloc(2 * size);
    bool is_narrowed = false;
    if (!shared)
        return false;
    struct sieve part = {shared + size, size};
    memset(shared, 0xFF, size);
    for (const struct plan *operand = plan->operands; operand; operand = operand->next) {
        memset(part.bits, 0, size);
        if (!mark(sifting, operand, &part))
            continue;
        is_narrowed = true;
        for (size_t i = 0; i < size; i++)
            shared[i] &= part.bits[i];
    }
    for (size_t i = 0; i < size; i++)
        sieve->bits[i] |= shared[i];
    ber_memfree(shared);
    return is_narrowed;
}

/* Adds the plan's entries to the sieve; false if they are not known. */
static bool mark(struct sifting *sifting, const struct plan *plan, struct sieve *sieve)
{
    const struct plan *operand = plan->operands;
    switch (plan->kind) {
    case PLAN_NONE:
        return true;
    case PLAN_NATIVE:
        return false;
    case PLAN_AND:
        return mark_intersection(sifting, plan, sieve);
    case PLAN_OR:
        while (operand && mark(sifting, operand, sieve))
            operand = operand->next;
        return !operand;
    default:
        return snapshot_has_index(sifting->snapshot, plan->index) &&
               snapshot_walk(sifting->snapshot, plan, mark_key, &(struct marking){sifting, sieve});
    }
}

struct sieve sieve_make(const struct plan *plan, struct snapshot *snapshot)
{
    if (!snapshot->indexes)
        return (struct sieve){0};
    ID highest = highest_entry_id(snapshot->op, snapshot->store.txn);
    struct sifting sifting = {snapshot, highest * KEYS_PER_ENTRY};
    /* Only whole bytes, so that every entry that is added later lies beyond them. */
    struct sieve sieve = {ber_memcalloc(1, highest / 8 + 1), highest / 8};
    if (!sieve.bits || !mark(&sifting, plan, &sieve))
        sieve_free(&sieve);
    return sieve;
}

void sieve_free(struct sieve *sieve)
{
    ber_memfree(sieve->bits);
    *sieve = (struct sieve){0};
}
