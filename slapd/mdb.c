#include "slapd/mdb.h"

#include <dlfcn.h>

struct mdb_functions mdb;

/* back-mdb is a module of its own, or else a part of slapd. */
static void *open_backend(const BackendInfo *backend)
{
    Dl_info place;
    void *library = dladdr((void *)backend->bi_op_search, &place)
                        ? dlopen(place.dli_fname, RTLD_NOW | RTLD_NOLOAD)
                        : NULL;
    return library ? library : dlopen(NULL, RTLD_NOW);
}

const char *mdb_find_functions(const BackendInfo *backend)
{
    void *library = open_backend(backend);
    const char *missing = NULL;
#define MDB_LOOKUP(name)                                                                           \
    mdb.name = (__typeof__(mdb.name))dlsym(library, "mdb_" #name);                                 \
    missing = mdb.name ? missing : "mdb_" #name;
    MDB_FUNCTIONS(MDB_LOOKUP)
    mdb.idl_size = dlsym(library, "MDB_idl_um_size");
    missing = mdb.idl_size ? missing : "MDB_idl_um_size";
    mdb.tool_txn = dlsym(library, "mdb_tool_txn");
    mdb.backend = *backend;
    dlclose(library);
    return missing;
}

static const mdb_op_info *info_of(const Operation *op, const BackendDB *be)
{
    const OpExtra *extra = LDAP_SLIST_FIRST(&op->o_extra);
    while (extra && extra->oe_key != be->be_private)
        extra = LDAP_SLIST_NEXT(extra, oe_next);
    return (const mdb_op_info *)extra;
}

MDB_txn *mdb_transaction_of(const Operation *op, const BackendDB *be)
{
    const mdb_op_info *info = info_of(op, be);
    return info ? info->moi_txn : NULL;
}

bool mdb_is_within_write(const Operation *op, const BackendDB *be)
{
    const mdb_op_info *info = info_of(op, be);
    return info && info->moi_txn && !(info->moi_flag & MOI_READER);
}

int mdb_begin_write(BackendDB *be, struct own_write *write)
{
    memset(write, 0, sizeof *write);
    write->op.o_hdr = &write->header;
    write->op.o_bd = be;
    write->op.o_tmpmfuncs = &ch_mfuncs;
    mdb_op_info *info = &write->info;
    int result = mdb.opinfo_get(&write->op, be->be_private, 0, &info);
    write->txn = result == 0 ? info->moi_txn : NULL;
    return result;
}

int mdb_end_write(struct own_write *write, int result)
{
    if (result == 0)
        return mdb.txn_commit(write->txn);
    if (write->txn)
        mdb.txn_abort(write->txn);
    return result;
}
