/* Finds the gser-index line that would serve a term. */
#ifndef GSER_OVERLAY_PLAN_ADVICE_H
#define GSER_OVERLAY_PLAN_ADVICE_H

#include "overlay/plan/plan.h"

/* Notes that no index narrows the term at hand, and that none could. */
void advise_nothing(struct planner *planner);
/* The same, where an index on this component would, for `test`. `rule` has the wanted kind of key;
 * if it is NULL, any will do. */
void advise_index(struct planner *planner, const AttributeDescription *attribute,
                  struct span reference, struct derivation words, enum rule_test test,
                  const struct rule *rule);
/* Writes the arguments of that gser-index line and returns them; NULL if there is none. */
const char *advice_line(const struct unserved *unserved, struct buffer *line);

#endif
