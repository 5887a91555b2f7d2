/* Has the module test the filters of overlays that are loaded as modules. */
#ifndef GSER_SLAPD_IMPORT_HOOK_H
#define GSER_SLAPD_IMPORT_HOOK_H

#include "slapd/filter.h"

/* For the modules loaded so far and from now on; `after_load` is called for each later one. */
bool import_hook_start(filter_test *test, void (*after_load)(void));
/* Do this overlay's filters reach `test`? Not if it is built into slapd. */
bool import_hook_covers(const slap_overinst *overlay);

#endif
