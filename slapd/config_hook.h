/* Lets the module see slapd's own configuration directives, from slapd.conf and cn=config alike. */
#ifndef GSER_SLAPD_CONFIG_HOOK_H
#define GSER_SLAPD_CONFIG_HOOK_H

#include "slapd/slapd.h"

#include <stdbool.h>

/* Puts `handler` in the place of a directive's own, which it stores in `*original`. */
bool config_hook(const char *directive, ConfigDriver *handler, ConfigDriver **original);

/* Sets and logs the error of a directive, and returns what its handler should. */
__attribute__((format(printf, 2, 3))) int config_refuse(ConfigArgs *c, const char *format, ...);

/* The same for a directive of an overlay; false, and silent, if that is not loaded. */
bool config_hook_overlay(const char *overlay, const char *directive, ConfigDriver *handler,
                         ConfigDriver **original);
/* The values of a configured overlay's directive, to free with ber_bvarray_free; NULL if none. */
BerVarray config_values_of(BackendDB *be, slap_overinst *overlay, const char *directive);

/* Is an administrator at hand to be told no? Not at start, offline, or for a replicated change. */
static inline bool config_is_live(const ConfigArgs *c)
{
    return (slapMode & SLAP_SERVER_RUNNING) && c->ca_op && !be_shadow_update(c->ca_op);
}

static inline bool config_is_from_file(const ConfigArgs *c)
{
    return c->op == SLAP_CONFIG_ADD;
}

/* If so, ca_entry is the entry as it will be after the whole modify. */
static inline bool config_is_modifying(const ConfigArgs *c)
{
    return c->ca_entry && c->ca_op && c->ca_op->o_tag == LDAP_REQ_MODIFY;
}

/* The entry as it will be after a client's or a provider's add or modify; otherwise NULL. */
static inline const Entry *config_entry_to_be(const ConfigArgs *c)
{
    if (c->ca_op && c->ca_op->o_tag == LDAP_REQ_ADD)
        return c->ca_op->ora_e;
    return config_is_modifying(c) ? c->ca_entry : NULL;
}

static inline bool config_is_adding(const ConfigArgs *c)
{
    return c->op != SLAP_CONFIG_EMIT && c->op != LDAP_MOD_DELETE;
}

#endif
