/* The matching rules that the module gives slapd. */
#ifndef GSER_MATCHING_RULES_REGISTRY_H
#define GSER_MATCHING_RULES_REGISTRY_H

#include "slapd/slapd.h"

#include "match/rule.h"

/* slapd tells a rule nothing of the filter around it. So a filter item is pointed at a copy of
 * its rule that knows these things. */
enum rule_context {
    /* Under an odd number of "!". slapd stops at the first value that is Undefined, which would
     * hide a later one that is TRUE; so elsewhere Undefined is answered as FALSE. Both ways, the
     * filter is TRUE for exactly the entries that the standard says. */
    CONTEXT_NEGATED = 1,
    CONTEXT_ENTRY_DN = 2, /* the value is an entry's e_nname */
    CONTEXT_SEARCH = 4, /* in a search's own request, so it may give up when the search must end */
    CONTEXT_COUNT = 8,
};

bool rules_register(void);
/* Lets the rules be used with every syntax that they suit by now. */
void rules_admit_syntaxes(void);

/* The lib rule behind one of ours, or a copy of it; NULL for any other. */
const struct rule *rule_behind(const MatchingRule *rule);
unsigned rule_context(const MatchingRule *rule);
/* The copy of one of our rules for a context; any other rule as it is. */
MatchingRule *rule_in_context(MatchingRule *rule, unsigned context);

/* For the X.509 rules, appends the ComponentFilter `item:{ rule R, value assertion }` that means
 * the same. False for any other rule, and if the assertion is not exactly one GSER value. */
bool rule_as_component_filter(const MatchingRule *rule, const struct berval *assertion,
                              struct buffer *filter);

/* The value to match: for entryDN, the name as it is written, since slapd passes it normalized. */
struct span rule_stored_value(const MatchingRule *rule, const struct berval *value);
/* Does slapd, by these flags, compare two values of the attribute, as it does to find a duplicate
 * or a value to delete? Filters and the compare operation set neither flag. */
static inline bool rule_compares_two_values(slap_mask_t use)
{
    return (use & SLAP_MR_VALUE_OF_SYNTAX) && !(use & SLAP_MR_EXT);
}

/* Gives slapd a truth value, as an smr_match function. */
int rule_answer(const MatchingRule *rule, enum truth truth, int *match);

#endif
