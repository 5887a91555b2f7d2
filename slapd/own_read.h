/* A read transaction on a database, for an operation on another. */
#ifndef GSER_SLAPD_OWN_READ_H
#define GSER_SLAPD_OWN_READ_H

#include "slapd/mdb.h"

struct own_read {
    Operation *op;
    mdb_op_info own, *info;
    MDB_txn *txn; /* NULL if none could be begun */
};

static inline void mdb_begin_read(Operation *op, const BackendDB *be, struct own_read *read)
{
    *read = (struct own_read){op, .info = &read->own};
    if (mdb.opinfo_get(op, be->be_private, 1, &read->info) == 0)
        read->txn = read->info->moi_txn;
}

static inline void mdb_end_read(struct own_read *read)
{
    if (read->txn && read->info == &read->own)
        mdb.txn_reset(read->txn);
    else if (read->txn)
        read->info->moi_ref--;
    if (read->own.moi_oe.oe_key)
        LDAP_SLIST_REMOVE(&read->op->o_extra, &read->own.moi_oe, OpExtra, oe_next);
}

#endif
