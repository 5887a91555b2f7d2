/* Ends a search within an entry. slapd looks at the time limit and abandon only between entries. */
#ifndef GSER_SLAPD_DEADLINE_H
#define GSER_SLAPD_DEADLINE_H

#include "slapd/slapd.h"

#include <stdbool.h>

/* Runs a client's search with a deadline, and corrects its result if an entry was cut short. */
int deadline_watch(BI_op_func *search, Operation *op, SlapReply *rs);
/* False for the searches that slapd makes on behalf of the watched one. */
bool deadline_applies_to(const Operation *op);
/* Was this thread's search abandoned, or is its time up? Whoever is told so gives up the entry. */
bool deadline_has_passed(void);
/* For overlays that act on the result, which they see before the frontend's callback does. */
void deadline_correct_result(const Operation *op, SlapReply *rs);

#endif
