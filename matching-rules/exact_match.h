/* Equality for certificates, CRLs and attribute certificates. */
#ifndef GSER_MATCHING_RULES_EXACT_MATCH_H
#define GSER_MATCHING_RULES_EXACT_MATCH_H

#include <stdbool.h>

bool exact_match_start(void);

#endif
