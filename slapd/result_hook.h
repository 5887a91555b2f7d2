/* Adds the reason to "invalid per syntax". slapd refuses a value before any overlay sees the
 * operation, so this sits on the connection. */
#ifndef GSER_SLAPD_RESULT_HOOK_H
#define GSER_SLAPD_RESULT_HOOK_H

#include "slapd/slapd.h"

/* `reason` gives NULL if it knows none. */
void result_hook_start(const char *(*reason)(const Operation *op));
void result_intercept(Connection *connection);

#endif
