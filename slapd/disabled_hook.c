#include "slapd/disabled_hook.h"

#include "slapd/config_hook.h"

static ConfigDriver *slapd_handler;
static BI_db_func *open_overlay;

static int handle_disabled(ConfigArgs *c)
{
    BackendInfo *overlay = c->bi;
    if (c->op == SLAP_CONFIG_EMIT || !overlay || overlay->bi_db_open != open_overlay)
        return slapd_handler(c);
    if (c->op != LDAP_MOD_DELETE && c->value_int)
        return slapd_handler(c);
    bool was_disabled = overlay->bi_flags & SLAPO_BFLAG_DISABLED;
    overlay->bi_flags &= ~SLAPO_BFLAG_DISABLED;
    /* Otherwise it is opened along with its database. */
    if (!was_disabled || !SLAP_DBOPEN(c->be) || SLAP_DBDISABLED(c->be))
        return 0;
    BackendDB be = *c->be;
    be.bd_info = overlay;
    return open_overlay(&be, &c->reply);
}

bool disabled_hook_start(const slap_overinst *overlay)
{
    open_overlay = overlay->on_bi.bi_db_open;
    return config_hook("disabled", handle_disabled, &slapd_handler);
}
