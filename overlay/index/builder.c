#include "overlay/index/builder.h"

#include <errno.h>

#include "overlay/index/entry_keys.h"
#include "overlay/index/entry_walk.h"
#include "overlay/index/identity.h"
#include "overlay/index/key_attribute.h"
#include "overlay/index/stamp.h"
#include "slapd/id_lists.h"
#include "slapd/task.h"

/* A batch holds the write lock, so it is kept to some tens of milliseconds. */
enum {
    BATCH_ENTRIES = 10000,
    BATCH_KEYS = 50000,
    SECONDS_BETWEEN_REPORTS = 10
};

#define report(database, format, ...)                                                              \
    Debug(LDAP_DEBUG_ANY, "gser: %s: " format "\n", database_name(database), __VA_ARGS__)

struct batch {
    struct database *database;
    struct own_write write;
    struct store store;
    bool has_more;
    const struct component_index *built; /* the index that it worked on, if any */
    ID next;
};

static bool is_writable(void)
{
    return !(slapMode & SLAP_TOOL_READONLY);
}

/* Runs `work` in a transaction of its own. MDB_NOTFOUND means that there is no store. */
static int in_transaction(struct batch *batch, int (*work)(struct batch *batch))
{
    MDB_dbi dbi;
    if (!store_exists(batch->database, &dbi))
        return MDB_NOTFOUND;
    batch->store.cursor = NULL;
    int result = mdb_begin_write(batch->database->be, &batch->write);
    if (result == 0)
        result = store_open(batch->database, batch->write.txn, &batch->store);
    if (result == 0)
        result = work(batch);
    if (result == 0 && atomic_load(&batch->database->trusted_since))
        result = stamp_write(&batch->store);
    store_close(&batch->store);
    return mdb_end_write(&batch->write, result);
}

static bool is_configured(const struct database *database, uint64_t id)
{
    const struct component_index *index = database->indexes;
    while (index && index->id != id)
        index = index->next;
    return index != NULL;
}

/* The id of the first index after `id` that has a record, or 0. */
static uint64_t next_record(struct store *store, uint64_t id)
{
    struct key key = {0, id + 1};
    return id + 1 != 0 && store_seek(store, false, &key) == 0 && key.index == 0 ? key.value : 0;
}

static bool stop_at_once(Entry *entry, void *context)
{
    (void)entry, (void)context;
    return false;
}

static int start_new_indexes(struct batch *batch)
{
    ID first = 1;
    int result = entries_walk(&batch->write.op, batch->write.txn, &first, NOID, stop_at_once, NULL);
    for (const struct component_index *index = batch->database->indexes; result == 0 && index;
         index = index->next) {
        ID progress = index->id ? store_record(&batch->store, index->id) : PROGRESS_COMPLETE;
        if (progress != PROGRESS_UNKNOWN && progress != PROGRESS_DISCARDED)
            continue;
        result = store_set_record(&batch->store, index->id, first);
        if (first != PROGRESS_COMPLETE)
            report(batch->database, "index \"%s\" needs building; searches scan until then",
                   index->text);
    }
    return result;
}

static int forget_everything(struct batch *batch)
{
    store_close(&batch->store);
    int result = mdb.drop(batch->store.txn, batch->store.dbi, 0);
    return result == 0 ? store_open(batch->database, batch->store.txn, &batch->store) : result;
}

static int update_records(struct batch *batch)
{
    struct database *database = batch->database;
    struct store *store = &batch->store;
    bool is_trusted = atomic_load(&database->trusted_since) != 0;
    int result = 0;
    if (!is_trusted && !stamp_is_current(store)) {
        if (next_record(store, 0))
            report(database, "%s", "the database was written without the overlay; rebuilding");
        result = forget_everything(batch);
    }
    for (uint64_t id = 0; result == 0 && (id = next_record(store, id));)
        if (!is_configured(database, id))
            result = store_set_record(store, id, PROGRESS_DISCARDED);
    if (result == 0)
        result = start_new_indexes(batch);
    return result == 0 ? stamp_migrate(store) : result;
}

/* Trust begins once the records are committed, if no other transaction came between. Writers
 * test it while they hold the write lock, so it is set under that lock too. */
static int begin_trust(struct batch *batch)
{
    size_t now = mdb.txn_id(batch->store.txn);
    batch->has_more = !stamp_is_current(&batch->store);
    if (!batch->has_more)
        atomic_store(&batch->database->trusted_since, now - 1);
    return 0;
}

static int reconcile(struct database *database)
{
    struct batch batch = {database, .has_more = false};
    int result = in_transaction(&batch, update_records);
    if (result != 0)
        atomic_store(&database->trusted_since, 0);
    else if (!atomic_load(&database->trusted_since))
        result = in_transaction(&batch, begin_trust);
    return result == 0 && batch.has_more ? EAGAIN : result;
}

static int discard_some(struct batch *batch)
{
    uint64_t id = 0;
    while ((id = next_record(&batch->store, id)) &&
           store_record(&batch->store, id) != PROGRESS_DISCARDED)
        continue;
    batch->has_more = id != 0;
    int result = id ? store_discard_keys(&batch->store, id, BATCH_KEYS) : 0;
    return result == MDB_NOTFOUND ? store_set_record(&batch->store, id, PROGRESS_UNKNOWN) : result;
}

struct gathering {
    const struct component_index *index;
    struct postings postings;
    size_t entries;
};

static bool gather_keys(Entry *entry, void *context)
{
    struct gathering *gathering = context;
    if (gathering->entries++ == BATCH_ENTRIES || gathering->postings.count > BATCH_KEYS)
        return false;
    keys_of_attributes(gathering->index, entry->e_attrs, entry->e_id, &gathering->postings);
    return true;
}

static void report_progress(const struct database *database, const struct component_index *index,
                            ID next)
{
    static time_t last_report;
    if (next == PROGRESS_COMPLETE) {
        report(database, "index \"%s\" is complete", index->text);
    } else if (slap_get_time() - last_report >= SECONDS_BETWEEN_REPORTS) {
        last_report = slap_get_time();
        report(database, "building index \"%s\", at entry %lu", index->text, (unsigned long)next);
    }
}

static int build_some(struct batch *batch)
{
    const struct component_index *index = batch->database->indexes;
    ID next = PROGRESS_COMPLETE;
    while (index &&
           (!index->id || (next = store_record(&batch->store, index->id)) == PROGRESS_COMPLETE))
        index = index->next;
    if (!index)
        return discard_some(batch);
    struct gathering gathering = {index, .entries = 0};
    int result =
        entries_walk(&batch->write.op, batch->write.txn, &next, NOID, gather_keys, &gathering);
    postings_sort(&gathering.postings);
    if (result == 0)
        result = store_add(&batch->store, &gathering.postings);
    if (result == 0)
        result = store_set_record(&batch->store, index->id, next);
    postings_free(&gathering.postings);
    batch->has_more = true;
    batch->built = index;
    batch->next = next;
    return result;
}

static bool awaits_store(const struct database *database)
{
    return database->indexes && native_index_is_coming(database->be, key_attribute);
}

/* Does one batch. EAGAIN means that there is more to do. */
static int advance(struct database *database)
{
    struct batch batch = {database, .has_more = false};
    if (!database->is_open || (!database->indexes && !atomic_load(&database->trusted_since)))
        return 0;
    int result = atomic_load(&database->trusted_since) ? 0 : reconcile(database);
    if (result == 0)
        result = in_transaction(&batch, build_some);
    if (result == 0 && batch.built)
        report_progress(database, batch.built, batch.next);
    if (result != 0 && result != EAGAIN && result != MDB_NOTFOUND)
        report(database, "cannot build indexes: %s", mdb.strerror(result));
    if (result == MDB_NOTFOUND)
        return awaits_store(database) ? EBUSY : 0;
    return result == 0 && batch.has_more ? EAGAIN : result;
}

static enum task_outcome advance_all(void)
{
    bool has_more = false, has_failed = false;
    for (struct database *database = databases; database; database = database->next) {
        int result = advance(database);
        has_more |= result == EAGAIN;
        has_failed |= result != 0 && result != EAGAIN;
    }
    /* LMDB's lock is not fair; this lets waiting writers have it. */
    nanosleep(&(struct timespec){.tv_nsec = 1000000}, NULL);
    return has_more ? TASK_HAS_MORE : has_failed ? TASK_FAILED : TASK_DONE;
}

void builder_wake(void)
{
    static struct task task = {"gser_build", advance_all, .entry = NULL};
    task_wake(&task);
}

void builder_review(struct database *database)
{
    identities_refresh(database);
    if (!database->is_open || !is_writable())
        return;
    bool is_awaited = awaits_store(database);
    int result = reconcile(database);
    if (result == MDB_NOTFOUND && is_awaited)
        result = EAGAIN;
    if (result == MDB_NOTFOUND && database->indexes)
        report(database, "%s",
               "warning: gser-index does nothing until the database has \"index gserKey eq\" "
               "(olcDbIndex: gserKey eq); searches scan");
    else if (result != 0 && result != MDB_NOTFOUND && result != EAGAIN)
        report(database, "cannot use the indexes: %s", mdb.strerror(result));
    if (result != MDB_NOTFOUND)
        builder_wake();
}

bool builder_rebuild(struct database *database)
{
    struct batch batch = {database, .has_more = false};
    atomic_store(&database->trusted_since, 0);
    int result = in_transaction(&batch, forget_everything);
    if (result != 0)
        return result == MDB_NOTFOUND;
    while ((result = advance(database)) == EAGAIN)
        continue;
    return result == 0;
}

static int stamp(struct batch *batch)
{
    return stamp_write(&batch->store);
}

/* The stamp covers mdb's own transactions since the last write, such as those of its indexer. */
void builder_close(struct database *database)
{
    struct batch batch = {database, .has_more = false};
    if (atomic_exchange(&database->trusted_since, 0) != 0)
        in_transaction(&batch, stamp);
    database->is_open = database->has_cached_dbi = false;
}
