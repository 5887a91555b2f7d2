/* Has the module test the filters in a group's URLs, for ACLs and for dynlist's compare. */
#ifndef GSER_SLAPD_GROUP_HOOK_H
#define GSER_SLAPD_GROUP_HOOK_H

#include "slapd/filter.h"

/* `test` is called for the filters that `is_wanted` picks. */
void group_hook_start(bool (*is_wanted)(const Filter *filter), filter_test *test);

#endif
