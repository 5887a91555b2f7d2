/* When a modify of cn=config fails, slapd undoes it through the handlers that made it, and ignores
 * what they answer. A handler that refuses then leaves the server and its entry at odds. */
#ifndef GSER_SLAPD_CONFIG_UNDO_H
#define GSER_SLAPD_CONFIG_UNDO_H

#include "slapd/slapd.h"

#include <stdbool.h>

/* Is this call, for the attribute with this name, something other than the client asked for? */
bool config_is_undoing(const ConfigArgs *c, const char *attribute);

#endif
