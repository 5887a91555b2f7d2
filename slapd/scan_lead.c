#include "slapd/scan_lead.h"

#include "slapd/mdb.h"

enum {
    LONGEST_CLOSE_STEP = 2,
    STEPS_THAT_MAKE_A_SCAN = 32,
    DISTANCE = 2,
    MOST_ENTRY_BYTES = 1024, /* more would stall the processor; it fetches the rest by itself */
    CACHE_LINE = 64
};

static void list_entries(struct scan_lead *lead, const Operation *op, ID first)
{
    MDB_txn *txn = mdb_transaction_of(op, op->o_bd);
    MDB_val key = {sizeof first, &first}, data;
    MDB_cursor *cursor;
    MDB_dbi entries;
    lead->next = lead->count = 0;
    if (!txn || mdb.dbi_open(txn, "id2e", 0, &entries) != 0 ||
        mdb.cursor_open(txn, entries, &cursor) != 0)
        return;
    while (lead->count < SCAN_LEAD_ENTRIES &&
           mdb.cursor_get(cursor, &key, &data, lead->count ? MDB_NEXT : MDB_SET_RANGE) == 0 &&
           key.mv_size == sizeof first) {
        struct coming_entry *entry = &lead->coming[lead->count++];
        memcpy(&entry->id, key.mv_data, sizeof entry->id);
        entry->bytes = span_at(data.mv_data, data.mv_size);
    }
    mdb.cursor_close(cursor);
}

void scan_lead_step(struct scan_lead *lead, const Operation *op, ID id)
{
    lead->close_steps = id - lead->last <= LONGEST_CLOSE_STEP ? lead->close_steps + 1 : 0;
    lead->last = id;
    if (lead->close_steps < STEPS_THAT_MAKE_A_SCAN)
        return;
    while (lead->next < lead->count && lead->coming[lead->next].id < id + DISTANCE)
        lead->next++;
    if (lead->next == lead->count)
        list_entries(lead, op, id + DISTANCE);
    struct span bytes = lead->count ? lead->coming[lead->next].bytes : span_at(NULL, 0);
    for (size_t at = 0; at < bytes.length && at < MOST_ENTRY_BYTES; at += CACHE_LINE)
        __builtin_prefetch(bytes.data + at);
}
