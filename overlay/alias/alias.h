/* Aliases: attributes computed from components. Which they are, and where filters name them. */
#ifndef GSER_OVERLAY_ALIAS_ALIAS_H
#define GSER_OVERLAY_ALIAS_ALIAS_H

#include "overlay/database.h"
#include "slapd/alias_flag.h"
#include "slapd/filter.h"

/* Call after each change of aliases or schema. */
void aliases_flag_types(const struct database *database);

bool is_alias(const struct database *database, const AttributeDescription *attribute);
/* An alias may have several sources, each on a line of its own. */
bool alias_is_first_line(const struct database *database, const struct alias *alias);

/* Is a term on `attribute`, which may be NULL or a supertype, about the alias? */
static inline bool alias_is_under(const struct alias *alias, AttributeDescription *attribute)
{
    return attribute &&
           (alias->attribute == attribute ||
            (attribute->ad_type->sat_subtypes && is_ad_subtype(alias->attribute, attribute)));
}

/* Could this filter, or this one term, be about the alias? */
bool filter_uses_alias(const Filter *filter, const struct alias *alias);
bool filter_uses_any_alias(const struct database *database, const Filter *filter);

/* The database whose aliases hold for an entry that is tested with this filter; NULL if none. */
const struct database *database_of_entry(Entry *entry, const Filter *filter);

#endif
