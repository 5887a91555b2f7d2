#include "overlay/index/entry_walk.h"

/* Moves `*id` to the first entry at or after it, or to NOID. */
static int find_entry(MDB_cursor *cursor, ID *id, ID last)
{
    MDB_val key = {sizeof *id, id}, data;
    int result = mdb.cursor_get(cursor, &key, &data, MDB_SET_RANGE);
    if (result == 0)
        memmove(id, key.mv_data, sizeof *id);
    if (result != 0 || *id > last)
        *id = NOID;
    return result == MDB_NOTFOUND ? 0 : result;
}

int entries_walk(Operation *op, MDB_txn *txn, ID *id, ID last, entry_visitor *visit, void *context)
{
    MDB_dbi entries;
    MDB_cursor *cursor = NULL;
    int result = mdb.dbi_open(txn, "id2e", 0, &entries);
    if (result == 0)
        result = mdb.cursor_open(txn, entries, &cursor);
    for (; result == 0 && (result = find_entry(cursor, id, last)) == 0 && *id != NOID; ++*id) {
        Entry *entry = NULL;
        result = mdb.id2entry(op, cursor, *id, &entry);
        if (result == 0) {
            bool goes_on = visit(entry, context);
            mdb.entry_return(op, entry);
            if (!goes_on)
                break;
        }
        /* slapadd leaves an empty record for a parent that has not come yet. */
        if (result == MDB_NOTFOUND)
            result = 0;
    }
    if (cursor)
        mdb.cursor_close(cursor);
    return result;
}
