#include "slapd/slapd.h"

#include "base/buffer.h"
#include "matching-rules/operation_hook.h"
#include "matching-rules/program_cache.h"
#include "matching-rules/registry.h"
#include "slapd/berval.h"
#include "slapd/callback.h"
#include "slapd/config_hook.h"
#include "slapd/deadline.h"

struct watched_search {
    slap_callback callback;
    struct deadline deadline;
};

static _Thread_local struct watched_search *thread_search;
static BackendInfo frontend; /* as it was before */
static ConfigDriver *slapd_access_handler;

/* Returns whether the filter uses any of our rules. slapd has bounded its depth. */
static bool mark_filter(Filter *filter, unsigned context)
{
    bool has_ours = false;
    switch (filter ? filter->f_choice : 0) {
    case LDAP_FILTER_AND:
    case LDAP_FILTER_OR:
        for (Filter *operand = filter->f_list; operand; operand = operand->f_next)
            has_ours |= mark_filter(operand, context);
        return has_ours;
    case LDAP_FILTER_NOT:
        return mark_filter(filter->f_not, context ^ CONTEXT_NEGATED);
    case LDAP_FILTER_EXT:
        if (!rule_behind(filter->f_mr_rule))
            return false;
        if (filter->f_mr_desc == slap_schema.si_ad_entryDN)
            context |= CONTEXT_ENTRY_DN;
        filter->f_mr_rule = rule_in_context(filter->f_mr_rule, context);
        return true;
    default:
        return false;
    }
}

static int correct_result(Operation *op, SlapReply *rs)
{
    deadline_correct_result(op->o_callback->sc_private, rs);
    return SLAP_CB_CONTINUE;
}

bool search_must_end(void)
{
    return thread_search && deadline_has_passed(&thread_search->deadline);
}

static int search_watched(Operation *op, SlapReply *rs)
{
    struct watched_search *outer = thread_search;
    struct watched_search *search = op->o_tmpalloc(sizeof *search, op->o_tmpmemctx);
    *search = (struct watched_search){
        {.sc_next = op->o_callback, .sc_response = correct_result, .sc_private = &search->deadline},
        {.op = op}};
    op->o_callback = &search->callback;
    thread_search = search;
    program_cache_begin_search();
    int result = frontend.bi_op_search(op, rs);
    program_cache_end_search();
    thread_search = outer;
    /* Another thread has the operation now, and frees its memory with it. */
    if (result == SLAPD_ASYNCOP)
        return result;
    callback_remove(op, &search->callback);
    result = deadline_outcome(&search->deadline, result);
    op->o_tmpfree(search, op->o_tmpmemctx);
    return result;
}

static void mark_assertion(Operation *op)
{
    if (get_assert(op))
        mark_filter(get_assertion(op), 0);
}

/* In this control slapd calls an ordering rule alike for ">=" and for an extensible match. */
static void mark_matched_values(Operation *op)
{
    for (ValuesReturnFilter *item = op->o_vrFilter; item; item = item->vrf_next)
        if (item->vrf_choice == LDAP_FILTER_EXT && item->vrf_mr_rule &&
            (item->vrf_mr_rule->smr_usage & SLAP_MR_ORDERING))
            item->vrf_mr_rule = rule_in_context(item->vrf_mr_rule, CONTEXT_SEARCH);
}

static int hook_search(Operation *op, SlapReply *rs)
{
    mark_assertion(op);
    mark_matched_values(op);
    return mark_filter(op->ors_filter, CONTEXT_SEARCH) ? search_watched(op, rs)
                                                       : frontend.bi_op_search(op, rs);
}

#define ASSERTION_HOOK(operation)                                                                  \
    static int hook_##operation(Operation *op, SlapReply *rs)                                      \
    {                                                                                              \
        mark_assertion(op);                                                                        \
        return frontend.bi_op_##operation(op, rs);                                                 \
    }

ASSERTION_HOOK(add)
ASSERTION_HOOK(compare)
ASSERTION_HOOK(delete)
ASSERTION_HOOK(modify)
ASSERTION_HOOK(modrdn)

/* slapd writes filter="..." without escaping the quotes inside, and then cannot read it back. */
static void escape_quotes(Filter *filter, struct berval *line)
{
    struct berval text;
    struct buffer escaped;
    filter2bv(filter, &text);
    struct span whole = span_of_berval(line);
    const uint8_t *place = memmem(whole.data, whole.length, text.bv_val, text.bv_len);
    size_t start = span_offset_of(whole, place), end = place ? start + text.bv_len : 0;
    buffer_init(&escaped);
    for (size_t i = 0; i < whole.length; i++)
        buffer_append(&escaped, i >= start && i < end && whole.data[i] == '"'
                                    ? span_of("\\22")
                                    : span_slice(whole, i, i + 1));
    if (!escaped.failed)
        ber_bvreplace(line, &(struct berval){escaped.length, (char *)escaped.data});
    buffer_free(&escaped);
    ch_free(text.bv_val);
}

static int handle_access(ConfigArgs *c)
{
    int result = slapd_access_handler(c);
    struct berval *line = c->op == SLAP_CONFIG_EMIT ? c->rvalue_vals : NULL;
    for (AccessControl *acl = c->be ? c->be->be_acl : NULL; acl; acl = acl->acl_next) {
        bool has_line = line && line->bv_val;
        if (mark_filter(acl->acl_filter, 0) && has_line)
            escape_quotes(acl->acl_filter, line);
        line = has_line ? line + 1 : NULL;
    }
    return result;
}

BackendInfo *frontend_operations(void)
{
    BackendInfo *info = frontendDB->bd_info;
    return overlay_is_over(frontendDB) ? ((slap_overinfo *)info->bi_private)->oi_orig : info;
}

bool operation_hook_start(void)
{
    BackendInfo *info = frontend_operations();
    frontend = *info;
    info->bi_op_search = hook_search;
    info->bi_op_add = hook_add;
    info->bi_op_compare = hook_compare;
    info->bi_op_delete = hook_delete;
    info->bi_op_modify = hook_modify;
    info->bi_op_modrdn = hook_modrdn;
    return config_hook("access", handle_access, &slapd_access_handler);
}
