/* The stamp lies in LMDB's list of tables, whose page every transaction writes in any case. */
#include "overlay/index/stamp.h"

enum {
    RECORD_OF_FORMAT_1 = 0
};

/* LMDB's tools take a name with a NUL in it for no table. */
static const char stamp_name[] = "gserKey\0stamp";

static MDB_val name_of_stamp(void)
{
    return (MDB_val){sizeof stamp_name - 1, (void *)stamp_name};
}

int stamp_write(struct store *store)
{
    ID now = mdb.txn_id(store->txn);
    MDB_val name = name_of_stamp(), data = {sizeof now, &now};
    MDB_dbi tables;
    int result = mdb.dbi_open(store->txn, NULL, 0, &tables);
    return result == 0 ? mdb.put(store->txn, tables, &name, &data, 0) : result;
}

bool stamp_is_current(struct store *store)
{
    ID last = mdb.txn_id(store->txn) - 1;
    MDB_val name = name_of_stamp(), data;
    MDB_dbi tables;
    if (mdb.dbi_open(store->txn, NULL, 0, &tables) == 0 &&
        mdb.get(store->txn, tables, &name, &data) == 0 && data.mv_size == sizeof last &&
        memcmp(data.mv_data, &last, sizeof last) == 0)
        return true;
    return last != PROGRESS_UNKNOWN && store_record(store, RECORD_OF_FORMAT_1) == last;
}

int stamp_migrate(struct store *store)
{
    int result = store_set_record(store, RECORD_OF_FORMAT_1, PROGRESS_UNKNOWN);
    return result == 0 ? stamp_write(store) : result;
}
