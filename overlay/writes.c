#include "overlay/writes.h"

#include "overlay/alias/alias.h"
#include "overlay/alias/evaluator.h"
#include "overlay/index/backlog.h"
#include "overlay/index/entry_keys.h"
#include "overlay/index/upkeep.h"
#include "overlay/unique.h"
#include "slapd/backend_call.h"

struct write {
    struct backend_call call;
    struct database *database;
    Modifications **changes; /* of a modify or modrdn; mdb adds its own to them */
    bool is_within_write;
    int failure; /* LMDB's */
    int refusal; /* an LDAP result code, which `reason` explains */
    struct error reason;
    struct new_entry new_entry;
};

static bool keep_unique(struct backend_call *call, Operation *op, Entry *entry)
{
    struct write *write = CONTAINER_OF(call, struct write, call);
    Modifications *changes = write->changes ? *write->changes : NULL;
    if ((changes || op->o_tag == LDAP_REQ_ADD) && active_database_of(op->o_bd))
        write->refusal = unique_check(write->database, op, entry, changes, &write->reason);
    return write->refusal == LDAP_SUCCESS;
}

/* mdb tests the assertion control inside its transaction, on the entry as it is before. */
static bool keep_keys(struct backend_call *call, Operation *op, Entry *entry)
{
    struct write *write = CONTAINER_OF(call, struct write, call);
    struct postings removed = {0}, added = {0};
    if (!keep_unique(call, op, entry))
        return false;
    if (write->changes)
        upkeep_keys_of_changes(write->database, op, entry, *write->changes, &removed, &added);
    else
        keys_of_entry(write->database, entry, &removed);
    /* A longer write may be committed even if this part fails, and a key too many is harmless. */
    write->failure = upkeep_write(write->database, mdb_transaction_of(op, write->database->be),
                                  write->is_within_write ? NULL : &removed, &added);
    postings_free(&removed);
    postings_free(&added);
    return write->failure == 0;
}

static void before_result(struct backend_call *call, Operation *op, SlapReply *rs)
{
    struct write *write = CONTAINER_OF(call, struct write, call);
    (void)op;
    new_entry_detach(&write->new_entry);
    if (write->refusal) {
        rs->sr_err = write->refusal;
        rs->sr_text = write->reason.message;
    } else if (write->failure) {
        Debug(LDAP_DEBUG_ANY, "gser: %s: cannot write index keys: %s\n",
              database_name(write->database), mdb.strerror(write->failure));
        rs->sr_err = LDAP_OTHER;
        rs->sr_text = "component index update failed";
    }
}

static int call_mdb(struct write *write, BI_op_func *operation, Operation *op, SlapReply *rs)
{
    int result = backend_call(&write->call, operation, op, rs);
    /* An LDAP transaction reads the text when this frame is gone. */
    if (rs->sr_text == write->reason.message)
        rs->sr_text = NULL;
    return result;
}

static int refuse_alias(Operation *op, SlapReply *rs, const AttributeDescription *alias)
{
    char text[SLAP_TEXT_BUFLEN];
    (void)snprintf(text, sizeof text, "%s: an alias is computed and cannot be written",
                   alias->ad_cname.bv_val);
    send_ldap_error(op, rs, LDAP_CONSTRAINT_VIOLATION, text);
    rs->sr_text = NULL;
    return rs->sr_err;
}

/* A replica takes what its provider holds, and stored values may always be deleted. */
static const AttributeDescription *alias_in_changes(const struct database *database,
                                                    const Modifications *changes)
{
    for (; changes; changes = changes->sml_next)
        if (changes->sml_numvals && changes->sml_op != LDAP_MOD_DELETE &&
            changes->sml_op != SLAP_MOD_SOFTDEL && is_alias(database, changes->sml_desc))
            return changes->sml_desc;
    return NULL;
}

static const AttributeDescription *alias_in_entry(const struct database *database,
                                                  const Entry *entry)
{
    for (const Attribute *attribute = entry->e_attrs; attribute; attribute = attribute->a_next)
        if (is_alias(database, attribute->a_desc))
            return attribute->a_desc;
    return NULL;
}

static int change_entry(BI_op_func *operation, Modifications **changes, Operation *op,
                        SlapReply *rs)
{
    struct database *database = database_of(op->o_bd);
    if (!database)
        return operation(op, rs);
    const AttributeDescription *alias = changes ? alias_in_changes(database, *changes) : NULL;
    if (alias && !be_shadow_update(op))
        return refuse_alias(op, rs, alias);
    struct write write = {.call = {.test = evaluate_in_database,
                                   .before_result = before_result,
                                   .at_entry = keep_keys},
                          .database = database,
                          .changes = changes,
                          .is_within_write = mdb_is_within_write(op, op->o_bd)};
    return call_mdb(&write, operation, op, rs);
}

int write_modify(Operation *op, SlapReply *rs)
{
    return change_entry(mdb.backend.bi_op_modify, &op->orm_modlist, op, rs);
}

int write_rename(Operation *op, SlapReply *rs)
{
    return change_entry(mdb.backend.bi_op_modrdn, &op->orr_modlist, op, rs);
}

int write_delete(Operation *op, SlapReply *rs)
{
    return change_entry(mdb.backend.bi_op_delete, NULL, op, rs);
}

int write_add(Operation *op, SlapReply *rs)
{
    struct database *database = database_of(op->o_bd);
    if (!database)
        return mdb.backend.bi_op_add(op, rs);
    const AttributeDescription *alias = alias_in_entry(database, op->ora_e);
    if (alias && !be_shadow_update(op))
        return refuse_alias(op, rs, alias);
    struct write write = {.call = {.test = evaluate_in_database,
                                   .before_result = before_result,
                                   .at_entry = database->unique_aliases ? keep_unique : NULL},
                          .database = database};
    new_entry_attach(&write.new_entry, database, op->ora_e, op);
    int result = call_mdb(&write, mdb.backend.bi_op_add, op, rs);
    new_entry_detach(&write.new_entry);
    return result;
}

static bool tool_refuses(const struct database *database, const Entry *entry, struct berval *text)
{
    const AttributeDescription *alias = database ? alias_in_entry(database, entry) : NULL;
    if (alias)
        (void)snprintf(text->bv_val, text->bv_len, "%s: an alias is computed and cannot be written",
                       alias->ad_cname.bv_val);
    return alias != NULL;
}

ID tool_put(BackendDB *be, Entry *entry, struct berval *text)
{
    struct database *database = database_of(be);
    struct new_entry pending = {.entry = NULL};
    if (tool_refuses(database, entry, text))
        return NOID;
    if (database)
        new_entry_attach(&pending, database, entry, NULL);
    ID id = mdb.backend.bi_tool_entry_put(be, entry, text);
    new_entry_detach(&pending);
    /* A failure undoes the whole transaction, which may have held the keys of earlier ones. */
    if (database && id == NOID && (slapMode & SLAP_TOOL_QUICK))
        atomic_store(&database->trusted_since, 0);
    if (database)
        backlog_make_room(database);
    return id;
}

/* mdb updates no index here. If the tool dies between the two commits, the stamp shows it. */
ID tool_modify(BackendDB *be, Entry *entry, struct berval *text)
{
    struct database *database = database_of(be);
    struct postings postings = {0};
    if (database)
        keys_of_entry(database, entry, &postings);
    ID id = mdb.backend.bi_tool_entry_modify(be, entry, text);
    if (database && id != NOID)
        upkeep_write_offline(database, &postings);
    postings_free(&postings);
    return id;
}

int tool_reindex(BackendDB *be, ID id, AttributeDescription **attributes)
{
    struct database *database = database_of(be);
    AttributeDescription **named = attributes;
    while (named && *named && *named != key_attribute)
        named++;
    if (database && (!named || *named))
        database->wants_rebuild = true;
    return mdb.backend.bi_tool_entry_reindex(be, id, attributes);
}
