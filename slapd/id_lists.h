/* How mdb picks a search's candidates. It makes a list of entry IDs for each term, and keeps only
 * the first and last ID of one that grows too long. */
#ifndef GSER_SLAPD_ID_LISTS_H
#define GSER_SLAPD_ID_LISTS_H

#include "slapd/mdb.h"

/* The most IDs that a union of lists can have. */
size_t id_list_capacity(void);

/* Does one of mdb's own indexes serve this term? */
bool native_index_serves(const BackendDB *be, const Filter *term);
/* Is an equality index configured that slapd's online indexer has yet to finish? */
bool native_index_is_coming(const BackendDB *be, AttributeDescription *attribute);
/* Counts the candidates that mdb would pick for a term; false if they make no list. */
bool native_count_candidates(Operation *op, MDB_txn *txn, const Filter *term, size_t *count);
/* No entry that the transaction sees has a higher ID. */
ID highest_entry_id(Operation *op, MDB_txn *txn);

#endif
