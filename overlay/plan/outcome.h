/* Tells the administrator what the indexes did for a search: in the counters, and in the log. */
#ifndef GSER_OVERLAY_PLAN_OUTCOME_H
#define GSER_OVERLAY_PLAN_OUTCOME_H

#include "overlay/plan/snapshot.h"

/* `plan` may be NULL. */
void outcome_report(struct database *database, const struct planner *planner,
                    const struct plan *plan, struct snapshot *snapshot);

#endif
