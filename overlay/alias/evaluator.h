/* The one way that a filter with aliases is tested, wherever it stands. It also gives our rules
 * their three truth values, and keeps from them the values that an ACL hides. */
#ifndef GSER_OVERLAY_ALIAS_EVALUATOR_H
#define GSER_OVERLAY_ALIAS_EVALUATOR_H

#include "base/arena.h"
#include "overlay/database.h"

/* For testing many entries with one filter. Set the first four members, and zero the others. */
struct evaluator {
    Filter *filter;
    const BackendDB *be; /* whose aliases hold; NULL for those of each entry's own database */
    slap_access_t access;
    bool has_deadline;

    bool lacks_memory;
    const struct test *root;
    const struct database *database;
    unsigned generation;
    struct arena arena;
};

/* Gives what test_filter would. Without an operation, no access is checked. */
int evaluator_test(struct evaluator *evaluator, Operation *op, Entry *entry);
/* Can slapd test the filter by itself? */
bool evaluator_is_idle(struct evaluator *evaluator, Operation *op);
void evaluator_free(struct evaluator *evaluator);

/* Does the filter have one of our rules, or what may be an alias? */
bool filter_needs_module(const Filter *filter);
/* Stands for test_filter, anywhere. */
int evaluate_filter(Operation *op, Entry *entry, Filter *filter);
/* The same within one of mdb's operations, which knows its database. */
int evaluate_in_database(Operation *op, Entry *entry, Filter *filter);
/* Is this thread within any of these? */
bool evaluator_is_running(void);

#endif
