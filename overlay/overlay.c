#include "slapd/slapd.h"

#include "overlay/alias/compare.h"
#include "overlay/alias/compute.h"
#include "overlay/alias/matched.h"
#include "overlay/directives.h"
#include "overlay/index/backlog.h"
#include "overlay/index/builder.h"
#include "overlay/index/key_attribute.h"
#include "overlay/monitor.h"
#include "overlay/overlay.h"
#include "overlay/search.h"
#include "overlay/stray_test.h"
#include "overlay/transfer.h"
#include "overlay/unique.h"
#include "overlay/writes.h"
#include "slapd/access_hook.h"
#include "slapd/disabled_hook.h"
#include "slapd/kept_stack.h"
#include "slapd/mdb.h"
#include "slapd/mdb_hook.h"
#include "slapd/result_hook.h"
#include "syntaxes/refusal.h"

static struct database *own_database(const BackendDB *be)
{
    return ((slap_overinst *)be->bd_info)->on_bi.bi_private;
}

static bool close_indexes(struct database *database)
{
    backlog_flush(database);
    bool is_rebuilt = !database->wants_rebuild || builder_rebuild(database);
    builder_close(database);
    return is_rebuilt;
}

static bool is_in_its_stack(const slap_overinst *overlay)
{
    const slap_overinst *other = overlay->on_info->oi_list;
    while (other && other != overlay)
        other = other->on_next;
    return other != NULL;
}

/* slapd destroys a deleted overlay only after the pause, when other threads would be using it. */
static int before_pause_ends(BackendInfo *backend)
{
    for (struct database *database = databases, *next; database; database = next) {
        next = database->next;
        if (!is_in_its_stack(database->overlay)) {
            close_indexes(database);
            database->overlay->on_bi.bi_private = NULL;
            keep_empty_stack(database->overlay);
            database_remove(database);
        }
    }
    return mdb.backend.bi_unpause ? mdb.backend.bi_unpause(backend) : LDAP_SUCCESS;
}

static const struct mdb_hooks hooks = {
    .search = search_with_components,
    .compare = alias_compare,
    .add = write_add,
    .modify = write_modify,
    .rename = write_rename,
    .delete = write_delete,
    .tool_put = tool_put,
    .tool_modify = tool_modify,
    .tool_reindex = tool_reindex,
    .before_pause_ends = before_pause_ends,
};

static int refuse_database(ConfigReply *reply, const char *reason, const char *name)
{
    if (reply)
        (void)snprintf(reply->msg, sizeof reply->msg, "overlay gser %s%s", reason, name);
    Debug(LDAP_DEBUG_ANY, "overlay gser %s%s\n", reason, name);
    return 1;
}

static int init_database(BackendDB *be, ConfigReply *reply)
{
    slap_overinst *overlay = (slap_overinst *)be->bd_info;
    BackendInfo *backend = overlay->on_info->oi_orig;
    if (backend != backend_info("mdb"))
        return refuse_database(reply, "needs an mdb database, not ", backend->bi_type);
    const char *missing = mdb_intercept(overlay->on_info, &hooks);
    if (missing)
        return refuse_database(reply,
                               "needs a function that this back-mdb does not export: ", missing);
    access_intercept(&overlay->on_info->oi_bi,
                     (struct access_hooks){&transfer_type, stray_test_is_at_hand});
    overlay->on_bi.bi_private = database_add(be, overlay);
    return 0;
}

/* mdb asks for referrals along with every filter, so without this index it scans all the same. */
static void warn_of_missing_class_index(const struct database *database)
{
    MDB_dbi dbi;
    slap_mask_t mask;
    struct berval prefix;
    if (database->indexes && (slapMode & SLAP_SERVER_MODE) &&
        mdb.index_param(database->be, slap_schema.si_ad_objectClass, LDAP_FILTER_EQUALITY, &dbi,
                        &mask, &prefix) != LDAP_SUCCESS)
        Debug(LDAP_DEBUG_ANY,
              "gser: %s: warning: without \"index objectClass eq\", mdb scans whatever else is "
              "indexed\n",
              database_name(database));
}

static int open_database(BackendDB *be, ConfigReply *reply)
{
    struct database *database = own_database(be);
    struct error error;
    if (!unique_names_aliases(database, &error))
        return refuse_database(reply, "cannot start: ", error.message);
    database->is_open = true;
    builder_review(database);
    unique_review(database);
    warn_of_missing_class_index(database);
    return 0;
}

static int close_database(BackendDB *be, ConfigReply *reply)
{
    struct database *database = own_database(be);
    (void)reply;
    return database && !close_indexes(database);
}

static int destroy_database(BackendDB *be, ConfigReply *reply)
{
    (void)reply;
    if (own_database(be))
        database_remove(own_database(be));
    return 0;
}

static int add_computed_attributes(Operation *op, SlapReply *rs)
{
    BackendInfo *overlay = op->o_bd->bd_info;
    if (!rs->sr_attrs || !rs->sr_entry)
        return SLAP_CB_CONTINUE;
    const struct database *database = own_database(op->o_bd);
    /* Access checks may fetch a group, through the whole stack. */
    op->o_bd->bd_info = &database->overlay->on_info->oi_bi;
    if (op->o_tag == LDAP_REQ_SEARCH && rs->sr_attrs == op->ors_attrs)
        matched_alias_prepare(op, database);
    alias_add_requested(op, rs);
    transfer_add_requested(op, rs);
    op->o_bd->bd_info = overlay;
    return SLAP_CB_CONTINUE;
}

static const char *reason_for_refusal(const Operation *op)
{
    return refusal_for(op->o_tag == LDAP_REQ_COMPARE ? REFUSED_FILTER : REFUSED_VALUE, op);
}

static int begin_connection(BackendDB *be, Connection *connection)
{
    (void)be;
    result_intercept(connection);
    return SLAP_CB_CONTINUE;
}

bool gser_overlay_register(void)
{
    static slap_overinst overlay = {.on_bi = {
                                        .bi_type = "gser",
                                        .bi_flags = SLAPO_BFLAG_SINGLE | SLAPO_BFLAG_DBONLY,
                                        .bi_db_init = init_database,
                                        .bi_db_open = open_database,
                                        .bi_db_close = close_database,
                                        .bi_db_destroy = destroy_database,
                                        .bi_operational = add_computed_attributes,
                                        .bi_connection_init = begin_connection,
                                    }};
    transfer_init();
    result_hook_start(reason_for_refusal);
    return key_attribute_register() && monitor_register() && directives_register(&overlay) &&
           disabled_hook_start(&overlay) && overlay_register(&overlay) == 0;
}
