/* Sees to it that no ACL quietly protects nothing, through a mistaken filter or a missing alias.
 * A live change is refused. At start and by replication it is taken, with a warning. */
#ifndef GSER_OVERLAY_ACL_REVIEW_H
#define GSER_OVERLAY_ACL_REVIEW_H

#include "overlay/database.h"

bool acl_review_start(void);
/* Once the whole configuration is read. */
void acls_review_at_start(void);
/* Before an alias goes. Anything but 0 is the directive's refusal. */
int acls_review_removal(ConfigArgs *c, const struct database *database, const struct alias *alias);

#endif
