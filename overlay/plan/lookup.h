/* Finds entries by alias from inside a write, where mdb's own search must not run: it can pause. */
#ifndef GSER_OVERLAY_PLAN_LOOKUP_H
#define GSER_OVERLAY_PLAN_LOOKUP_H

#include "overlay/database.h"
#include "overlay/index/entry_walk.h"

/* Visits, in the operation's write transaction, every entry that may match an equality term on an
 * alias or an "or" of them, some perhaps twice. Without a complete index, that is all of them.
 * Gives LMDB's result. */
int lookup_entries(struct database *database, Operation *op, const Filter *filter,
                   entry_visitor *visit, void *context, bool *uses_keys);

/* Do configured indexes serve equality on all of the alias's sources? */
bool lookup_is_indexed(const struct database *database, AttributeDescription *alias);

#endif
