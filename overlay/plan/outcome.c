#include "overlay/plan/outcome.h"

#include "overlay/plan/advice.h"

enum {
    LONGEST_LOGGED_TERM = 300
};

struct outcome {
    bool narrows, uses_keys;
    const struct plan *unready; /* a leaf that would narrow if its index could be used */
};

static struct outcome outcome_of(const struct plan *plan, struct snapshot *snapshot)
{
    if (!plan || !plan->narrows)
        return (struct outcome){0};
    if (plan->kind == PLAN_NATIVE)
        return (struct outcome){.narrows = true};
    if (!plan->operands) {
        bool is_ready = snapshot_has_index(snapshot, plan->index);
        return (struct outcome){is_ready, is_ready, is_ready ? NULL : plan};
    }
    struct outcome whole = {.narrows = plan->kind == PLAN_OR};
    for (const struct plan *operand = plan->operands; operand; operand = operand->next) {
        struct outcome part = outcome_of(operand, snapshot);
        if (plan->kind == PLAN_OR && !part.narrows)
            return (struct outcome){.unready = part.unready};
        whole.narrows |= part.narrows;
        whole.uses_keys |= part.uses_keys;
        whole.unready = whole.unready ? whole.unready : part.unready;
    }
    return whole;
}

/* slapd escapes the term as in its own log lines. */
static void log_scan(Operation *op, const Filter *term, const char *reason, const char *line)
{
    struct berval text;
    Filter alone = *term;
    alone.f_next = NULL;
    filter2bv_x(op, &alone, &text);
    Debug(LDAP_DEBUG_STATS, "%s gser: scanning for %.*s%s: %s%s\n", op->o_log_prefix,
          LONGEST_LOGGED_TERM, text.bv_val, text.bv_len > LONGEST_LOGGED_TERM ? "..." : "", reason,
          line);
    op->o_tmpfree(text.bv_val, op->o_tmpmemctx);
}

static void explain_scan(const struct database *database, const struct planner *planner,
                         const struct plan *unready, Operation *op)
{
    const struct component_index *index = database->indexes;
    while (unready && index && index->id != unready->index)
        index = index->next;
    struct buffer line;
    buffer_init(&line);
    if (unready && index)
        log_scan(op, unready->term, "this index is not ready: ", index->text);
    else if (advice_line(&planner->unserved, &line))
        log_scan(op, planner->unserved.term, "it needs gser-index ", buffer_string(&line));
    else if (planner->unserved.term)
        log_scan(op, planner->unserved.term, "no gser-index can serve it", "");
    buffer_free(&line);
}

void outcome_report(struct database *database, const struct planner *planner,
                    const struct plan *plan, struct snapshot *snapshot)
{
    enum counter counter = COUNT_UNDEFINED;
    if (!plan || plan->kind != PLAN_NONE) {
        struct outcome outcome = outcome_of(plan, snapshot);
        counter = outcome.uses_keys ? COUNT_INDEXED : COUNT_SCANNED;
        if (!outcome.narrows && LogTest(LDAP_DEBUG_STATS))
            explain_scan(database, planner, outcome.unready, snapshot->op);
    }
    atomic_fetch_add_explicit(&database->counters[counter], 1, memory_order_relaxed);
}
