/* slapd's callbacks for presentationAddressMatch and protocolInformationMatch. */
#ifndef GSER_MATCHING_RULES_ADDRESS_RULES_H
#define GSER_MATCHING_RULES_ADDRESS_RULES_H

#include "slapd/slapd.h"

slap_mr_match_func address_rule_match;
slap_mr_indexer_func address_rule_indexer;
slap_mr_filter_func address_rule_index_filter;

#endif
