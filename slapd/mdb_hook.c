#include "slapd/mdb_hook.h"

#include "slapd/door.h"
#include "slapd/mdb.h"
#include "slapd/stale_readers.h"

/* For slapcat -a. mdb keeps the filter until the next call. */
static ID find_first_entry(BackendDB *be, struct berval *base, int scope, Filter *filter)
{
    static Filter *behind_door;
    if (behind_door)
        filter_free(behind_door);
    behind_door = filter ? door_around(filter_dup(filter, NULL)) : NULL;
    return mdb.backend.bi_tool_entry_first_x(be, base, scope, behind_door);
}

static void intercept_tools(BackendInfo *backend, const struct mdb_hooks *hooks)
{
    backend->bi_tool_entry_put = hooks->tool_put;
    backend->bi_tool_entry_modify = hooks->tool_modify;
    backend->bi_tool_entry_reindex = hooks->tool_reindex;
    backend->bi_tool_entry_first_x = find_first_entry;
}

const char *mdb_intercept(slap_overinfo *stack, const struct mdb_hooks *hooks)
{
    BackendInfo *backend = stack->oi_orig;
    if (backend->bi_op_search != hooks->search) {
        const char *missing = mdb_find_functions(backend);
        if (missing)
            return missing;
        backend->bi_op_search = hooks->search;
        backend->bi_op_compare = hooks->compare;
        backend->bi_op_add = hooks->add;
        backend->bi_op_modify = hooks->modify;
        backend->bi_op_modrdn = hooks->rename;
        backend->bi_op_delete = hooks->delete;
        backend->bi_unpause = hooks->before_pause_ends;
        intercept_tools(backend, hooks);
        stale_readers_prevent(backend);
    }
    /* A stack begins with a copy of these. */
    intercept_tools(&stack->oi_bi, hooks);
    return NULL;
}
