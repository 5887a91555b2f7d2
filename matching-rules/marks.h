/* Tells our rules where they stand in the filters of a client's request. */
#ifndef GSER_MATCHING_RULES_MARKS_H
#define GSER_MATCHING_RULES_MARKS_H

#include "slapd/slapd.h"

#include <stdbool.h>

/* The copy of an extensible term's rule that suits its place; any other's rule as it is. */
MatchingRule *rule_for_term(const Filter *term, bool is_negated);
void marks_set(Operation *op);

#endif
