/* slapadd -q promises nothing if it is interrupted, so its keys wait to be written in order. If
 * they never are, the missing stamp shows it. */
#ifndef GSER_OVERLAY_INDEX_BACKLOG_H
#define GSER_OVERLAY_INDEX_BACKLOG_H

#include "overlay/database.h"

/* Keeps a new entry's keys for later; false if they must be written now. */
bool backlog_take(struct database *database, const Entry *entry);
/* Until it is, no transaction may be stamped. */
bool backlog_is_empty(const struct database *database);

/* Writes it in transactions of its own, so mdb must have none open. */
void backlog_flush(struct database *database);
/* If it is nearly full, moves it to a temporary file, or else writes it if mdb allows. */
void backlog_make_room(struct database *database);

#endif
