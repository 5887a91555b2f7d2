#include "slapd/stale_readers.h"

#include "slapd/mdb.h"

static BI_db_func *slapd_close;

static int close_after_readers(BackendDB *be, ConfigReply *reply)
{
    const struct mdb_info *info = be->be_private;
    /* Only in a pause may one thread end what the others keep. At shutdown they have done so. */
    if ((slapMode & SLAP_SERVER_MODE) && !slapd_shutdown && info->mi_dbenv)
        ldap_pvt_thread_pool_purgekey(info->mi_dbenv);
    return slapd_close(be, reply);
}

void stale_readers_prevent(BackendInfo *backend)
{
    slapd_close = backend->bi_db_close;
    backend->bi_db_close = close_after_readers;
}
