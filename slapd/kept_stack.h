/* When a database's last overlay is deleted, slapd frees the record of its stack of overlays. A
 * search that was paused meanwhile reads that record when it answers, and slapd crashes. From
 * 2.6.11 any search of a hundred candidates can be paused. */
#ifndef GSER_SLAPD_KEPT_STACK_H
#define GSER_SLAPD_KEPT_STACK_H

#include "slapd/slapd.h"

/* If the overlay was the last, its empty stack stays for good, and slapd frees a copy instead.
 * Call it during the pause in which the overlay was deleted. */
void keep_empty_stack(slap_overinst *deleted);

#endif
