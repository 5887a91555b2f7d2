/* Turns a plan into a filter from which mdb picks its candidates. */
#ifndef GSER_OVERLAY_PLAN_CANDIDATES_H
#define GSER_OVERLAY_PLAN_CANDIDATES_H

#include "overlay/plan/snapshot.h"

/* How many levels the filter for a plan can have. */
size_t candidates_depth(const struct plan *plan);

struct candidates {
    Filter *filter;   /* NULL lets every entry through */
    bool wants_sieve; /* the keys say more than mdb's lists can hold */
};

struct candidates candidates_choose(struct plan *plan, struct snapshot *snapshot,
                                    struct arena *arena);

#endif
