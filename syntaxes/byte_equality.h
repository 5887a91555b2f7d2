/* The stock schema gives CRLs no equality rule, so slapd takes no assertion about one. Attribute
 * types like that get a hidden rule that compares bytes. It has no normalizer, so stored values do
 * not change, and neither does the published schema. */
#ifndef GSER_SYNTAXES_BYTE_EQUALITY_H
#define GSER_SYNTAXES_BYTE_EQUALITY_H

#include "slapd/slapd.h"

#include <stdbool.h>

bool byte_equality_start(void);
/* Gives the rule to the types that have come since. */
void byte_equality_supply(void);

/* The type's equality rule as its definition has it; NULL if it has none. */
const MatchingRule *stated_equality(const AttributeType *type);

#endif
