#include "overlay/monitor.h"

#include "ldapstr/syntax_table.h"
#include "overlay/index/builder.h"
#include "overlay/index/key_attribute.h"
#include "overlay/index/store.h"
#include "slapd/id_lists.h"
#include "slapd/own_read.h"
#include "slapd/status_entries.h"

#define STATE_ATTRIBUTE(number, name, text, matching)                                              \
    "( " GSER_ARC ".3." #number " NAME '" name "' DESC '" text "' " matching                       \
    " NO-USER-MODIFICATION USAGE dSAOperation )"
#define COUNTER_ATTRIBUTE(number, name, text)                                                      \
    STATE_ATTRIBUTE(                                                                               \
        number, name, text,                                                                        \
        "EQUALITY integerMatch ORDERING integerOrderingMatch SYNTAX " LDAP_SYNTAX_OID(27))

static const char *const counter_definitions[COUNTER_COUNT] = {
    [COUNT_INDEXED] =
        COUNTER_ATTRIBUTE(3, "olmGserIndexed", "Component searches that an index narrowed"),
    [COUNT_SCANNED] =
        COUNTER_ATTRIBUTE(4, "olmGserScanned", "Component searches that no index narrowed"),
    [COUNT_UNDEFINED] =
        COUNTER_ATTRIBUTE(5, "olmGserUndefined", "Component searches that could match nothing"),
};

static AttributeDescription *index_attribute, *counter_attributes[COUNTER_COUNT];

static void show_text(Entry *entry, AttributeDescription *attribute, const char *text)
{
    struct berval value;
    attr_merge_normalize_one(entry, attribute, ber_str2bv(text, 0, 0, &value), NULL);
}

static void show_index(Entry *entry, const struct component_index *index, struct store *store,
                       bool has_store)
{
    ID progress = store && index->id ? store_record(store, index->id) : PROGRESS_UNKNOWN;
    struct buffer line;
    buffer_init(&line);
    buffer_text(&line, index->text);
    buffer_text(&line, !index->id                      ? ": out of use"
                       : !has_store                    ? ": needs index gserKey eq"
                       : progress == PROGRESS_COMPLETE ? ": complete"
                                                       : ": building, at entry ");
    if (index->id && has_store && progress != PROGRESS_COMPLETE)
        buffer_number(&line, progress == PROGRESS_DISCARDED ? 0 : (int64_t)progress);
    if (!line.failed)
        show_text(entry, index_attribute, buffer_string(&line));
    buffer_free(&line);
}

static void show_indexes(Operation *op, Entry *entry, struct database *database)
{
    MDB_dbi dbi;
    struct own_read read = {0};
    struct store store = {0};
    bool has_store = store_exists(database, &dbi),
         is_trusted = atomic_load(&database->trusted_since);
    if (has_store && is_trusted)
        mdb_begin_read(op, database->be, &read);
    bool is_open = store_open(database, read.txn, &store) == 0;
    for (const struct component_index *index = database->indexes; index; index = index->next)
        show_index(entry, index, is_open ? &store : NULL,
                   has_store || native_index_is_coming(database->be, key_attribute));
    store_close(&store);
    mdb_end_read(&read);
    if (has_store && !is_trusted)
        builder_wake();
}

static void add_to_monitor_entry(Operation *op, SlapReply *rs)
{
    struct database *database = databases;
    while (database && !(database->is_open && is_monitor_entry_of(rs->sr_entry, database->be)))
        database = database->next;
    if (!database)
        return;
    Entry holder = {.e_attrs = rs->sr_operational_attrs};
    show_indexes(op, &holder, database);
    for (size_t i = 0; i < COUNTER_COUNT; i++) {
        char number[24];
        (void)snprintf(number, sizeof number, "%lu", atomic_load(&database->counters[i]));
        show_text(&holder, counter_attributes[i], number);
    }
    rs->sr_operational_attrs = holder.e_attrs;
}

/* Debian has no monitor database. Not for "+", or a copy of cn=config would hold the state. */
static void add_to_overlay_entry(Operation *op, SlapReply *rs, const BackendInfo *overlay)
{
    struct database *database = databases;
    while (database && &database->overlay->on_bi != overlay)
        database = database->next;
    const AttributeName *name = rs->sr_attrs;
    while (name && name->an_name.bv_val && name->an_desc != index_attribute)
        name++;
    if (!database || !database->is_open || !name || !name->an_name.bv_val)
        return;
    Entry holder = {.e_attrs = rs->sr_operational_attrs};
    show_indexes(op, &holder, database);
    rs->sr_operational_attrs = holder.e_attrs;
}

bool monitor_register(void)
{
    status_entries_hook((struct status_hooks){add_to_monitor_entry, add_to_overlay_entry});
    for (size_t i = 0; i < COUNTER_COUNT; i++)
        if (register_at(counter_definitions[i], &counter_attributes[i], 0) != 0)
            return false;
    return register_at(STATE_ATTRIBUTE(2, "olmGserIndex", "The state of a component index",
                                       "EQUALITY caseIgnoreMatch SYNTAX " LDAP_SYNTAX_OID(15)),
                       &index_attribute, 0) == 0;
}
