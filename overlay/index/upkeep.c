#include "overlay/index/upkeep.h"

#include "overlay/index/backlog.h"
#include "overlay/index/builder.h"
#include "overlay/index/entry_keys.h"
#include "overlay/index/stamp.h"

int upkeep_write(struct database *database, MDB_txn *txn, const struct postings *removed,
                 const struct postings *added)
{
    struct store store;
    int result = store_open(database, txn, &store);
    if (result != 0 || !atomic_load(&database->trusted_since)) {
        /* Without a stamp this write shows as a gap, and the indexes are built anew. */
        atomic_store(&database->trusted_since, 0);
        if (result == 0 && database->indexes)
            builder_wake();
        store_close(&store);
        return 0;
    }
    if (removed)
        result = store_remove(&store, removed);
    if (result == 0 && added)
        result = store_add(&store, added);
    if (result == 0 && backlog_is_empty(database))
        result = stamp_write(&store);
    store_close(&store);
    return result;
}

static bool is_indexed(const struct database *database, AttributeDescription *attribute)
{
    const struct component_index *index = database->indexes;
    while (index && !(index->id && is_ad_subtype(attribute, index->source.attribute)))
        index = index->next;
    return index != NULL;
}

/* On a copy of the change, since slapd's functions may renumber ordered values in place. */
static void rehearse(Entry *entry, const Modification *change, bool is_permissive)
{
    Modification copy = *change;
    const char *text;
    char unused[SLAP_TEXT_BUFLEN];
    copy.sm_values = copy.sm_nvalues = NULL;
    ber_bvarray_dup_x(&copy.sm_values, change->sm_values, NULL);
    ber_bvarray_dup_x(&copy.sm_nvalues, change->sm_nvalues, NULL);
    switch (change->sm_op) {
    case LDAP_MOD_DELETE:
    case SLAP_MOD_SOFTDEL:
        copy.sm_op = LDAP_MOD_DELETE;
        modify_delete_values(entry, &copy, is_permissive, &text, unused, sizeof unused);
        break;
    case LDAP_MOD_REPLACE:
        modify_replace_values(entry, &copy, is_permissive, &text, unused, sizeof unused);
        break;
    case LDAP_MOD_INCREMENT:
        modify_increment_values(entry, &copy, is_permissive, &text, unused, sizeof unused);
        break;
    default:
        copy.sm_op = LDAP_MOD_ADD;
        if (change->sm_op != SLAP_MOD_ADD_IF_NOT_PRESENT ||
            !attr_find(entry->e_attrs, change->sm_desc))
            modify_add_values(entry, &copy, is_permissive, &text, unused, sizeof unused);
    }
    ber_bvarray_free(copy.sm_values);
    ber_bvarray_free(copy.sm_nvalues);
}

/* The change that replaces an attribute, if no other touches it. */
static const Modifications *sole_replacement(const Modifications *changes,
                                             const AttributeDescription *attribute)
{
    const Modifications *found = NULL;
    for (; changes; changes = changes->sml_next) {
        if (changes->sml_desc != attribute)
            continue;
        if (found || changes->sml_op != LDAP_MOD_REPLACE)
            return NULL;
        found = changes;
    }
    return attribute->ad_type->sat_flags & SLAP_AT_ORDERED ? NULL : found;
}

/* A CRL can have megabytes, so its bytes are not copied. */
static void lend_values(Entry *entry, const Modifications *replacement)
{
    Attribute *attribute = attr_alloc(replacement->sml_desc);
    attribute->a_flags = SLAP_ATTR_DONT_FREE_DATA | SLAP_ATTR_DONT_FREE_VALS;
    attribute->a_vals = attribute->a_nvals = replacement->sml_values;
    while (attribute->a_vals && attribute->a_vals[attribute->a_numvals].bv_val)
        attribute->a_numvals++;
    attribute->a_next = entry->e_attrs;
    entry->e_attrs = attribute;
}

/* The indexed attributes as they will be. A change that fails here fails in mdb as well. */
static Attribute *attributes_after(const struct database *database, Operation *op, Entry *entry,
                                   const Modifications *changes)
{
    Entry after = {.e_name = entry->e_name, .e_nname = entry->e_nname};
    Attribute **end = &after.e_attrs;
    for (Attribute *attribute = entry->e_attrs; attribute; attribute = attribute->a_next) {
        if (is_indexed(database, attribute->a_desc) &&
            !sole_replacement(changes, attribute->a_desc)) {
            *end = attr_dup(attribute);
            end = &(*end)->a_next;
        }
    }
    for (const Modifications *change = changes; change; change = change->sml_next) {
        if (!is_indexed(database, change->sml_desc))
            continue;
        if (change->sml_op == LDAP_MOD_REPLACE && sole_replacement(changes, change->sml_desc))
            lend_values(&after, change);
        else
            rehearse(&after, &change->sml_mod, get_permissiveModify(op));
    }
    return after.e_attrs;
}

/* Adds the keys of the values in `these` that `those` lack to `extra`, and of the others to
 * `shared`; either may be NULL. It goes by their order, so at worst it takes a value that moved for
 * one that changed. */
static void keys_of_values(const struct component_index *index, Attribute *these, Attribute *those,
                           ID entry, struct postings *extra, struct postings *shared)
{
    for (Attribute *a = these; (a = attrs_find(a, index->source.attribute)); a = a->a_next) {
        const Attribute *other = attr_find(those, a->a_desc);
        unsigned count = other ? other->a_numvals : 0;
        for (unsigned i = 0, j = 0; i < a->a_numvals; i++) {
            while (count - j > a->a_numvals - i && !bvmatch(&a->a_vals[i], &other->a_vals[j]))
                j++;
            bool is_shared = j < count && bvmatch(&a->a_vals[i], &other->a_vals[j]);
            struct postings *postings = is_shared ? shared : extra;
            j += is_shared;
            if (postings)
                keys_of_value(index, &a->a_vals[i], entry, postings);
        }
    }
}

void upkeep_keys_of_changes(const struct database *database, Operation *op, Entry *entry,
                            Modifications *changes, struct postings *removed,
                            struct postings *added)
{
    const Modifications *change = changes;
    while (change && !is_indexed(database, change->sml_desc))
        change = change->sml_next;
    if (!change)
        return;
    Attribute *before = entry->e_attrs, *after = attributes_after(database, op, entry, changes);
    const struct component_index *index;
    for (index = database->indexes; index; index = index->next) {
        if (!index->id)
            continue;
        keys_of_values(index, before, after, entry->e_id, removed, NULL);
        keys_of_value_count(index, before, entry->e_id, removed);
        keys_of_values(index, after, before, entry->e_id, added, NULL);
        keys_of_value_count(index, after, entry->e_id, added);
    }
    /* A new CRL has nearly all the keys of the last. */
    postings_cancel(removed, added);
    /* A value that goes may also share keys with one that stays. */
    struct postings kept = {0};
    for (index = database->indexes; index && removed->count; index = index->next)
        if (index->id)
            keys_of_values(index, after, before, entry->e_id, NULL, &kept);
    postings_cancel(removed, &kept);
    removed->failed |= kept.failed;
    added->failed |= removed->failed;
    postings_free(&kept);
    attrs_free(after);
    postings_sort(removed);
    postings_sort(added);
}

void new_entry_detach(struct new_entry *pending)
{
    for (Attribute **link = pending->entry ? &pending->entry->e_attrs : NULL; link && *link;
         link = &(*link)->a_next) {
        if (*link == &pending->attribute) {
            *link = pending->attribute.a_next;
            break;
        }
    }
    pending->entry = NULL;
}

void upkeep_write_offline(struct database *database, const struct postings *added)
{
    struct own_write write;
    int result = mdb_begin_write(database->be, &write);
    if (mdb_end_write(&write,
                      result == 0 ? upkeep_write(database, write.txn, NULL, added) : result) != 0)
        atomic_store(&database->trusted_since, 0);
}

static void write_new_keys(struct key_callback *callback)
{
    struct new_entry *pending = CONTAINER_OF(callback, struct new_entry, callback);
    struct database *database = pending->database;
    Entry *entry = pending->entry;
    struct own_write tool_write;
    new_entry_detach(pending);
    if (!entry || backlog_take(database, entry))
        return;
    if (!pending->op)
        mdb_begin_write(database->be, &tool_write);
    MDB_txn *txn = pending->op ? mdb_transaction_of(pending->op, database->be) : tool_write.txn;
    struct postings postings = {0};
    keys_of_entry(database, entry, &postings);
    postings_sort(&postings);
    /* mdb ignores an indexer's result. If LMDB itself has failed, the add fails anyway. */
    int result = upkeep_write(database, txn, NULL, &postings);
    if (result != 0 && (result != MDB_MAP_FULL || !pending->op)) {
        atomic_store(&database->trusted_since, 0);
        builder_wake();
    }
    postings_free(&postings);
}

void new_entry_attach(struct new_entry *pending, struct database *database, Entry *entry,
                      Operation *op)
{
    MDB_dbi dbi;
    pending->entry = NULL;
    if (!store_exists(database, &dbi)) {
        atomic_store(&database->trusted_since, 0);
        return;
    }
    *pending = (struct new_entry){.database = database, .entry = entry, .op = op};
    key_callback_init(&pending->callback, write_new_keys);
    BerVarray values = &pending->callback.term.aa_value;
    pending->attribute = (Attribute){key_attribute, values, values, .a_numvals = 1};
    Attribute **end = &entry->e_attrs;
    while (*end)
        end = &(*end)->a_next;
    *end = &pending->attribute;
}
