#include "syntaxes/framing_guard.h"

#include "slapd/berval.h"
#include "syntaxes/binding.h"
#include "x509/framing.h"

/* A replica must take what its provider holds. */
static bool is_replication(Operation *op)
{
    BackendDB *database = select_backend(&op->o_req_ndn, 1);
    return database && be_isupdate_dn(database, &op->o_ndn);
}

static bool refuses_values(Operation *op, SlapReply *rs, const AttributeDescription *attribute,
                           const struct berval *values)
{
    const struct syntax *syntax = attribute ? binding_find(attribute->ad_type->sat_syntax) : NULL;
    for (size_t i = 0; syntax && values && values[i].bv_val; i++) {
        struct error error;
        if (x509_check_framing(syntax, span_of_berval(&values[i]), &error) || is_replication(op))
            continue;
        char reason[sizeof(struct error_text) + SLAP_TEXT_BUFLEN];
        (void)snprintf(reason, sizeof reason, "%.128s: value #%zu invalid per syntax: %s",
                       attribute->ad_cname.bv_val, i, error_describe(&error).text);
        send_ldap_error(op, rs, LDAP_INVALID_SYNTAX, reason);
        rs->sr_text = NULL;
        return true;
    }
    return false;
}

bool framing_guard_refuses(Operation *op, SlapReply *rs)
{
    for (Attribute *a = op->o_tag == LDAP_REQ_ADD ? op->ora_e->e_attrs : NULL; a; a = a->a_next)
        if (refuses_values(op, rs, a->a_desc, a->a_vals))
            return true;
    for (Modifications *change = op->o_tag == LDAP_REQ_MODIFY ? op->orm_modlist : NULL; change;
         change = change->sml_next)
        if (change->sml_op != LDAP_MOD_DELETE &&
            refuses_values(op, rs, change->sml_desc, change->sml_values))
            return true;
    return false;
}
