#include "slapd/config_hook.h"

#include <stdarg.h>

static ConfigTable *find_directive(const BackendInfo *owner, const char *directive)
{
    ConfigTable *entry = owner && owner->bi_cf_ocs ? owner->bi_cf_ocs->co_table : NULL;
    for (; entry && entry->name; entry++)
        if (strcasecmp(entry->name, directive) == 0 && (entry->arg_type & ARG_MAGIC))
            return entry;
    return NULL;
}

static bool replace_handler(ConfigTable *entry, ConfigDriver *handler, ConfigDriver **original)
{
    if (entry && entry->arg_item != (void *)handler) {
        *original = (ConfigDriver *)entry->arg_item;
        entry->arg_item = (void *)handler;
    }
    return entry != NULL;
}

bool config_hook(const char *directive, ConfigDriver *handler, ConfigDriver **original)
{
    if (replace_handler(find_directive(backend_info("config"), directive), handler, original))
        return true;
    Debug(LDAP_DEBUG_ANY, "gser: this slapd has no \"%s\" directive to attach to\n", directive);
    return false;
}

bool config_hook_overlay(const char *overlay, const char *directive, ConfigDriver *handler,
                         ConfigDriver **original)
{
    const slap_overinst *found = overlay_find(overlay);
    return found && replace_handler(find_directive(&found->on_bi, directive), handler, original);
}

BerVarray config_values_of(BackendDB *be, slap_overinst *overlay, const char *directive)
{
    ConfigTable *entry = find_directive(&overlay->on_bi, directive);
    ConfigArgs c = {.be = be, .bi = &overlay->on_bi, .table = Cft_Overlay};
    if (entry && config_get_vals(entry, &c) == 0)
        ber_bvarray_free(c.rvalue_nvals);
    return c.rvalue_vals;
}

int config_refuse(ConfigArgs *c, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(c->cr_msg, sizeof c->cr_msg, format, arguments);
    va_end(arguments);
    Debug(LDAP_DEBUG_ANY, "%s: %s\n", c->log, c->cr_msg);
    return LDAP_OTHER;
}
