/* Postings that do not fit in memory: sorted runs in a nameless temporary file, read back merged.
 */
#ifndef GSER_OVERLAY_SPILL_H
#define GSER_OVERLAY_SPILL_H

#include "overlay/postings.h"

struct spill;

/* NULL if no file can be made in $TMPDIR, or without that in /var/tmp. */
struct spill *spill_new(void);
/* False once it has all the runs that it can merge, or a write has failed. */
bool spill_has_room(const struct spill *spill);
/* Adds a sorted list. If that fails, the earlier ones are still there. */
bool spill_add(struct spill *spill, const struct postings *sorted);
/* Moves the lowest postings to `part` until it has `count`, none are left, or `part` has failed. */
void spill_take(struct spill *spill, size_t count, struct postings *part);
void spill_free(struct spill *spill);

#endif
