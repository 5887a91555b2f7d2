#include "slapd/config_undo.h"

#include "slapd/config_hook.h"

/* slapd passes the request's own bytes, less any {n} prefix. */
static bool adds_line(const Modifications *change, const char *line)
{
    for (const struct berval *value = change->sml_values; value && value->bv_val; value++)
        if ((uintptr_t)line - (uintptr_t)value->bv_val <= value->bv_len)
            return true;
    return false;
}

/* While slapd does the deleting half of a replace, it hides the new values. */
static bool deletes_all(const Modifications *change)
{
    return !change->sml_values &&
           (change->sml_op == LDAP_MOD_DELETE || change->sml_op == LDAP_MOD_REPLACE);
}

/* A delete that names every value reaches the handler as one for the whole attribute. */
static bool deletes_last(const ConfigArgs *c, const Modifications *change)
{
    return change->sml_op == LDAP_MOD_DELETE && !attr_find(c->ca_entry->e_attrs, change->sml_desc);
}

bool config_is_undoing(const ConfigArgs *c, const char *attribute)
{
    bool is_deleting = c->op == LDAP_MOD_DELETE;
    /* A failed add is undone before it has an entry. */
    if (!config_is_modifying(c))
        return is_deleting;
    if (is_deleting && c->valx >= 0)
        return false;
    for (const Modifications *change = c->ca_op->orm_modlist; change; change = change->sml_next)
        if (strcasecmp(change->sml_desc->ad_cname.bv_val, attribute) == 0 &&
            (is_deleting ? deletes_all(change) || deletes_last(c, change)
                         : adds_line(change, c->line)))
            return false;
    return true;
}
