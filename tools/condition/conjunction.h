/* Joins conditions in the short form into one ComponentFilter. */
#ifndef GSER_TOOLS_CONDITION_CONJUNCTION_H
#define GSER_TOOLS_CONDITION_CONJUNCTION_H

#include "tools/condition/condition.h"

/* Appends the filter for all of the conditions, or for any of them. It may reorder them. */
void conjunction_write(const struct condition **conditions, size_t count, bool is_any,
                       struct buffer *filter);

/* Would two conditions, together, be asked of one member of a list? */
bool are_about_one_member(const struct condition *a, const struct condition *b);

#endif
