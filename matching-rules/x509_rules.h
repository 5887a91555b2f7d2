/* slapd's callbacks for X.509's rules, each of which runs as a component filter of one item. */
#ifndef GSER_MATCHING_RULES_X509_RULES_H
#define GSER_MATCHING_RULES_X509_RULES_H

#include "slapd/slapd.h"

#include "match/rule.h"

slap_mr_normalize_func x509_rule_normalize;
slap_mr_match_func x509_rule_match;

/* Appends the item. The assertion must be known to be exactly one GSER value. */
void x509_rule_write_item(const struct rule *rule, struct span assertion, struct buffer *filter);

#endif
