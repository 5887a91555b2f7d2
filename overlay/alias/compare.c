#include "overlay/alias/compare.h"

#include "overlay/alias/alias.h"
#include "overlay/alias/evaluator.h"
#include "slapd/backend_call.h"
#include "slapd/mdb.h"

static int compare_entry(Operation *op, Entry *entry, Filter *term)
{
    AttributeDescription *attribute = term->f_av_desc;
    if (!access_allowed(op, entry, attribute, &term->f_av_value, ACL_COMPARE, NULL))
        return LDAP_INSUFFICIENT_ACCESS;
    if (get_assert(op) && test_filter(op, entry, get_assertion(op)) != LDAP_COMPARE_TRUE)
        return LDAP_ASSERTION_FAILED;
    Filter presence = {.f_choice = LDAP_FILTER_PRESENT, .f_desc = attribute};
    struct evaluator equal = {term, op->o_bd, .access = ACL_COMPARE},
                     present = {&presence, op->o_bd, .access = ACL_COMPARE};
    int result = evaluator_test(&equal, op, entry);
    if (result == SLAPD_COMPARE_UNDEFINED)
        result = LDAP_COMPARE_FALSE;
    if (result == LDAP_COMPARE_FALSE && evaluator_test(&present, op, entry) == LDAP_COMPARE_FALSE)
        result = LDAP_NO_SUCH_ATTRIBUTE;
    evaluator_free(&equal);
    evaluator_free(&present);
    return result;
}

/* Whatever is not a plain entry is left to mdb, which answers before it compares. */
static int compare_with_aliases(Operation *op, SlapReply *rs)
{
    const struct database *database = active_database_of(op->o_bd);
    Filter term = {.f_choice = LDAP_FILTER_EQUALITY, .f_ava = op->orc_ava};
    Entry *entry = NULL;
    if (!filter_uses_any_alias(database, &term) ||
        mdb.backend.bi_entry_get_rw(op, &op->o_req_ndn, NULL, NULL, 0, &entry) != LDAP_SUCCESS)
        return mdb.backend.bi_op_compare(op, rs);
    bool is_referral = !get_manageDSAit(op) && is_entry_referral(entry);
    if (!is_referral) {
        rs->sr_err = compare_entry(op, entry, &term);
        bool is_answer = rs->sr_err == LDAP_COMPARE_TRUE || rs->sr_err == LDAP_COMPARE_FALSE;
        if (!is_answer &&
            !access_allowed(op, entry, slap_schema.si_ad_entry, NULL, ACL_DISCLOSE, NULL))
            rs->sr_err = LDAP_NO_SUCH_OBJECT;
    }
    mdb.backend.bi_entry_release_rw(op, entry, 0);
    if (is_referral)
        return mdb.backend.bi_op_compare(op, rs);
    send_ldap_result(op, rs);
    if (rs->sr_err == LDAP_COMPARE_TRUE || rs->sr_err == LDAP_COMPARE_FALSE)
        rs->sr_err = LDAP_SUCCESS;
    return rs->sr_err;
}

int alias_compare(Operation *op, SlapReply *rs)
{
    struct backend_call call = {.test = evaluate_in_database};
    const struct database *database = active_database_of(op->o_bd);
    if (!database)
        return mdb.backend.bi_op_compare(op, rs);
    return backend_call(&call, compare_with_aliases, op, rs);
}
