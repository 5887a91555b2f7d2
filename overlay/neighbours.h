/* Refuses the lines of slapo-unique and slapo-constraint that would quietly do nothing with an
 * alias. They look at written values, and an alias is never written. */
#ifndef GSER_OVERLAY_NEIGHBOURS_H
#define GSER_OVERLAY_NEIGHBOURS_H

#include "overlay/database.h"

/* Call again whenever a module has been loaded. */
void neighbours_watch(void);
/* Before an alias comes. Anything but 0 is the directive's refusal. */
int neighbours_review_alias(ConfigArgs *c, const struct database *database,
                            const struct alias *alias);

#endif
