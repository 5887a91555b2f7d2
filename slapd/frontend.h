/* Takes the place of the frontend's functions, which every client's request passes through. */
#ifndef GSER_SLAPD_FRONTEND_H
#define GSER_SLAPD_FRONTEND_H

#include "slapd/slapd.h"

#include <stdbool.h>

struct frontend_hooks {
    void (*before_operation)(Operation *op);
    /* For an add or a modify. If true, the result has been sent. */
    bool (*refuses_values)(Operation *op, SlapReply *rs);
    /* Must call `search`. */
    int (*around_search)(BI_op_func *search, Operation *op, SlapReply *rs);
    /* Once the whole configuration is read, before any database opens. */
    void (*at_start)(void);
};

void frontend_intercept(struct frontend_hooks hooks);
/* The frontend's own functions, beneath any global overlay. */
BackendInfo *frontend_operations(void);
/* Is the database of this kind, beneath any overlays? It may be NULL. */
bool backend_is(BackendDB *be, const char *type);

#endif
