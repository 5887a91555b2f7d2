#include "overlay/alias/sorting.h"

#include "overlay/alias/alias.h"
#include "slapd/berval.h"

static const LDAPControl *sort_control(const Operation *op)
{
    int id;
    const LDAPControl *control =
        op->o_ctrls ? ldap_control_find(LDAP_CONTROL_SORTREQUEST, op->o_ctrls, NULL) : NULL;
    bool is_in_force = control &&
                       slap_find_control_id(LDAP_CONTROL_SORTREQUEST, &id) == LDAP_SUCCESS &&
                       op->o_ctrlflag[id] > SLAP_CONTROL_IGNORED;
    return is_in_force ? control : NULL;
}

bool is_sorted_search(const Operation *op)
{
    return sort_control(op) != NULL;
}

/* slapd has parsed the control in place, so its names are found by search, not by structure. */
static bool names_alias(struct span control, const AttributeType *type)
{
    for (size_t start = 0, end; start < control.length; start++) {
        end = start + 1 + control.data[start];
        struct berval name =
            berval_of_span(span_slice(control, start + 1, end <= control.length ? end : start + 1));
        if (name.bv_len && at_bvfind(&name) == type)
            return true;
    }
    return false;
}

void sorting_add_keys(Operation *op, SlapReply *rs)
{
    const struct database *database = active_database_of(op->o_bd);
    const LDAPControl *control = sort_control(op);
    for (const struct alias *alias = database && control ? database->aliases : NULL; alias;
         alias = alias->next)
        if (names_alias(span_of_berval(&control->ldctl_value), alias->attribute->ad_type))
            alias_attach(op, rs, database, alias->attribute, ACL_READ);
}
