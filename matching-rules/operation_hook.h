/* Tells our rules where they stand in the filters of operations and ACLs. */
#ifndef GSER_MATCHING_RULES_OPERATION_HOOK_H
#define GSER_MATCHING_RULES_OPERATION_HOOK_H

#include "slapd/slapd.h"

#include <stdbool.h>

bool operation_hook_start(void);
/* The frontend's own functions, beneath any global overlay. */
BackendInfo *frontend_operations(void);

/* Was this thread's search abandoned, or is its time up? slapd asks only between entries. */
bool search_must_end(void);

#endif
