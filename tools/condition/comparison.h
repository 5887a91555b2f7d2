/* Builds every comparison from the two that LDAP has: equal, and less than. */
#ifndef GSER_TOOLS_CONDITION_COMPARISON_H
#define GSER_TOOLS_CONDITION_COMPARISON_H

#include "match/program.h"

/* The outcomes that a comparison accepts. */
enum outcome_bit {
    ACCEPTS_LESS = 1,
    ACCEPTS_EQUAL = 2,
    ACCEPTS_GREATER = 4,
};

struct comparison {
    unsigned accepts;
    const struct rule *equal, *less;
    struct span value;
    struct span end; /* if not empty, all from `value` up to this count as equal */
};

/* Appends the value of an item, and returns its rule. What takes several tests becomes a nested
 * filter, so that they are all about one component, and that component has to be there. */
const struct rule *comparison_write(const struct comparison *comparison, struct buffer *value);

/* Appends an item; `reference` is empty for the whole value. */
void write_item(struct span reference, const struct rule *rule, struct span value,
                struct buffer *filter);

/* Compiles a filter; NULL, after a report, if any part of it has a mistake. slapd would answer
 * such a filter with no entries and no message. */
struct program *compile_faultless(const struct asn1_type *type, const struct asn1_library *library,
                                  struct span filter);

static inline const struct rule *nesting_rule(void)
{
    return rule_find(span_of("componentFilterMatch"));
}

#endif
