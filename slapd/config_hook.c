#include "slapd/config_hook.h"

#include <stdarg.h>

bool config_hook(const char *directive, ConfigDriver *handler, ConfigDriver **original)
{
    const BackendInfo *config = backend_info("config");
    ConfigTable *entry = config && config->bi_cf_ocs ? config->bi_cf_ocs->co_table : NULL;
    for (; entry && entry->name; entry++) {
        if (strcasecmp(entry->name, directive) == 0 && (entry->arg_type & ARG_MAGIC)) {
            *original = (ConfigDriver *)entry->arg_item;
            entry->arg_item = (void *)handler;
            return true;
        }
    }
    Debug(LDAP_DEBUG_ANY, "gser: this slapd has no \"%s\" directive to attach to\n", directive);
    return false;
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
