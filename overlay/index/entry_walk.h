/* Reads entries by their IDs in a write transaction, with no access control and no pause. */
#ifndef GSER_OVERLAY_INDEX_ENTRY_WALK_H
#define GSER_OVERLAY_INDEX_ENTRY_WALK_H

#include "slapd/mdb.h"

/* The entry has its ID and attributes, but no name. False ends the walk. */
typedef bool entry_visitor(Entry *entry, void *context);

/* Visits the entries from `*id` to `last`, and gives LMDB's result. `*id` becomes that of the entry
 * that ended the walk, or NOID. */
int entries_walk(Operation *op, MDB_txn *txn, ID *id, ID last, entry_visitor *visit, void *context);

#endif
