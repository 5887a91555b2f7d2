#include "overlay/filter_places.h"

#include "matching-rules/marks.h"
#include "matching-rules/program_cache.h"
#include "overlay/acl_review.h"
#include "overlay/alias/evaluator.h"
#include "overlay/alias/mistake.h"
#include "overlay/neighbours.h"
#include "slapd/callback.h"
#include "slapd/deadline.h"
#include "slapd/door.h"
#include "slapd/frontend.h"
#include "slapd/group_hook.h"
#include "slapd/import_hook.h"
#include "syntaxes/framing_guard.h"

/* Glued databases above and below the base may answer too. */
static bool is_searched(const struct database *database, const void *context)
{
    struct berval *base = (struct berval *)context;
    for (const struct berval *suffix = database->be->be_nsuffix; suffix && suffix->bv_val; suffix++)
        if (dnIsSuffix(base, suffix) || dnIsSuffix(suffix, base))
            return true;
    return false;
}

static int add_diagnostic(Operation *op, SlapReply *rs)
{
    if (rs->sr_type == REP_RESULT && rs->sr_err == LDAP_SUCCESS && !rs->sr_text)
        rs->sr_text = op->o_callback->sc_private;
    return SLAP_CB_CONTINUE;
}

static int search_watched(BI_op_func *search, Operation *op, SlapReply *rs)
{
    if (!filter_needs_module(op->ors_filter))
        return search(op, rs);
    program_cache_begin_search();
    int result = deadline_watch(search, op, rs);
    program_cache_end_search();
    return result;
}

/* A proxy's server may have the alias. */
static int around_search(BI_op_func *search, Operation *op, SlapReply *rs)
{
    struct error mistake;
    if (!alias_unconfigured(op->ors_filter, is_searched, &op->o_req_ndn, &mistake) ||
        !backend_is(select_backend(&op->o_req_ndn, 1), "mdb"))
        return search_watched(search, op, rs);
    slap_callback *callback =
        op->o_tmpcalloc(1, sizeof *callback + sizeof mistake.message, op->o_tmpmemctx);
    char *text = memcpy(callback + 1, mistake.message, sizeof mistake.message);
    *callback = (slap_callback){op->o_callback, add_diagnostic, .sc_private = text};
    op->o_callback = callback;
    int result = search_watched(search, op, rs);
    if (result == SLAPD_ASYNCOP)
        return result;
    callback_remove(op, callback);
    if (rs->sr_text == text)
        rs->sr_text = NULL;
    op->o_tmpfree(callback, op->o_tmpmemctx);
    return result;
}

bool filter_places_start(void)
{
    frontend_intercept((struct frontend_hooks){marks_set, framing_guard_refuses, around_search,
                                               acls_review_at_start});
    door_start(evaluate_filter);
    group_hook_start(filter_needs_module, evaluate_filter);
    neighbours_watch();
    return acl_review_start() && import_hook_start(evaluate_filter, neighbours_watch);
}
