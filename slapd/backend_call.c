#include "slapd/backend_call.h"

#include "base/span.h"
#include "slapd/callback.h"

/* From 2.7 a control that the server drops stays flagged, without a value. */
static bool has_assertion(const Operation *op)
{
    return get_assert(op) > SLAP_CONTROL_IGNORED;
}

static void fake_assertion(struct backend_call *call, Operation *op)
{
    call->client_assert = op->o_assert;
    call->client_assertion = op->o_assertion;
    op->o_assert = SLAP_CONTROL_CRITICAL;
    op->o_assertion = &call->assertion.filter;
    call->is_asserting = true;
}

/* Other overlays copy the operation for their own, so they must find it as the client sent it. */
static void restore_assertion(struct backend_call *call, Operation *op)
{
    if (!call->is_asserting)
        return;
    op->o_assert = call->client_assert;
    op->o_assertion = call->client_assertion;
    call->is_asserting = false;
}

/* dynlist and rwm free the operation's filter in their cleanup, and put another in its place. */
static void restore_request(struct backend_call *call, Operation *op)
{
    restore_assertion(call, op);
    if (call->search_filter && op->ors_filter == call->search_filter)
        op->ors_filter = call->client_filter;
}

static int resume_search(Operation *op, SlapReply *rs)
{
    struct backend_call *call = op->o_callback->sc_private;
    (void)rs;
    if (!op->o_abandon && op->ors_filter == call->client_filter)
        op->ors_filter = call->search_filter;
    op->o_callback = NULL; /* slapd then unlinks it */
    return SLAP_CB_CONTINUE;
}

/* Only for the response at hand: between responses, the other overlays own their list. */
static void call_last(struct backend_call *call, slap_response *cleanup)
{
    slap_callback *last = &call->callback;
    while (last->sc_next)
        last = last->sc_next;
    call->last_callback = (slap_callback){.sc_cleanup = cleanup, .sc_private = call};
    last->sc_next = &call->last_callback;
}

static int run_assertion(struct probe *probe, Operation *op, Entry *entry)
{
    struct backend_call *call = CONTAINER_OF(probe, struct backend_call, assertion);
    restore_assertion(call, op);
    int truth = has_assertion(op) ? call->test(op, entry, get_assertion(op)) : LDAP_COMPARE_TRUE;
    if (truth == LDAP_COMPARE_TRUE && call->at_entry && !call->at_entry(call, op, entry))
        return LDAP_COMPARE_FALSE;
    return truth;
}

static int on_response(Operation *op, SlapReply *rs)
{
    struct backend_call *call = op->o_callback->sc_private;
    restore_request(call, op);
    if (rs->sr_type == REP_SEARCH && call->before_entry)
        call->before_entry(call, op, rs);
    else if (rs->sr_type == REP_RESULT && call->before_result)
        call->before_result(call, op, rs);
    return SLAP_CB_CONTINUE;
}

/* An abandoned operation gets no response callback, only this one. */
static int on_cleanup(Operation *op, SlapReply *rs)
{
    struct backend_call *call = op->o_callback->sc_private;
    restore_request(call, op);
    callback_remove(op, &call->last_callback);
    /* An abandon can arrive between any two cleanups, so the filter goes back after them all. */
    if (call->keeps_search_filter && rs->sr_type != REP_RESULT)
        call_last(call, resume_search);
    if (op->o_tag == LDAP_REQ_ADD && call->before_result)
        call->before_result(call, op, rs);
    return SLAP_CB_CONTINUE;
}

int backend_call_access(BI_access_allowed *decide, Operation *op, Entry *entry,
                        AttributeDescription *attribute, struct berval *value, slap_access_t access,
                        AccessControlState *state, slap_mask_t *mask)
{
    const slap_callback *first = op->o_callback;
    struct backend_call *call =
        first && first->sc_response == on_response ? first->sc_private : NULL;
    bool was_asserting = call && call->is_asserting;
    if (was_asserting)
        restore_assertion(call, op);
    int is_allowed = decide(op, entry, attribute, value, access, state, mask);
    if (was_asserting)
        fake_assertion(call, op);
    return is_allowed;
}

static int call_with_controls(struct backend_call *call, BI_op_func *operation, Operation *op,
                              SlapReply *rs)
{
    call->is_asserting = false;
    if (call->at_entry || has_assertion(op)) {
        probe_init(&call->assertion, run_assertion, NULL);
        fake_assertion(call, op);
    }
    if (call->search_filter)
        op->ors_filter = call->search_filter;
    call->callback = (slap_callback){op->o_callback, on_response, on_cleanup, .sc_private = call};
    op->o_callback = &call->callback;
    int result = operation(op, rs);
    callback_remove(op, &call->callback);
    restore_request(call, op);
    return result;
}

/* Some internal operations, such as accesslog's, have no table for the values of controls. */
static int call_with_lent_controls(struct backend_call *call, BI_op_func *operation, Operation *op,
                                   SlapReply *rs)
{
    void *controls[SLAP_MAX_CIDS] = {NULL};
    op->o_controls = controls;
    int result = call_with_controls(call, operation, op, rs);
    op->o_controls = NULL;
    return result;
}

int backend_call(struct backend_call *call, BI_op_func *operation, Operation *op, SlapReply *rs)
{
    return op->o_controls ? call_with_controls(call, operation, op, rs)
                          : call_with_lent_controls(call, operation, op, rs);
}
