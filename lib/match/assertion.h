/* An asserted value, prepared once for its rule and then tested against many components. */
#ifndef GSER_MATCH_ASSERTION_H
#define GSER_MATCH_ASSERTION_H

#include "base/arena.h"
#include "base/error.h"
#include "match/rule.h"

struct substring {
    enum string_role role;
    struct span text;
};

struct assertion {
    const struct rule *rule;
    struct value value;
    struct span key;
    bool has_unknown_type; /* it holds an open type that nothing decides */
    struct substring *substrings;
    struct asserted_rdn *rdns;
    size_t count; /* of substrings or RDNs */
};

/* `value` must live as long as the arena. A fault is reported at position 0. */
bool assertion_prepare(const struct rule *rule, const struct value *value, struct arena *arena,
                       struct assertion *assertion, struct error *error);
enum truth assertion_test(const struct assertion *assertion, const struct value *component);

#endif
