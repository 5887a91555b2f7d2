/* Turns a plan into a filter from which mdb picks its candidates. */
#ifndef GSER_OVERLAY_PLAN_CANDIDATES_H
#define GSER_OVERLAY_PLAN_CANDIDATES_H

#include "overlay/index/store.h"
#include "overlay/plan/plan.h"

/* How many levels the filter for a plan can have. */
size_t candidates_depth(const struct plan *plan);

/* The keys as a search sees them. An index counts as complete only if it is so there. */
struct snapshot {
    struct store store;
    struct component_index *indexes;
    size_t number; /* of its transaction; 0 within a write, whose number may be used again */
};

/* Without a snapshot, no keys are used. NULL lets every entry through. Sets `*uses_keys`. */
Filter *candidates_filter(const struct plan *plan, struct snapshot *snapshot, struct arena *arena,
                          bool *uses_keys);

#endif
