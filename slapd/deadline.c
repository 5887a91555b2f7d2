#include "slapd/deadline.h"

#include "slapd/callback.h"

struct deadline {
    slap_callback callback;
    const Operation *op;
    bool was_cut_short, was_cancelled;
};

static _Thread_local struct deadline *thread_deadline;

bool deadline_applies_to(const Operation *op)
{
    return thread_deadline && thread_deadline->op == op;
}

bool deadline_has_passed(void)
{
    struct deadline *deadline = thread_deadline;
    if (!deadline)
        return false;
    const Operation *op = deadline->op;
    deadline->was_cut_short |=
        op->o_abandon || slapd_shutdown ||
        (op->ors_tlimit > 0 && slap_get_time() > op->o_time + op->ors_tlimit);
    return deadline->was_cut_short;
}

/* If the entry that was cut short was the last, slapd would report success without it. */
static void correct(struct deadline *deadline, SlapReply *rs)
{
    if (rs->sr_type != REP_RESULT || rs->sr_err != LDAP_SUCCESS || !deadline->was_cut_short)
        return;
    deadline->was_cancelled = deadline->op->o_abandon;
    rs->sr_err = deadline->was_cancelled ? SLAPD_ABANDON
                 : slapd_shutdown        ? LDAP_UNAVAILABLE
                                         : LDAP_TIMELIMIT_EXCEEDED;
}

void deadline_correct_result(const Operation *op, SlapReply *rs)
{
    if (deadline_applies_to(op))
        correct(thread_deadline, rs);
}

static int correct_result(Operation *op, SlapReply *rs)
{
    correct(op->o_callback->sc_private, rs);
    return SLAP_CB_CONTINUE;
}

int deadline_watch(BI_op_func *search, Operation *op, SlapReply *rs)
{
    struct deadline *outer = thread_deadline;
    struct deadline *deadline = op->o_tmpalloc(sizeof *deadline, op->o_tmpmemctx);
    *deadline = (struct deadline){
        {.sc_next = op->o_callback, .sc_response = correct_result, .sc_private = deadline},
        .op = op};
    op->o_callback = &deadline->callback;
    thread_deadline = deadline;
    int result = search(op, rs);
    thread_deadline = outer;
    /* Another thread has the operation now, and frees its memory with it. */
    if (result == SLAPD_ASYNCOP)
        return result;
    callback_remove(op, &deadline->callback);
    /* So a cancel request learns that it worked. */
    if (deadline->was_cancelled)
        result = SLAPD_ABANDON;
    op->o_tmpfree(deadline, op->o_tmpmemctx);
    return result;
}
