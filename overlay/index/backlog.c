#include "overlay/index/backlog.h"

#include "overlay/index/entry_keys.h"
#include "overlay/index/spill.h"
#include "overlay/index/upkeep.h"

/* One long transaction would leave a copy of the whole index on LMDB's list of free pages, and
 * several passes would strew its pages over the file. Either makes later writes slower. */
enum {
    LONGEST_BACKLOG = 1 << 19,
    DUE_BACKLOG = LONGEST_BACKLOG / 16 * 15,
    KEYS_PER_TRANSACTION = 256,
    POSTINGS_PER_READ = 1 << 17
};

bool backlog_take(struct database *database, const Entry *entry)
{
    if (!(slapMode & SLAP_TOOL_QUICK) || database->backlog.count > LONGEST_BACKLOG ||
        !atomic_load(&database->trusted_since))
        return false;
    keys_of_entry(database, entry, &database->backlog);
    return true;
}

static bool is_empty(const struct postings *postings)
{
    return postings->count == 0 && !postings->failed;
}

bool backlog_is_empty(const struct database *database)
{
    return is_empty(&database->backlog) && !database->spill;
}

static void write_sorted(struct database *database, struct postings rest)
{
    while (!is_empty(&rest) && atomic_load(&database->trusted_since)) {
        struct postings part = rest;
        part.count = 0;
        for (size_t keys = 0; keys < KEYS_PER_TRANSACTION && part.count < rest.count; keys++)
            part.count += postings_with_first_key(rest.items + part.count, rest.count - part.count);
        upkeep_write_offline(database, &part);
        rest.count -= part.count;
        if (rest.count > 0)
            rest.items += part.count;
    }
}

static void write_from_memory(struct database *database)
{
    postings_sort(&database->backlog);
    write_sorted(database, database->backlog);
    postings_free(&database->backlog);
}

static void write_from_spill(struct database *database)
{
    struct postings part = {0};
    while (database->spill && atomic_load(&database->trusted_since)) {
        part.count = 0;
        spill_take(database->spill, POSTINGS_PER_READ, &part);
        if (is_empty(&part))
            break;
        write_sorted(database, part);
    }
    postings_free(&part);
    spill_free(database->spill);
    database->spill = NULL;
}

static bool move_to_spill(struct database *database)
{
    return database->spill && spill_add(database->spill, &database->backlog);
}

/* Each part is let go only after its last write, so that none of these is stamped. */
void backlog_flush(struct database *database)
{
    move_to_spill(database);
    write_from_spill(database);
    write_from_memory(database);
}

void backlog_make_room(struct database *database)
{
    if (database->backlog.count <= DUE_BACKLOG)
        return;
    if (!database->spill)
        database->spill = spill_new();
    if (!move_to_spill(database) && mdb.tool_txn && !*mdb.tool_txn)
        backlog_flush(database);
}
