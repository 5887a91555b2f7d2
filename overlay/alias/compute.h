/* Computes an alias for one entry and one caller. */
#ifndef GSER_OVERLAY_ALIAS_COMPUTE_H
#define GSER_OVERLAY_ALIAS_COMPUTE_H

#include "overlay/database.h"

/* The alias's values, from the source values that the caller has `access` to; NULL if none. */
Attribute *alias_compute(Operation *op, const struct database *database, Entry *entry,
                         AttributeDescription *alias, slap_access_t access);

/* The same with search access, less values that cannot change the filter's result. */
Attribute *alias_compute_for_filter(Operation *op, const struct database *database, Entry *entry,
                                    const struct alias *alias, const Filter *filter);

#endif
