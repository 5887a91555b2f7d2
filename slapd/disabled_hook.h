/* Mends olcDisabled for one overlay. When the attribute is deleted, slapd clears the wrong flag, so
 * the overlay stays disabled. When it is set to FALSE, slapd from 2.5.19 and 2.6.9 enables the
 * overlay but does not open it. */
#ifndef GSER_SLAPD_DISABLED_HOOK_H
#define GSER_SLAPD_DISABLED_HOOK_H

#include "slapd/slapd.h"

#include <stdbool.h>

/* From now on the overlay's bi_db_open is called whenever it is enabled. */
bool disabled_hook_start(const slap_overinst *overlay);

#endif
