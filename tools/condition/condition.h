/* One condition in the short form: NAME OPERATOR VALUE, NAME, or !NAME. */
#ifndef GSER_TOOLS_CONDITION_CONDITION_H
#define GSER_TOOLS_CONDITION_CONDITION_H

#include "tools/condition/clause.h"
#include "tools/condition/nickname.h"

struct condition {
    struct span text;
    /* With a word, the clauses are about the values that it derives, and no filter can ask them. */
    struct meaning meaning;
    struct path path;       /* to the component; empty if it may be in several places */
    struct clause *clauses; /* it holds if any of them does */
    bool needs_all;         /* or if all do */
    bool is_negated;
    int side; /* -1 for an upper bound, 1 for a lower bound, else 0 */
};

/* Reports any fault. */
bool condition_read(const struct scope *scope, struct span text, struct condition *condition);

#endif
