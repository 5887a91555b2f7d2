/* Postings that do not fit in memory: sorted runs in a nameless temporary file, read back merged.
 */
#ifndef GSER_OVERLAY_INDEX_SPILL_H
#define GSER_OVERLAY_INDEX_SPILL_H

#include "overlay/index/postings.h"

struct spill;

/* NULL if no file can be made in $TMPDIR, or without that in /var/tmp. */
struct spill *spill_new(void);
/* Moves a list into it. False, and nothing is lost, once it is full or a write has failed. */
bool spill_add(struct spill *spill, struct postings *postings);
/* Moves the lowest postings to `part` until it has `count`, none are left, or `part` has failed.
 * Nothing can be added afterwards. */
void spill_take(struct spill *spill, size_t count, struct postings *part);
void spill_free(struct spill *spill);

#endif
