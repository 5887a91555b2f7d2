#include "overlay/monitor.h"

#include "ldapstr/syntax_table.h"
#include "overlay/index/builder.h"
#include "overlay/index/store.h"
#include "slapd/berval.h"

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

static BI_operational *monitor_operational;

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
    mdb_op_info own = {0}, *info = &own;
    struct store store = {0};
    bool has_store = store_exists(database, &dbi),
         is_trusted = atomic_load(&database->trusted_since);
    bool is_reading =
        has_store && is_trusted && mdb.opinfo_get(op, database->be->be_private, 1, &info) == 0;
    bool is_open = is_reading && store_open(database, info->moi_txn, &store) == 0;
    for (const struct component_index *index = database->indexes; index; index = index->next)
        show_index(entry, index, is_open ? &store : NULL, has_store);
    store_close(&store);
    if (is_reading && info == &own)
        mdb.txn_reset(own.moi_txn);
    else if (is_reading)
        info->moi_ref--;
    if (own.moi_oe.oe_key)
        LDAP_SLIST_REMOVE(&op->o_extra, &own.moi_oe, OpExtra, oe_next);
    if (has_store && !is_trusted)
        builder_wake();
}

static bool is_entry_of(const Entry *entry, const struct database *database)
{
    const Attribute *contexts = attr_find(entry->e_attrs, slap_schema.si_ad_namingContexts);
    struct berval parent;
    dnParent((struct berval *)&entry->e_nname, &parent);
    return contexts && database->is_open &&
           span_is(span_of_berval(&parent), "cn=databases,cn=monitor") &&
           bvmatch(&contexts->a_vals[0], &database->be->be_suffix[0]);
}

/* Not through back-monitor's callbacks: with two on one entry, slapd frees one of them twice. */
static int add_state(Operation *op, SlapReply *rs)
{
    for (struct database *database = databases; database && rs->sr_entry;
         database = database->next) {
        if (!is_entry_of(rs->sr_entry, database))
            continue;
        Entry holder = {.e_attrs = rs->sr_operational_attrs};
        show_indexes(op, &holder, database);
        for (size_t i = 0; i < COUNTER_COUNT; i++) {
            char number[24];
            (void)snprintf(number, sizeof number, "%lu", atomic_load(&database->counters[i]));
            show_text(&holder, counter_attributes[i], number);
        }
        rs->sr_operational_attrs = holder.e_attrs;
        break;
    }
    return monitor_operational(op, rs);
}

bool monitor_register(void)
{
    BackendInfo *monitor = backend_info("monitor");
    if (monitor && monitor->bi_operational) {
        monitor_operational = monitor->bi_operational;
        monitor->bi_operational = add_state;
    }
    for (size_t i = 0; i < COUNTER_COUNT; i++)
        if (register_at(counter_definitions[i], &counter_attributes[i], 0) != 0)
            return false;
    return register_at(STATE_ATTRIBUTE(2, "olmGserIndex", "The state of a component index",
                                       "EQUALITY caseIgnoreMatch SYNTAX " LDAP_SYNTAX_OID(15)),
                       &index_attribute, 0) == 0;
}
