/* gser-same-value: one value of an attribute must meet the terms of an "&". */
#ifndef GSER_OVERLAY_ALIAS_SAME_VALUE_H
#define GSER_OVERLAY_ALIAS_SAME_VALUE_H

#include "base/error.h"
#include "overlay/database.h"

bool same_value_read(const ConfigArgs *c, const struct database *database,
                     struct attribute_line *line, struct error *error);

/* The gser-same-value line that covers a source attribute; NULL if none does. */
const struct attribute_line *same_value_of(const struct database *database,
                                           AttributeDescription *source);

/* Is this an "&" in which, at any depth, all aliases of the source attribute see one value? */
bool same_value_binds(const struct database *database, const Filter *filter,
                      AttributeDescription *source);

#endif
