/* A spare bit of an attribute type's flags, so that most terms are passed over in one step. */
#ifndef GSER_SLAPD_ALIAS_FLAG_H
#define GSER_SLAPD_ALIAS_FLAG_H

#include "slapd/slapd.h"

#include <stdbool.h>

#define TYPE_MAY_BE_ALIAS (1U << 30)

/* Has it, or a subtype of it, ever been an alias in any database? It may be NULL. */
static inline bool may_be_alias(const AttributeDescription *attribute)
{
    return attribute && (attribute->ad_type->sat_flags & TYPE_MAY_BE_ALIAS);
}

#endif
