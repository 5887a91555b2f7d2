/* Joins conditions in the short form into one ComponentFilter. */
#ifndef GSER_TOOLS_CONDITION_CONJUNCTION_H
#define GSER_TOOLS_CONDITION_CONJUNCTION_H

#include "tools/condition/short_name.h"

/* Appends the filter for all of the conditions, or for any of them. Reports any fault. */
bool conjunction_write(const struct scope *scope, char *const *texts, size_t count, bool is_any,
                       struct buffer *filter);

#endif
