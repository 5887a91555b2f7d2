/* The keys as one search sees them. An index counts as complete only if it is so there. */
#ifndef GSER_OVERLAY_PLAN_SNAPSHOT_H
#define GSER_OVERLAY_PLAN_SNAPSHOT_H

#include "overlay/index/store.h"
#include "overlay/plan/plan.h"

struct snapshot {
    Operation *op;
    struct component_index *indexes; /* NULL if no key can be used */
    struct store store;
    size_t number; /* of its transaction; 0 within a write, whose number may be used again */
};

/* In the transaction that the search has open. Before it has one, no key can be used. */
void snapshot_open(struct snapshot *snapshot, Operation *op, struct database *database);
void snapshot_close(struct snapshot *snapshot);

bool snapshot_has_index(struct snapshot *snapshot, uint64_t id);

/* Visits the stored keys that together hold the entries of a PLAN_KEY, PLAN_KEYS or PLAN_RANGE,
 * with the store's cursor on each. False if `visit` or LMDB ended the walk early. */
typedef bool key_visitor(struct store *store, struct key key, void *context);
bool snapshot_walk(struct snapshot *snapshot, const struct plan *leaf, key_visitor *visit,
                   void *context);

#endif
