/* Finds out from a snapshot which parts of a plan are worth looking up. */
#ifndef GSER_OVERLAY_PLAN_MEASURE_H
#define GSER_OVERLAY_PLAN_MEASURE_H

#include "overlay/plan/snapshot.h"

/* Sizes that are no count: more than mdb's lists hold, and not narrowed at all. */
#define SIZE_WIDE (SIZE_MAX - 1)
#define SIZE_EVERYTHING SIZE_MAX

/* The most keys that one search gives mdb for its ranges; this bounds its memory. */
enum {
    MOST_RANGE_KEYS = 1 << 17
};

/* Sets `size` and `is_skipped` throughout the plan. */
void plan_measure(struct plan *plan, struct snapshot *snapshot);

#endif
