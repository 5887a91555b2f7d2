/* An overlay that is built into slapd tests its filters where the module cannot step in, and would
 * find every alias without values. Such a term is made Undefined, and its search is refused. */
#ifndef GSER_OVERLAY_STRAY_TEST_H
#define GSER_OVERLAY_STRAY_TEST_H

#include "overlay/database.h"

extern const char stray_test_reason[];

/* For an access check on what may be an alias: is it a term that the evaluator does not see? */
bool stray_test_is_at_hand(const Operation *op, AttributeDescription *attribute);
/* How many this thread has met. */
unsigned stray_test_count(void);
/* Is this a sync search whose later changes would be tested in that way? */
bool stray_test_looms(const Operation *op, const struct database *database);

#endif
