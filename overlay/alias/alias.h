/* Aliases: attributes computed from components, for the caller who asks. */
#ifndef GSER_OVERLAY_ALIAS_ALIAS_H
#define GSER_OVERLAY_ALIAS_ALIAS_H

#include "overlay/database.h"
#include "slapd/deadline.h"

bool is_alias(const struct database *database, const AttributeDescription *attribute);
/* Could this filter, or this one term, be about the alias? */
bool filter_uses_alias(const Filter *filter, const struct alias *alias);
bool filter_uses_any_alias(const struct database *database, const Filter *filter);

/* test_filter, on the entry with its aliases. `deadline` may be NULL. */
int alias_test_filter(Operation *op, Entry *entry, Filter *filter, struct deadline *deadline);
int alias_test(Operation *op, Entry *entry, Filter *filter);
/* Takes the place of mdb's compare. */
int alias_compare(Operation *op, SlapReply *rs);
/* Adds the aliases that were asked for by name to the entry being sent. */
void alias_add_requested(Operation *op, SlapReply *rs, const struct database *database);

/* Puts an alias into the entry being sent, for other overlays to see. NULL if it adds nothing. */
Attribute *alias_attach(Operation *op, SlapReply *rs, const struct database *database,
                        AttributeDescription *alias, slap_access_t access);

#endif
