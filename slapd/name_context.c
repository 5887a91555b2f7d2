#include "slapd/name_context.h"

#include "ldapstr/syntax_table.h"
#include "slapd/berval.h"

enum {
    MOST_CALLERS = 8
};

/* The compiler may have made several copies of the one call in slapd's source. */
static const void *callers[MOST_CALLERS];
static size_t caller_count;
static _Thread_local bool is_in_new_rdn;

bool is_called_for_name(const void *return_address)
{
    for (size_t i = 0; i < caller_count; i++)
        if (callers[i] == return_address)
            return !is_in_new_rdn;
    return false;
}

static int note_caller(Syntax *syntax, struct berval *in, struct berval *out, void *context)
{
    (void)syntax;
    if (caller_count < MOST_CALLERS)
        callers[caller_count++] = __builtin_return_address(0);
    return berval_copy(span_of_berval(in), out, context);
}

/* Sends a name through each of slapd's ways to make one pretty. */
static bool find_callers(void)
{
    struct berval name = BER_BVC("cn=x"), results[4] = {BER_BVNULL};
    LDAPDN parsed = NULL;
    Syntax *syntax = syn_find(LDAP_SYNTAX_OID(15));
    slap_syntax_transform_func *own = syntax->ssyn_pretty;
    syntax->ssyn_pretty = note_caller;
    dnPretty(NULL, &name, &results[0], NULL);
    rdnPretty(NULL, &name, &results[1], NULL);
    dnPrettyNormal(NULL, &name, &results[2], &results[3], NULL);
    dnPrettyDN(NULL, &name, &parsed, NULL);
    syntax->ssyn_pretty = own;
    ldap_dnfree(parsed);
    for (size_t i = 0; i < COUNT_OF(results); i++)
        ber_memfree(results[i].bv_val);
    return caller_count != 0;
}

bool refuses_new_rdn(Operation *op, SlapReply *rs)
{
    struct berval rdn, copy, pretty = BER_BVNULL;
    if (op->o_tag == LDAP_REQ_ADD)
        dnRdn(&op->o_req_dn, &rdn);
    else
        rdn = op->orr_newrdn;
    rs->sr_err = berval_copy(span_of_berval(&rdn), &copy, op->o_tmpmemctx);
    if (rs->sr_err == LDAP_SUCCESS) {
        is_in_new_rdn = true;
        rs->sr_err = rdnPretty(NULL, &copy, &pretty, op->o_tmpmemctx);
        is_in_new_rdn = false;
        ber_memfree_x(pretty.bv_val, op->o_tmpmemctx);
        ber_memfree_x(copy.bv_val, op->o_tmpmemctx);
    }
    if (rs->sr_err == LDAP_SUCCESS)
        return false;
    send_ldap_error(op, rs, LDAP_INVALID_DN_SYNTAX, "invalid DN");
    return true;
}

bool name_context_start(void)
{
    if (find_callers())
        return true;
    Debug(LDAP_DEBUG_ANY, "gser: this slapd does not read DNs as the module expects\n");
    return false;
}
