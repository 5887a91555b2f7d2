/* gser-index and gser-alias. */
#ifndef GSER_OVERLAY_DIRECTIVES_H
#define GSER_OVERLAY_DIRECTIVES_H

#include "slapd/slapd.h"

#include <stdbool.h>

/* Gives the overlay its directives, and has it follow changes of schema. */
bool directives_register(slap_overinst *overlay);

#endif
