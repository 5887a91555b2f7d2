#include "overlay/plan/snapshot.h"

void snapshot_open(struct snapshot *snapshot, Operation *op, struct database *database)
{
    MDB_txn *txn = mdb_transaction_of(op, database->be);
    size_t trusted_since = atomic_load(&database->trusted_since);
    *snapshot = (struct snapshot){.op = op};
    if (!txn || !trusted_since || mdb.txn_id(txn) < trusted_since ||
        store_open(database, txn, &snapshot->store) != 0)
        return;
    snapshot->indexes = database->indexes;
    if (!mdb_is_within_write(op, database->be))
        snapshot->number = mdb.txn_id(txn);
}

void snapshot_close(struct snapshot *snapshot)
{
    store_close(&snapshot->store);
}

bool snapshot_has_index(struct snapshot *snapshot, uint64_t id)
{
    struct component_index *index = snapshot->indexes;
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

struct walk {
    struct store *store;
    uint64_t index;
    key_visitor *visit;
    void *context;
};

static bool walk_keys(const struct walk *walk, uint64_t low, uint64_t high)
{
    struct key key = {walk->index, low};
    for (bool is_next = false; low <= high; is_next = true) {
        int result = store_seek(walk->store, is_next, &key);
        if (result != 0)
            return result == MDB_NOTFOUND;
        if (key.index != walk->index || key.value > high)
            break;
        if (!walk->visit(walk->store, key, walk->context))
            return false;
        low = key.value + 1;
    }
    return true;
}

/* A day with too many entries for a list is read by its seconds. */
static bool walk_days(const struct walk *walk, uint64_t first, uint64_t last)
{
    for (struct key day = {walk->index, first}; day.value <= last; day.value++) {
        int result = store_seek(walk->store, false, &day);
        if (result != 0)
            return result == MDB_NOTFOUND;
        if (day.index != walk->index || day.value > last)
            break;
        if (walk->store->is_at_range
                ? !walk_keys(walk, key_of_midnight(day.value), key_of_midnight(day.value + 1) - 1)
                : !walk->visit(walk->store, day, walk->context))
            return false;
    }
    return true;
}

bool snapshot_walk(struct snapshot *snapshot, const struct plan *leaf, key_visitor *visit,
                   void *context)
{
    const struct walk walk = {&snapshot->store, leaf->index, visit, context};
    if (leaf->includes_absent && !walk_keys(&walk, KEY_ABSENT, KEY_ABSENT))
        return false;
    if (!leaf->is_of_times || key_of_day(leaf->low) >= key_of_day(leaf->high))
        return walk_keys(&walk, leaf->low, leaf->high);
    uint64_t first = key_of_day(leaf->low), last = key_of_day(leaf->high);
    return walk_keys(&walk, leaf->low, key_of_midnight(first + 1) - 1) &&
           walk_days(&walk, first + 1, last - 1) &&
           walk_keys(&walk, key_of_midnight(last), leaf->high);
}
