/* The functions of back-mdb, and of the LMDB inside it, that the indexes need. They are looked up
 * at run time because back_mdb may be loaded after this module, or not at all. */
#ifndef GSER_SLAPD_MDB_H
#define GSER_SLAPD_MDB_H

#include "slapd/slapd.h"

#include <back-mdb/back-mdb.h>
#include <stdbool.h>

/* clang-format off */
#define MDB_FUNCTIONS(X) \
    X(attr_mask) X(cursor_close) X(cursor_count) X(cursor_del) X(cursor_get) X(cursor_open) \
    X(cursor_put) X(dbi_open) X(drop) X(entry_return) X(filter_candidates) X(get) X(id2entry) \
    X(index_param) X(opinfo_get) X(put) X(stat) X(strerror) X(txn_abort) X(txn_commit) X(txn_id) \
    X(txn_reset)
/* clang-format on */

#define MDB_MEMBER(name) __typeof__(&mdb_##name) name; /* NOLINT(bugprone-macro-parentheses) */

struct mdb_functions {
    MDB_FUNCTIONS(MDB_MEMBER)
    /* IDs in one of a search's lists, with its count; idlexp sets it. */
    const unsigned *idl_size;
    MDB_txn **tool_txn;  /* the transaction that an offline tool has open; NULL if not exported */
    BackendInfo backend; /* back-mdb's own operations, as they were before we took their place */
};

extern struct mdb_functions mdb;

/* The name of a function that is missing, or NULL once all are found. */
const char *mdb_find_functions(const BackendInfo *backend);

/* The transaction that an operation has open on a database; NULL if it has none. */
MDB_txn *mdb_transaction_of(const Operation *op, const BackendDB *be);
/* Is the operation part of a longer write, such as an LDAP transaction? */
bool mdb_is_within_write(const Operation *op, const BackendDB *be);

/* An operation of the module's own, which begins a write transaction or joins a tool's. */
struct own_write {
    Operation op;
    Opheader header;
    mdb_op_info info;
    MDB_txn *txn;
};

int mdb_begin_write(BackendDB *be, struct own_write *write);
/* Commits if `result` is 0 and aborts otherwise; gives the final result. */
int mdb_end_write(struct own_write *write, int result);

#endif
