/* Says why a term on an alias can never be TRUE, and how it is written rightly. */
#ifndef GSER_OVERLAY_ALIAS_MISTAKE_H
#define GSER_OVERLAY_ALIAS_MISTAKE_H

#include "base/error.h"
#include "overlay/database.h"

/* True, with the reason, if slapd has found a term on one of the database's aliases Undefined. */
bool alias_term_mistake(const struct database *database, const Filter *filter, struct error *error);

/* True, with the reason, if a term names one of the shipped attribute types, and no database for
 * which `counts` is true has it as an alias. */
bool alias_unconfigured(const Filter *filter,
                        bool (*counts)(const struct database *database, const void *context),
                        const void *context, struct error *error);

#endif
