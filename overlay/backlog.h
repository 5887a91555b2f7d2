/* slapadd -q promises nothing if it is interrupted, so its keys wait to be written in order. If
 * they never are, the missing stamp shows it. */
#ifndef GSER_OVERLAY_BACKLOG_H
#define GSER_OVERLAY_BACKLOG_H

#include "overlay/store.h"

/* Keeps a new entry's keys for later; false if they must be written now, after the backlog. */
bool backlog_take(struct database *database, const Entry *entry);
/* Writes the backlog, if there is one, in the store's transaction; gives LMDB's result. */
int backlog_write_into(struct database *database, struct store *store);

/* Writes it in transactions of its own, so mdb must have none open. */
void backlog_flush(struct database *database);
/* The same, if it is nearly full and mdb has none open. */
void backlog_flush_if_due(struct database *database);

#endif
