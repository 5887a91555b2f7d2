#include "overlay/index/store.h"

#include <errno.h>

#include "overlay/index/key_attribute.h"

/* mdb reads a list into a fixed buffer, so a longer one becomes a range: 0, first ID, last ID.
 * A range ends beyond its last entry, so that most adds need not write its pages again. */
enum {
    LONGEST_LIST = 0xFFFF,
    RANGE_ROUNDING = 0xFF
};

bool store_exists(struct database *database, MDB_dbi *dbi)
{
    slap_mask_t mask;
    struct berval prefix;
    /* slapindex with a list of attributes hides the other indexes, but leaves them open. */
    *dbi = database->cached_dbi;
    if (database->has_cached_dbi)
        return true;
    if (!database->is_open || mdb.index_param(database->be, key_attribute, LDAP_FILTER_EQUALITY,
                                              dbi, &mask, &prefix) != LDAP_SUCCESS)
        return false;
    if (slapMode & SLAP_TOOL_MODE) {
        database->cached_dbi = *dbi;
        database->has_cached_dbi = true;
    }
    return true;
}

int store_open(struct database *database, MDB_txn *txn, struct store *store)
{
    *store = (struct store){.txn = txn};
    if (!txn || !store_exists(database, &store->dbi))
        return MDB_NOTFOUND;
    return mdb.cursor_open(txn, store->dbi, &store->cursor);
}

void store_close(struct store *store)
{
    if (store->cursor)
        mdb.cursor_close(store->cursor);
    store->cursor = NULL;
}

/* Moves the cursor by key, by key and ID, or within the present key. `*id` gets the ID there. */
static int get(struct store *store, struct key key, MDB_cursor_op how, ID *id)
{
    uint8_t bytes[KEY_BYTES];
    MDB_val name = {sizeof bytes, bytes}, data = {sizeof *id, id};
    key_write(key, bytes);
    int result = mdb.cursor_get(store->cursor, &name, &data, how);
    if (result == 0 && data.mv_size == sizeof *id)
        memmove(id, data.mv_data, sizeof *id);
    return result;
}

static int put(struct store *store, struct key key, ID id, unsigned how)
{
    uint8_t bytes[KEY_BYTES];
    MDB_val name = {sizeof bytes, bytes}, data = {sizeof id, &id};
    key_write(key, bytes);
    int result = mdb.cursor_put(store->cursor, &name, &data, how);
    return result == MDB_KEYEXIST ? 0 : result;
}

static int delete_key(struct store *store, struct key key)
{
    ID first = 0;
    int result = get(store, key, MDB_SET, &first);
    if (result == 0)
        result = mdb.cursor_del(store->cursor, MDB_NODUPDATA);
    return result == MDB_NOTFOUND ? 0 : result;
}

static int put_range(struct store *store, struct key key, ID first, ID last)
{
    const ID range[] = {0, first, last | RANGE_ROUNDING};
    int result = delete_key(store, key);
    for (size_t i = 0; result == 0 && i < COUNT_OF(range); i++)
        result = put(store, key, range[i], MDB_NODUPDATA);
    return result;
}

struct held {
    ID first, last;
    size_t count;
    bool is_range;
};

static int read_held(struct store *store, struct key key, struct held *held)
{
    *held = (struct held){NOID, 0, 0, false};
    int result = get(store, key, MDB_SET, &held->first);
    if (result != 0)
        return result == MDB_NOTFOUND ? 0 : result;
    held->is_range = held->first == 0;
    held->last = held->first;
    result = mdb.cursor_count(store->cursor, &held->count);
    if (result == 0 && held->is_range)
        result = get(store, key, MDB_NEXT_DUP, &held->first);
    return result == 0 && held->count > 1 ? get(store, key, MDB_LAST_DUP, &held->last) : result;
}

/* The postings have one key, and rising IDs. Those that are appended leave their pages full. */
static int add_to_key(struct store *store, const struct posting *postings, size_t count)
{
    struct key key = postings->key;
    ID first = postings->entry, last = postings[count - 1].entry;
    struct held held;
    int result = read_held(store, key, &held);
    if (result != 0 || (held.is_range && first >= held.first && last <= held.last))
        return result;
    if (held.is_range || held.count + count > LONGEST_LIST)
        return put_range(store, key, first < held.first ? first : held.first,
                         last > held.last ? last : held.last);
    for (size_t i = 0; result == 0 && i < count; i++)
        result = put(store, key, postings[i].entry,
                     postings[i].entry > held.last ? MDB_APPENDDUP : MDB_NODUPDATA);
    return result;
}

/* A range stays as it is: a candidate too many is only tested in vain. */
static int remove_posting(struct store *store, const struct posting *posting)
{
    ID first = 0, id = posting->entry;
    int result = get(store, posting->key, MDB_SET, &first);
    if (result == 0 && first != 0 && (result = get(store, posting->key, MDB_GET_BOTH, &id)) == 0)
        result = mdb.cursor_del(store->cursor, 0);
    return result == MDB_NOTFOUND ? 0 : result;
}

/* ID 0 is the root above an empty suffix. It would read as a range, and is never searched for. */
int store_add(struct store *store, const struct postings *postings)
{
    int result = postings->failed ? ENOMEM : 0;
    for (size_t i = 0, count; result == 0 && i < postings->count; i += count) {
        const struct posting *first = &postings->items[i];
        count = first->entry == 0 ? 1 : postings_with_first_key(first, postings->count - i);
        if (first->entry != 0)
            result = add_to_key(store, first, count);
    }
    return result;
}

int store_remove(struct store *store, const struct postings *postings)
{
    int result = postings->failed ? ENOMEM : 0;
    for (size_t i = 0; result == 0 && i < postings->count; i++)
        if (postings->items[i].entry != 0)
            result = remove_posting(store, &postings->items[i]);
    return result;
}

static ID id_at(MDB_val ids, size_t place)
{
    ID id = 0;
    if (place < ids.mv_size / sizeof id)
        memcpy(&id, (const char *)ids.mv_data + place * sizeof id, sizeof id);
    return id;
}

int store_seek(struct store *store, bool is_next, struct key *key)
{
    uint8_t bytes[KEY_BYTES];
    MDB_val name = {sizeof bytes, bytes}, data;
    key_write(*key, bytes);
    int result =
        mdb.cursor_get(store->cursor, &name, &data, is_next ? MDB_NEXT_NODUP : MDB_SET_RANGE);
    while (result == 0 && name.mv_size != KEY_BYTES)
        result = mdb.cursor_get(store->cursor, &name, &data, MDB_NEXT_NODUP);
    if (result != 0)
        return result;
    *key = key_read(name.mv_data);
    store->is_at_range = id_at(data, 0) == 0;
    return 0;
}

bool store_list_length(struct store *store, size_t *length)
{
    return !store->is_at_range && mdb.cursor_count(store->cursor, length) == 0;
}

int store_visit_entries(struct store *store, void (*visit)(ID first, ID last, void *context),
                        void *context)
{
    MDB_val name, data;
    /* For a key with one ID, LMDB's MDB_GET_MULTIPLE leaves the data as it is. */
    int result = mdb.cursor_get(store->cursor, &name, &data, MDB_GET_CURRENT);
    if (result == 0)
        result = mdb.cursor_get(store->cursor, &name, &data, MDB_GET_MULTIPLE);
    if (result == 0 && store->is_at_range) {
        visit(id_at(data, 1), id_at(data, 2), context);
        return data.mv_size == 3 * sizeof(ID) ? 0 : MDB_CORRUPTED;
    }
    for (; result == 0; result = mdb.cursor_get(store->cursor, &name, &data, MDB_NEXT_MULTIPLE))
        for (size_t i = 0; i < data.mv_size / sizeof(ID); i++)
            visit(id_at(data, i), id_at(data, i), context);
    return result == MDB_NOTFOUND ? 0 : result;
}

int store_discard_keys(struct store *store, uint64_t index, size_t most)
{
    int result = 0;
    for (; result == 0 && most; most--) {
        struct key key = {index, 0};
        result = store_seek(store, false, &key);
        if (result == 0)
            result =
                key.index == index ? mdb.cursor_del(store->cursor, MDB_NODUPDATA) : MDB_NOTFOUND;
    }
    return result;
}

ID store_record(struct store *store, uint64_t id)
{
    ID value = PROGRESS_UNKNOWN;
    return get(store, (struct key){0, id}, MDB_SET, &value) == 0 ? value : PROGRESS_UNKNOWN;
}

int store_set_record(struct store *store, uint64_t id, ID value)
{
    int result = delete_key(store, (struct key){0, id});
    return result == 0 && value != PROGRESS_UNKNOWN
               ? put(store, (struct key){0, id}, value, MDB_NODUPDATA)
               : result;
}
