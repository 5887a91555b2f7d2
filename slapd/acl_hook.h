/* Has the module test the filters of ACLs, and see each ACL before slapd takes it. */
#ifndef GSER_SLAPD_ACL_HOOK_H
#define GSER_SLAPD_ACL_HOOK_H

#include "slapd/filter.h"

/* Is given the text of a new ACL's filter. Anything but 0 refuses the ACL. */
typedef int acl_review(ConfigArgs *c, const char *filter);

bool acl_hook_start(acl_review *review);

/* Reads the filters again that slapd read before their attribute types were defined, and keeps the
 * new readings that `is_wanted` picks. */
void acls_read_again(bool (*is_wanted)(const Filter *filter));
/* The filter as it was written; NULL if the ACL has none. */
const Filter *acl_filter_of(const AccessControl *acl);
/* Can an ACL of this database hide some values of the attribute, or with NULL of any attribute? */
bool acl_tells_values_apart(const BackendDB *be, AttributeDescription *attribute);

#endif
