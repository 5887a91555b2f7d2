#include "slapd/slapd.h"

#include "slapd/bulk_load.h"
#include "slapd/config_hook.h"

static ConfigDriver *slapd_database_handler;
static entry_check *check_entry;
static BI_tool_entry_put *mdb_put;

static ID put_entry(BackendDB *be, Entry *entry, struct berval *text)
{
    return check_entry(entry, text) ? mdb_put(be, entry, text) : NOID;
}

/* back_mdb may be loaded after this module, but it is there before its first database. */
static void attach_to_mdb(void)
{
    BackendInfo *mdb = backend_info("mdb");
    if (!mdb || mdb_put)
        return;
    mdb_put = mdb->bi_tool_entry_put;
    mdb->bi_tool_entry_put = put_entry;
}

static int handle_database(ConfigArgs *c)
{
    attach_to_mdb();
    return slapd_database_handler(c);
}

bool bulk_load_start(entry_check *check)
{
    check_entry = check;
    if (!(slapMode & SLAP_TOOL_MODE))
        return true;
    attach_to_mdb();
    return config_hook("database", handle_database, &slapd_database_handler);
}
