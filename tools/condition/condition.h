/* One condition in the short form: NAME OPERATOR VALUE, NAME, or !NAME. */
#ifndef GSER_TOOLS_CONDITION_CONDITION_H
#define GSER_TOOLS_CONDITION_CONDITION_H

#include "match/rule.h"
#include "tools/condition/short_name.h"

struct condition {
    struct path path;
    const struct rule *rule;
    struct span value; /* GSER */
    bool is_negated;
    int side; /* -1 for an upper bound, 1 for a lower bound, else 0 */
};

/* Reports any fault. */
bool condition_read(const struct scope *scope, struct span text, struct condition *condition);

#endif
