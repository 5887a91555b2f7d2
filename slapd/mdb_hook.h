/* Takes the place of mdb's functions, so that the overlay works beneath all others. */
#ifndef GSER_SLAPD_MDB_HOOK_H
#define GSER_SLAPD_MDB_HOOK_H

#include "slapd/slapd.h"

/* Each is called for every mdb database, and must call mdb's own in turn. */
struct mdb_hooks {
    BI_op_func *search, *compare, *add, *modify, *rename, *delete;
    BI_tool_entry_put *tool_put;
    BI_tool_entry_modify *tool_modify;
    BI_tool_entry_reindex *tool_reindex;
    BI_unpause *before_pause_ends;
};

/* For a database's stack of overlays on mdb. Gives the name of a missing function, or NULL. */
const char *mdb_intercept(slap_overinfo *stack, const struct mdb_hooks *hooks);

#endif
