#include "overlay/duplicates.h"

#include "base/error.h"
#include "overlay/alias/compute.h"
#include "overlay/index/entry_walk.h"
#include "overlay/index/key.h"
#include "slapd/berval.h"
#include "slapd/log.h"
#include "slapd/own_read.h"
#include "slapd/task.h"

enum {
    MOST_VALUES_LOGGED = 100
};

/* A first pass keeps only a hash of each value; a second names those whose hash came twice. */
struct census {
    Operation *op;
    const struct database *database;
    AttributeDescription *alias;
    struct buffer hashes;
    bool is_naming;
    size_t named;
};

static int order_hashes(const void *a, const void *b)
{
    uint64_t left, right;
    memcpy(&left, a, sizeof left);
    memcpy(&right, b, sizeof right);
    return (left > right) - (left < right);
}

/* Leaves each hash that came more than once, once. */
static void keep_repeated(struct buffer *hashes)
{
    const size_t size = sizeof(uint64_t), count = hashes->length / size;
    qsort(hashes->data, count, size, order_hashes);
    hashes->length = 0;
    for (size_t i = 1; i < count; i++) {
        const uint8_t *hash = hashes->data + i * size;
        if (order_hashes(hash, hash - size) == 0 &&
            (i + 1 == count || order_hashes(hash, hash + size) != 0)) {
            memmove(hashes->data + hashes->length, hash, size);
            hashes->length += size;
        }
    }
}

static void name_if_repeated(struct census *census, uint64_t hash, const struct berval *value)
{
    struct buffer *hashes = &census->hashes;
    uint8_t *found =
        bsearch(&hash, hashes->data, hashes->length / sizeof hash, sizeof hash, order_hashes);
    if (!found || census->named == MOST_VALUES_LOGGED)
        return;
    log_always("gser: %s: warning: gser-unique %s: several entries have the value %s",
               database_name(census->database), census->alias->ad_cname.bv_val,
               quote(span_of_berval(value)).text);
    census->named++;
    hashes->length -= sizeof hash;
    memmove(found, found + sizeof hash, hashes->length - (size_t)(found - hashes->data));
}

static bool count_values(Entry *entry, void *context)
{
    struct census *census = context;
    Attribute *values =
        alias_compute(census->op, entry, (struct alias_request){census->alias, ACL_NONE, false});
    for (unsigned i = 0; values && i < values->a_numvals; i++) {
        uint64_t hash = stable_hash(span_of_berval(&values->a_nvals[i]), 0);
        if (census->is_naming)
            name_if_repeated(census, hash, &values->a_vals[i]);
        else
            buffer_append(&census->hashes, span_at(&hash, sizeof hash));
    }
    attrs_free(values);
    return !task_must_yield();
}

static enum task_outcome pass(struct census *census, MDB_txn *txn)
{
    ID next = 1;
    if (entries_walk(census->op, txn, &next, NOID, count_values, census) != 0 ||
        census->hashes.failed)
        return TASK_FAILED;
    return next == NOID ? TASK_DONE : TASK_HAS_MORE;
}

/* It begins again if slapd wants to pause. */
static enum task_outcome search_database(const struct database *database,
                                         AttributeDescription *alias)
{
    Opheader header = {.oh_threadctx = ldap_pvt_thread_pool_context(), .oh_tmpmfuncs = &ch_mfuncs};
    Operation op = {.o_hdr = &header, .o_bd = database->be};
    struct census census = {&op, database, alias, .is_naming = false};
    struct own_read read = {0};
    buffer_init(&census.hashes);
    mdb_begin_read(&op, database->be, &read);
    enum task_outcome outcome = read.txn ? pass(&census, read.txn) : TASK_FAILED;
    keep_repeated(&census.hashes);
    census.is_naming = true;
    if (outcome == TASK_DONE && census.hashes.length)
        outcome = pass(&census, read.txn);
    if (outcome == TASK_DONE && census.hashes.length)
        log_always("gser: %s: warning: gser-unique %s: and %zu more values",
                   database_name(database), alias->ad_cname.bv_val,
                   census.hashes.length / sizeof(uint64_t));
    mdb_end_read(&read);
    buffer_free(&census.hashes);
    return outcome;
}

static enum task_outcome search_next(void)
{
    for (const struct database *database = databases; database; database = database->next) {
        for (struct attribute_line *line = database->unique_aliases; line; line = line->next) {
            if (line->was_searched || !database->is_open)
                continue;
            enum task_outcome outcome = search_database(database, line->attribute);
            line->was_searched = outcome == TASK_DONE;
            return outcome == TASK_FAILED ? outcome : TASK_HAS_MORE;
        }
    }
    return TASK_DONE;
}

void duplicates_search_soon(void)
{
    static struct task task = {"gser_duplicates", search_next, .entry = NULL};
    task_wake(&task);
}
