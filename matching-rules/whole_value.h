/* slapd's callbacks for the rules that compare whole attribute values by their keys. */
#ifndef GSER_MATCHING_RULES_WHOLE_VALUE_H
#define GSER_MATCHING_RULES_WHOLE_VALUE_H

#include "slapd/slapd.h"

slap_mr_normalize_func whole_value_normalize;
slap_mr_match_func whole_value_match;
slap_mr_indexer_func whole_value_indexer;
slap_mr_filter_func whole_value_index_filter;

#endif
