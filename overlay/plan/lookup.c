#include "overlay/plan/lookup.h"

#include "overlay/index/identity.h"
#include "overlay/plan/snapshot.h"

struct lookup {
    Operation *op;
    MDB_txn *txn;
    entry_visitor *visit;
    void *context;
    int result;
    bool is_ended;
};

static void visit_entries(ID first, ID last, void *context)
{
    struct lookup *lookup = context;
    if (lookup->is_ended)
        return;
    lookup->result =
        entries_walk(lookup->op, lookup->txn, &first, last, lookup->visit, lookup->context);
    lookup->is_ended = lookup->result != 0 || first != NOID;
}

static bool visit_key(struct store *store, struct key key, void *context)
{
    struct lookup *lookup = context;
    (void)key;
    return store_visit_entries(store, visit_entries, lookup) == 0 && !lookup->is_ended;
}

/* False if that has ended the lookup, or if the keys do not lead to all entries. */
static bool visit_by_keys(struct lookup *lookup, const struct plan *plan, struct snapshot *snapshot)
{
    if (plan->kind == PLAN_KEY)
        return snapshot_has_index(snapshot, plan->index) &&
               snapshot_walk(snapshot, plan, visit_key, lookup);
    if (plan->kind != PLAN_OR)
        return plan->kind == PLAN_NONE;
    const struct plan *operand = plan->operands;
    while (operand && visit_by_keys(lookup, operand, snapshot))
        operand = operand->next;
    return !operand;
}

int lookup_entries(struct database *database, Operation *op, const Filter *filter,
                   entry_visitor *visit, void *context, bool *uses_keys)
{
    struct lookup lookup = {op, mdb_transaction_of(op, database->be), visit, context, 0, false};
    struct planner planner = {database, .arena = {.limit = MOST_PLAN_BYTES}};
    struct snapshot snapshot;
    *uses_keys = false;
    if (!lookup.txn)
        return MDB_BAD_TXN;
    const struct plan *plan = plan_filter(&planner, filter);
    snapshot_open(&snapshot, op, database);
    *uses_keys = plan && (visit_by_keys(&lookup, plan, &snapshot) || lookup.is_ended);
    snapshot_close(&snapshot);
    arena_free(&planner.arena);
    if (!*uses_keys)
        visit_entries(1, NOID, &lookup);
    return lookup.result;
}

static bool serves_equality(const struct component_index *index, const struct alias *line)
{
    return index->id && index_covers_alias(index, line) &&
           (index_has_keys_of_alias(index, line->attribute) ||
            alias_rule_shares_keys(index, line->attribute->ad_type->sat_equality));
}

bool lookup_is_indexed(const struct database *database, AttributeDescription *alias)
{
    for (const struct alias *line = database->aliases; line; line = line->next) {
        const struct component_index *index = database->indexes;
        while (line->attribute == alias && index && !serves_equality(index, line))
            index = index->next;
        if (line->attribute == alias && !index)
            return false;
    }
    return true;
}
