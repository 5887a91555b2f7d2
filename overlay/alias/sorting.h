/* Lets sssvlv sort by aliases. It looks for its keys in the entries that a search sends it. */
#ifndef GSER_OVERLAY_ALIAS_SORTING_H
#define GSER_OVERLAY_ALIAS_SORTING_H

#include "overlay/database.h"

/* Will this search be sorted? */
bool is_sorted_search(const Operation *op);
/* Gives the entry being sent the aliases that the sort control names. */
void sorting_add_keys(Operation *op, SlapReply *rs);

#endif
