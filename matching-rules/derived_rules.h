/* Rules for what aliases hold and people spell in several ways: hex, addresses, URIs and OIDs.
 * Each brings its text to one spelling, which slapd then compares as octets. */
#ifndef GSER_MATCHING_RULES_DERIVED_RULES_H
#define GSER_MATCHING_RULES_DERIVED_RULES_H

#include "slapd/slapd.h"

#include "derive/hex.h"

bool derived_rules_register(void);
/* `rule` may be NULL. */
bool is_derived_rule(const MatchingRule *rule);
/* Is it hexMatch or hexNumberMatch? Then `*form` tells which. */
bool is_hex_rule(const MatchingRule *rule, enum hex_form *form);

#endif
