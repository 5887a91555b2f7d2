#include "overlay/alias/sorting.h"

#include "overlay/alias/alias.h"
#include "overlay/alias/compute.h"
#include "overlay/alias/matched.h"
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

static void attach(Operation *op, SlapReply *rs, AttributeDescription *alias)
{
    if (attr_find(rs->sr_entry->e_attrs, alias) ||
        !access_allowed(op, rs->sr_entry, alias, NULL, ACL_READ, NULL))
        return;
    Attribute *computed =
        alias_compute(op, rs->sr_entry, (struct alias_request){alias, ACL_READ, true});
    if (computed) {
        matched_alias_let_through(op, alias);
        rs_entry2modifiable(op, rs, NULL);
        computed->a_next = rs->sr_entry->e_attrs;
        rs->sr_entry->e_attrs = computed;
    }
}

/* slapd has parsed the control in place, so its names are found by search, not by structure. */
void sorting_add_keys(Operation *op, SlapReply *rs)
{
    const LDAPControl *request = sort_control(op);
    struct span control = request ? span_of_berval(&request->ldctl_value) : span_of("");
    for (size_t start = 0; start < control.length; start++) {
        size_t end = start + 1 + control.data[start];
        struct berval name =
            berval_of_span(span_slice(control, start + 1, end <= control.length ? end : start + 1));
        AttributeDescription *key = NULL;
        const char *unused;
        AttributeType *type = name.bv_len ? at_bvfind(&name) : NULL;
        if (type && slap_bv2ad(&type->sat_cname, &key, &unused) == LDAP_SUCCESS &&
            may_be_alias(key))
            attach(op, rs, key);
    }
}
