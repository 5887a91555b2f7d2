/* The number of the last transaction that kept the keys. If the database has a later one, something
 * wrote without the overlay. These take the store of a write transaction. */
#ifndef GSER_OVERLAY_INDEX_STAMP_H
#define GSER_OVERLAY_INDEX_STAMP_H

#include "overlay/index/store.h"

/* Notes that this transaction has kept the keys; gives LMDB's result. */
int stamp_write(struct store *store);
/* Did the transaction before this one keep them? */
bool stamp_is_current(struct store *store);
/* As stamp_write, and deletes a stamp of format 1. */
int stamp_migrate(struct store *store);

#endif
