#include "overlay/backlog.h"

#include "overlay/entry_keys.h"
#include "overlay/stamp.h"

/* One long transaction would leave a copy of the whole index on LMDB's list of free pages. Later
 * writes would then be slower, as they work through that list and all over the file. */
enum {
    LONGEST_BACKLOG = 1 << 19,
    DUE_BACKLOG = LONGEST_BACKLOG / 16 * 15,
    KEYS_PER_TRANSACTION = 256
};

bool backlog_take(struct database *database, const Entry *entry)
{
    if (!(slapMode & SLAP_TOOL_QUICK) || database->backlog.count > LONGEST_BACKLOG ||
        !atomic_load(&database->trusted_since))
        return false;
    keys_of_entry(database, entry, &database->backlog);
    return true;
}

static bool is_empty(const struct postings *backlog)
{
    return backlog->count == 0 && !backlog->failed;
}

int backlog_write_into(struct database *database, struct store *store)
{
    if (is_empty(&database->backlog))
        return 0;
    postings_sort(&database->backlog);
    int result = store_add(store, &database->backlog);
    postings_free(&database->backlog);
    return result;
}

static int write_part(struct database *database, const struct postings *part, bool is_last)
{
    struct own_write write;
    struct store store = {0};
    int result = mdb_begin_write(database->be, &write);
    if (result == 0)
        result = store_open(database, write.txn, &store);
    if (result == 0)
        result = store_add(&store, part);
    if (result == 0 && is_last)
        result = stamp_write(&store);
    store_close(&store);
    return mdb_end_write(&write, result);
}

void backlog_flush(struct database *database)
{
    struct postings rest = database->backlog;
    postings_sort(&rest);
    while (!is_empty(&rest) && atomic_load(&database->trusted_since)) {
        struct postings part = rest;
        part.count = rest.count < KEYS_PER_TRANSACTION ? rest.count : KEYS_PER_TRANSACTION;
        rest.count -= part.count;
        if (write_part(database, &part, rest.count == 0) != 0)
            atomic_store(&database->trusted_since, 0);
        else
            rest.items += part.count;
    }
    postings_free(&database->backlog);
}

void backlog_flush_if_due(struct database *database)
{
    if (database->backlog.count > DUE_BACKLOG && mdb.tool_txn && !*mdb.tool_txn)
        backlog_flush(database);
}
