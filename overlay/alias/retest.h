/* dynlist tests a search's filter once more, on the entry that is being sent. So the filter's
 * aliases are lent to that entry while the other overlays look at it. */
#ifndef GSER_OVERLAY_ALIAS_RETEST_H
#define GSER_OVERLAY_ALIAS_RETEST_H

#include "overlay/database.h"

bool retest_is_possible(void);
void retest_lend_aliases(Operation *op, SlapReply *rs, const Filter *filter);
void retest_take_back(Entry *entry);

#endif
