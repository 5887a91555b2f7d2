/* Changes an entry's keys in the transaction that changes the entry. */
#ifndef GSER_OVERLAY_INDEX_UPKEEP_H
#define GSER_OVERLAY_INDEX_UPKEEP_H

#include "overlay/database.h"
#include "overlay/index/key_attribute.h"
#include "overlay/index/postings.h"
#include "slapd/mdb.h"

/* Applies the changes in `txn` and stamps it; gives LMDB's result. Either list may be NULL. */
int upkeep_write(struct database *database, MDB_txn *txn, const struct postings *removed,
                 const struct postings *added);

/* For offline tools, between mdb's transactions: writes keys in one of its own. */
void upkeep_write_offline(struct database *database, const struct postings *added);

/* The keys that go and come when `changes` are made to an entry. */
void upkeep_keys_of_changes(const struct database *database, Operation *op, Entry *entry,
                            Modifications *changes, struct postings *removed,
                            struct postings *added);

/* A new entry has no ID until mdb is about to index it. So it carries a gserKey attribute that
 * far, whose indexing writes the keys and takes the attribute off again before it is stored. */
struct new_entry {
    struct key_callback callback;
    Attribute attribute;
    struct database *database;
    Entry *entry;
    Operation *op; /* NULL in an offline tool */
};

void new_entry_attach(struct new_entry *pending, struct database *database, Entry *entry,
                      Operation *op);
/* Takes the attribute off if it is still there. */
void new_entry_detach(struct new_entry *pending);

#endif
