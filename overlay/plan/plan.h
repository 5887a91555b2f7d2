/* What an index can say about a filter: a condition that every matching entry meets.
 * The filter itself is always tested as well, so a plan may let through too much, never too little.
 */
#ifndef GSER_OVERLAY_PLAN_PLAN_H
#define GSER_OVERLAY_PLAN_PLAN_H

#include "base/arena.h"
#include "overlay/database.h"

enum plan_kind {
    PLAN_NONE,
    PLAN_AND,
    PLAN_OR,
    PLAN_NATIVE, /* a term for mdb's own indexes */
    PLAN_KEY,
    PLAN_RANGE,
};

/* What a range says about the components in its scope. */
enum quantifier {
    SOME_IN_RANGE,
    /* None lies outside it. The scope may then have none at all, which KEY_ABSENT finds. */
    ALL_IN_RANGE,
    /* The same, where a scope without any has no key to be found by. It can only tighten another.
     */
    ALL_IN_RANGE_IF_ANY,
};

struct plan {
    enum plan_kind kind;
    struct plan *operands, *next;
    size_t depth;
    const Filter *term;
    uint64_t index;
    uint64_t low, high; /* a key is `low` */
    enum quantifier quantifier;
    bool includes_absent;
    /* Exactly which components a range is about. */
    const AttributeDescription *attribute;
    struct span signature;
};

struct planner {
    const struct database *database;
    struct arena arena;
    const char *mistake; /* why the first term that is Undefined is so; NULL if none is */
};

/* A NULL plan lets every entry through. That is also what running out of memory comes to. */
struct plan *plan_leaf(struct planner *planner, struct plan leaf);
struct plan *plan_key(struct planner *planner, const struct component_index *index, uint64_t key);
/* The plan as seen from outside its scope: for a nested filter, an attribute value, or an entry. */
struct plan *plan_leave_scope(struct plan *plan);

/* A list to join. */
struct plan_list {
    struct plan *first;
    bool has_all; /* one of them was NULL */
};

static inline void plan_list_add(struct plan_list *list, struct plan *plan)
{
    list->has_all |= !plan;
    if (plan) {
        plan->next = list->first;
        list->first = plan;
    }
}

/* Joins them with PLAN_AND or PLAN_OR. */
struct plan *plan_of_list(struct planner *planner, enum plan_kind kind, struct plan_list list);

/* filter_plan.c */
struct plan *plan_filter(struct planner *planner, const Filter *filter);
/* component_plan.c: for a term with one of our rules, being TRUE or, if `is_negated`, FALSE. */
struct plan *plan_component_term(struct planner *planner, const Filter *term, bool is_negated);
/* alias_plan.c: for a term being TRUE through an alias. */
struct plan *plan_alias_term(struct planner *planner, const Filter *term,
                             const struct alias *alias);

#endif
