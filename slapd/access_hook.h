/* Takes the place of the access check, which is the only call that a filter makes with the
 * operation and the entry at hand. */
#ifndef GSER_SLAPD_ACCESS_HOOK_H
#define GSER_SLAPD_ACCESS_HOOK_H

#include "slapd/slapd.h"

#include <stdbool.h>

struct access_hooks {
    /* Its attributes are always allowed. */
    const AttributeType *open_type;
    /* Is asked about search access to what may be an alias. */
    bool (*denies)(const Operation *op, AttributeDescription *attribute);
};

/* For one database's stack of overlays; the first call also sees to the frontend. */
void access_intercept(BackendInfo *stack, struct access_hooks hooks);

#endif
