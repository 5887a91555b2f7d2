/* Works out what each index is, from the configuration and the schema. */
#ifndef GSER_OVERLAY_INDEX_IDENTITY_H
#define GSER_OVERLAY_INDEX_IDENTITY_H

#include "overlay/database.h"

static inline bool rule_can_have_ranges(const struct rule *rule)
{
    return rule->key == KEY_TIME || rule->key == KEY_INTEGER;
}

static inline bool rule_can_have_substrings(const struct rule *rule)
{
    return rule->key == KEY_TEXT || rule->key == KEY_TEXT_LIST || rule->key == KEY_OCTETS;
}

/* Sets the signatures of all sources, and each index's id and keyed aliases. */
void identities_refresh(struct database *database);

/* Do the index's own keys serve this rule of an alias, once its assertion is decoded? */
bool alias_rule_shares_keys(const struct component_index *index, const MatchingRule *rule);
/* Is the rule TRUE exactly when the normalized values are the same bytes? */
bool alias_rule_compares_bytes(const MatchingRule *rule);
/* Does the index lead to every component that the alias shows? */
bool index_covers_alias(const struct component_index *index, const struct alias *alias);
/* Does the index have a key for each normalized value of an alias that it covers? */
bool index_has_keys_of_alias(const struct component_index *index,
                             const AttributeDescription *alias);

#endif
