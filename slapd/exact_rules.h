/* Takes the place of slapd's functions for certificateExactMatch, certificateListExactMatch and
 * attributeCertificateExactMatch, and guards the validators of their values. */
#ifndef GSER_SLAPD_EXACT_RULES_H
#define GSER_SLAPD_EXACT_RULES_H

#include "slapd/slapd.h"

#include "base/buffer.h"
#include "base/error.h"

/* Is told why input is refused, and gives the result code. */
typedef int refusal_handler(bool is_assertion, const Syntax *syntax, const struct berval *input,
                            const struct error *error);

bool exact_rules_start(refusal_handler *on_refusal);

/* Is this the syntax of certificates, CRLs or attribute certificates? Is this a value of one? */
bool exact_rules_take_syntax(const Syntax *syntax);
bool exact_rules_take_value(const struct berval *value);

/* Is this one of the three rules, with a whole value as its normalized assertion? */
bool exact_rule_has_whole_value(const MatchingRule *rule, const struct berval *assertion);
/* For such a rule and assertion, what the rule cannot tell from it: its serial and issuer, say. */
bool exact_rule_normal_form(const MatchingRule *rule, const struct berval *assertion,
                            struct buffer *form);

/* A rule sees only the normal forms of stored values, so it cannot say that one is the asserted
 * bytes. This tells it, on this thread, that the entry at hand holds them. NULL ends that. */
void exact_rules_vouch_for(const struct berval *assertion);

#endif
