/* A way into the module for a filter that slapd tests with no operation at hand. */
#ifndef GSER_SLAPD_DOOR_H
#define GSER_SLAPD_DOOR_H

#include "slapd/filter.h"

void door_start(filter_test *test);
/* A filter that is TRUE when the module finds `filter` to be. filter_free frees the two. */
Filter *door_around(Filter *filter);
/* What a door was put around; any other filter as it is. */
const Filter *door_contents(const Filter *filter);

#endif
