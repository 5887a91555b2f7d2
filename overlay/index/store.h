/* The keys on disk: mdb's equality index of gserKey, an attribute that no entry holds.
 *
 * Each key has a list of entry IDs in mdb's own form, so mdb's searches read it as they read any
 * index. Beside the keys lies a record for each index. The functions give LMDB's result codes. */
#ifndef GSER_OVERLAY_INDEX_STORE_H
#define GSER_OVERLAY_INDEX_STORE_H

#include "overlay/database.h"
#include "overlay/index/postings.h"
#include "slapd/mdb.h"

/* An index's record is the ID of the next entry to build it from, or one of these. */
#define PROGRESS_COMPLETE NOID
#define PROGRESS_DISCARDED (NOID - 1) /* its keys are being deleted */
#define PROGRESS_UNKNOWN 0            /* it has no record */

struct store {
    MDB_txn *txn;
    MDB_dbi dbi;
    MDB_cursor *cursor;
    bool is_at_range; /* the key that store_seek found has bounds in place of a list */
};

/* Is `index gserKey eq` in force? */
bool store_exists(struct database *database, MDB_dbi *dbi);
/* MDB_NOTFOUND if it is not. */
int store_open(struct database *database, MDB_txn *txn, struct store *store);
void store_close(struct store *store);

int store_add(struct store *store, const struct postings *postings);
int store_remove(struct store *store, const struct postings *postings);

/* The first key at or after `*key`, or with `is_next` the one after the last that was found. */
int store_seek(struct store *store, bool is_next, struct key *key);
/* These two read the key that store_seek has just found. False if it has no list. */
bool store_list_length(struct store *store, size_t *length);
int store_visit_entries(struct store *store, void (*visit)(ID first, ID last, void *context),
                        void *context);
/* Deletes up to `most` keys of an index; MDB_NOTFOUND once none is left. */
int store_discard_keys(struct store *store, uint64_t index, size_t most);

/* An index's record, by its id. */
ID store_record(struct store *store, uint64_t id);
/* PROGRESS_UNKNOWN deletes the record. */
int store_set_record(struct store *store, uint64_t id, ID value);

#endif
