/* Calls one of mdb's operations with the overlay's hooks in place.
 *
 * The overlay works directly above mdb, whatever its place among the other overlays. So none of
 * them sees a key or a rewritten filter, and none of their writes can pass it by. */
#ifndef GSER_SLAPD_BACKEND_CALL_H
#define GSER_SLAPD_BACKEND_CALL_H

#include "slapd/probe.h"

struct backend_call {
    /* Stands for test_filter, for the client's assertion control. */
    int (*test)(Operation *op, Entry *entry, Filter *filter);
    /* Any of these may be NULL. */
    /* Inside mdb's transaction, on the operation's entry. False fails the operation. */
    bool (*at_entry)(struct backend_call *call, Operation *op, Entry *entry);
    /* These come before every other overlay's callbacks. */
    void (*before_entry)(struct backend_call *call, Operation *op, SlapReply *rs);
    void (*before_result)(struct backend_call *call, Operation *op, SlapReply *rs);
    /* A filter for mdb's eyes only. One that is not kept gives way to the client's at the first
     * response. */
    Filter *search_filter, *client_filter;
    bool keeps_search_filter;

    slap_callback callback, last_callback;
    struct probe assertion;
    Filter *client_assertion;
    char client_assert;
    bool is_asserting;
};

int backend_call(struct backend_call *call, BI_op_func *operation, Operation *op, SlapReply *rs);

/* Makes an access check on the operation as the client sent it: from 2.7 an ACL can ask whether it
 * has the assertion control. */
int backend_call_access(BI_access_allowed *decide, Operation *op, Entry *entry,
                        AttributeDescription *attribute, struct berval *value, slap_access_t access,
                        AccessControlState *state, slap_mask_t *mask);

#endif
