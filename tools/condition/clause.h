/* What a condition asks of one component: a rule, and the value for it. */
#ifndef GSER_TOOLS_CONDITION_CLAUSE_H
#define GSER_TOOLS_CONDITION_CLAUSE_H

#include "match/rule.h"
#include "tools/condition/short_name.h"

enum relation {
    RELATION_PRESENT,
    RELATION_COMPARED, /* with a value as people write it */
    RELATION_GSER,     /* equal to a value as gser paths prints it */
    RELATION_PATTERN,
    RELATION_HAS,
};

struct question {
    enum relation relation;
    unsigned accepts; /* of a comparison: see comparison.h */
    struct span text;
};

struct clause {
    struct path path;
    const struct rule *rule;
    struct span value; /* GSER */
    struct clause *next;
};

/* Appends to the list a clause for each way to read the question about the path's component. There
 * is one, unless that is an open type. False, with the reason, if there is none. */
bool clauses_add(const struct scope *scope, const struct path *path, struct question question,
                 struct clause **list, struct error *error);

/* Appends one clause to the list. */
void clause_append(const struct scope *scope, const struct clause *clause, struct clause **list);

#endif
