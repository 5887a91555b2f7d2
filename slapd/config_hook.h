/* Lets the module see slapd's own configuration directives, from slapd.conf and cn=config alike. */
#ifndef GSER_SLAPD_CONFIG_HOOK_H
#define GSER_SLAPD_CONFIG_HOOK_H

#include "slapd/slapd.h"

#include <stdbool.h>

/* Puts `handler` in the place of a directive's own, which it stores in `*original`. */
bool config_hook(const char *directive, ConfigDriver *handler, ConfigDriver **original);

/* Sets and logs the error of a directive, and returns what its handler should. */
__attribute__((format(printf, 2, 3))) int config_refuse(ConfigArgs *c, const char *format, ...);

static inline bool config_is_adding(const ConfigArgs *c)
{
    return c->op != SLAP_CONFIG_EMIT && c->op != LDAP_MOD_DELETE;
}

#endif
