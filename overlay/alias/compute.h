/* Computes an alias's values, to be returned, sorted or compared. */
#ifndef GSER_OVERLAY_ALIAS_COMPUTE_H
#define GSER_OVERLAY_ALIAS_COMPUTE_H

#include "overlay/database.h"

struct alias_request {
    AttributeDescription *alias;
    slap_access_t access; /* that the caller must have to a source value; ACL_NONE for any */
    bool is_for_client;   /* so the matched-values control picks the source values */
};

/* From the sources in the operation's database, sorted by the bytes of their normal forms; NULL if
 * there is no value. slapd may pause if access is checked. */
Attribute *alias_compute(Operation *op, Entry *entry, struct alias_request request);
/* From one value of one source. */
Attribute *alias_compute_from(AttributeDescription *alias, const struct source *source,
                              const struct berval *stored);

/* Adds the aliases that were asked for by name to the entry being sent. */
void alias_add_requested(Operation *op, SlapReply *rs);

#endif
