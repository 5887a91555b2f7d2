/* slapd's callbacks for componentFilterMatch and presentMatch. */
#ifndef GSER_MATCHING_RULES_COMPONENT_FILTER_H
#define GSER_MATCHING_RULES_COMPONENT_FILTER_H

#include "slapd/slapd.h"

slap_mr_normalize_func component_filter_normalize, present_normalize;
slap_mr_match_func component_filter_match, present_match;

#endif
