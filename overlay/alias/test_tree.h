/* A filter as the evaluator walks it. The parts that slapd can test alone are left whole. */
#ifndef GSER_OVERLAY_ALIAS_TEST_TREE_H
#define GSER_OVERLAY_ALIAS_TEST_TREE_H

#include "matching-rules/program_cache.h"
#include "overlay/alias/comparison.h"
#include "overlay/database.h"

enum test_kind {
    TEST_BY_SLAPD,
    TEST_STORED, /* a term that must not see some stored values */
    TEST_ALIAS,  /* terms, for one line of one alias */
    TEST_NOT,
    TEST_AND,
    TEST_OR,
    TEST_SAME_VALUE, /* its one operand, for each value of `attribute` in turn */
};

struct test {
    enum test_kind kind;
    bool is_negated;   /* elsewhere, FALSE may stand for Undefined */
    bool hides_values; /* an ACL may hide single values of what the term names */
    bool needs_value;  /* TEST_SAME_VALUE: without one, it cannot be TRUE */
    Filter *filter;
    struct test *operands, *next;
    AttributeDescription *attribute; /* the source, or the one that is gone through */
    const struct source *source;
    struct kept_program *path; /* the source's */
    struct comparison comparison;
};

/* `op` tells whose access counts; it and `database` may be NULL. NULL without memory. */
const struct test *test_tree_build(const struct database *database, Operation *op, Filter *filter,
                                   struct arena *arena);

#endif
