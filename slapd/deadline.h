/* Ends a search within an entry. slapd looks at the time limit and abandon only between entries. */
#ifndef GSER_SLAPD_DEADLINE_H
#define GSER_SLAPD_DEADLINE_H

#include "slapd/slapd.h"

#include <stdbool.h>

struct deadline {
    const Operation *op;
    bool was_cut_short, was_cancelled;
};

/* Whoever is told yes gives up on the entry. */
static inline bool deadline_has_passed(struct deadline *deadline)
{
    const Operation *op = deadline->op;
    deadline->was_cut_short |=
        op->o_abandon || slapd_shutdown ||
        (op->ors_tlimit > 0 && slap_get_time() > op->o_time + op->ors_tlimit);
    return deadline->was_cut_short;
}

/* If the entry that was cut short was the last, slapd would report success without it. */
static inline void deadline_correct_result(struct deadline *deadline, SlapReply *rs)
{
    if (rs->sr_type != REP_RESULT || rs->sr_err != LDAP_SUCCESS || !deadline->was_cut_short)
        return;
    deadline->was_cancelled = deadline->op->o_abandon;
    rs->sr_err = deadline->was_cancelled ? SLAPD_ABANDON
                 : slapd_shutdown        ? LDAP_UNAVAILABLE
                                         : LDAP_TIMELIMIT_EXCEEDED;
}

/* What the search function must return, for a cancel request to learn that it worked. */
static inline int deadline_outcome(const struct deadline *deadline, int result)
{
    return deadline->was_cancelled ? SLAPD_ABANDON : result;
}

#endif
