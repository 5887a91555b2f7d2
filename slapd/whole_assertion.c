/* slapd shows an attribute's equality rule only normal forms, which a forgery can share, and any
 * other rule the values themselves. So such a term is handed to octetStringMatch. */
#include "slapd/whole_assertion.h"

#include "slapd/berval.h"
#include "slapd/config_hook.h"
#include "slapd/exact_rules.h"
#include "slapd/filter.h"

static ConfigDriver *slapd_access_handler;
static MatchingRule *by_bytes;
static const struct berval by_bytes_name = BER_BVC("octetStringMatch");

static void *allocate(size_t size, void *context)
{
    return slap_sl_calloc(1, size, context);
}

static bool is_whole_equality(const AttributeAssertion *term)
{
    return exact_rule_has_whole_value(term->aa_desc->ad_type->sat_equality, &term->aa_value);
}

static bool hand_over(MatchingRuleAssertion *term)
{
    if (!exact_rule_has_whole_value(term->ma_rule, &term->ma_value))
        return false;
    term->ma_rule = by_bytes;
    term->ma_rule_text = by_bytes_name;
    return true;
}

/* The new term takes the old one's value. */
static MatchingRuleAssertion *term_by_bytes(const AttributeAssertion *equality, void *context)
{
    MatchingRuleAssertion *term = allocate(sizeof *term, context);
    *term = (MatchingRuleAssertion){.ma_rule = by_bytes,
                                    .ma_rule_text = by_bytes_name,
                                    .ma_desc = equality->aa_desc,
                                    .ma_value = equality->aa_value};
    return term;
}

/* (a=VALUE) becomes (&(a=NORMAL FORM)(a:octetStringMatch:=VALUE)), so that an index serves it. */
static bool split_equality(Filter *filter, void *context)
{
    AttributeAssertion *equality = filter->f_ava;
    struct buffer form;
    struct berval normal;
    buffer_init(&form);
    bool has_form = exact_rule_normal_form(equality->aa_desc->ad_type->sat_equality,
                                           &equality->aa_value, &form) &&
                    berval_copy(buffer_span(&form), &normal, context) == LDAP_SUCCESS;
    buffer_free(&form);
    if (!has_form)
        return false;
    Filter *narrow = allocate(sizeof *narrow, context), *exact = allocate(sizeof *exact, context);
    *exact = (Filter){.f_choice = LDAP_FILTER_EXT, .f_mra = term_by_bytes(equality, context)};
    *narrow = (Filter){.f_choice = LDAP_FILTER_EQUALITY, .f_ava = equality, .f_next = exact};
    equality->aa_value = normal;
    filter->f_choice = LDAP_FILTER_AND;
    filter->f_list = narrow;
    return true;
}

/* Returns whether anything changed. slapd has bounded the filter's depth. */
static bool rewrite(Filter *filter, void *context)
{
    bool has_changed = false;
    if (has_operands(filter))
        for (Filter *operand = filter->f_list; operand; operand = operand->f_next)
            has_changed |= rewrite(operand, context);
    else if (filter->f_choice == LDAP_FILTER_EXT)
        has_changed = hand_over(filter->f_mra);
    else if (filter->f_choice == LDAP_FILTER_EQUALITY || filter->f_choice == LDAP_FILTER_APPROX)
        has_changed = is_whole_equality(filter->f_ava) && split_equality(filter, context);
    return has_changed;
}

static void rewrite_matched_values(Operation *op)
{
    for (ValuesReturnFilter *item = op->o_controls ? op->o_vrFilter : NULL; item;
         item = item->vrf_next) {
        if (item->vrf_choice == LDAP_FILTER_EXT) {
            hand_over(item->vrf_mra);
        } else if (item->vrf_choice == LDAP_FILTER_EQUALITY && is_whole_equality(item->vrf_ava)) {
            AttributeAssertion *equality = item->vrf_ava;
            item->vrf_choice = LDAP_FILTER_EXT;
            item->vrf_mra = term_by_bytes(equality, op->o_tmpmemctx);
            op->o_tmpfree(equality, op->o_tmpmemctx);
        }
    }
}

static bool has_sync_control(const Operation *op)
{
    int id;
    return slap_find_control_id(LDAP_CONTROL_SYNC, &id) == LDAP_SUCCESS && op->o_ctrlflag[id];
}

void whole_assertions_rewrite(Operation *op)
{
    if (op->o_controls && op->o_assertion)
        rewrite(op->o_assertion, op->o_tmpmemctx);
    if (op->o_tag != LDAP_REQ_SEARCH)
        return;
    rewrite_matched_values(op);
    /* syncprov reads the text again for its persist stage. A proxy must send it as it came. */
    if (op->ors_filter && rewrite(op->ors_filter, op->o_tmpmemctx) && has_sync_control(op)) {
        op->o_tmpfree(op->ors_filterstr.bv_val, op->o_tmpmemctx);
        filter2bv_x(op, op->ors_filter, &op->ors_filterstr);
    }
}

static bool entry_holds_value(Operation *op, const AttributeAssertion *term)
{
    BackendDB *previous = op->o_bd;
    Entry *entry = NULL;
    bool holds = false;
    op->o_bd = select_backend(&op->o_req_ndn, 0);
    if (op->o_bd && be_entry_get_rw(op, &op->o_req_ndn, NULL, NULL, 0, &entry) == LDAP_SUCCESS &&
        entry) {
        for (Attribute *attribute = attrs_find(entry->e_attrs, term->aa_desc); attribute;
             attribute = attrs_find(attribute->a_next, term->aa_desc))
            for (unsigned i = 0; i < attribute->a_numvals; i++)
                holds |= bvmatch(&attribute->a_vals[i], &term->aa_value);
        be_entry_release_r(op, entry);
    }
    op->o_bd = previous;
    return holds;
}

int whole_assertion_compare(BI_op_func *compare, Operation *op, SlapReply *rs)
{
    if (is_whole_equality(op->orc_ava) && entry_holds_value(op, op->orc_ava))
        exact_rules_vouch_for(&op->orc_ava->aa_value);
    int result = compare(op, rs);
    exact_rules_vouch_for(NULL);
    return result;
}

static int handle_access(ConfigArgs *c)
{
    int result = slapd_access_handler(c);
    AccessControl *acl = c->be && config_is_adding(c) ? c->be->be_acl : NULL;
    for (; acl; acl = acl->acl_next)
        if (acl->acl_filter)
            rewrite(acl->acl_filter, NULL);
    return result;
}

bool whole_assertions_start(void)
{
    by_bytes = mr_find(by_bytes_name.bv_val);
    return config_hook("access", handle_access, &slapd_access_handler);
}
