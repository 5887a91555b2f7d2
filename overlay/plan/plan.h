/* What an index can say about a filter: a condition that every matching entry meets.
 * The filter itself is always tested as well, so a plan may let through too much, never too little.
 */
#ifndef GSER_OVERLAY_PLAN_PLAN_H
#define GSER_OVERLAY_PLAN_PLAN_H

#include "base/arena.h"
#include "overlay/database.h"

enum {
    MOST_PLAN_BYTES = 16 << 20
};

enum plan_kind {
    PLAN_NONE,
    PLAN_AND,
    PLAN_OR,
    PLAN_NATIVE, /* a term for mdb's own indexes */
    PLAN_KEY,
    PLAN_KEYS,  /* any key from `low` to `high` */
    PLAN_RANGE, /* the same, where the keys sort as the components do */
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
    const Filter *term; /* that a leaf comes from */
    /* False if it comes to no more than "has the component", or an object class. */
    bool narrows;
    uint64_t index;
    uint64_t low, high;
    enum quantifier quantifier;
    bool includes_absent, is_of_times;
    /* Exactly which components a range is about. */
    const AttributeDescription *attribute;
    struct span signature;
    /* For a range on an alias with one component in each value of this attribute. */
    AttributeDescription *once_in;
    /* Set by plan_measure: the most entries that it lets through, and whether its "and" does better
     * without it. */
    size_t size;
    bool is_skipped;
};

/* A term that makes the search scan, and the index that it lacks, if `attribute` is set. */
struct unserved {
    const Filter *term;
    const AttributeDescription *attribute;
    struct span reference;
    enum rule_test test;
    const struct rule *rule;
    struct derivation words;
};

struct planner {
    const struct database *database;
    struct arena arena;
    const char *mistake; /* why the first term that is Undefined is so; NULL if none is */
    const Filter *term;  /* the one at hand */
    struct unserved unserved;
};

/* A NULL plan lets every entry through. That is also what running out of memory comes to. */
struct plan *plan_nothing(struct planner *planner);
struct plan *plan_native(struct planner *planner);
struct plan *plan_key(struct planner *planner, const struct component_index *index, uint64_t key);
/* For a term of which the index knows only that the component must be there. */
struct plan *plan_having(struct planner *planner, const struct component_index *index);
struct plan *plan_range(struct planner *planner, const struct component_index *index,
                        struct plan range);
/* The plan as seen from outside its scope: for a nested filter, an attribute value, or an entry. */
struct plan *plan_leave_scope(struct plan *plan);

static inline bool plan_narrows_alone(const struct plan *plan)
{
    return plan && plan->narrows && plan->quantifier != ALL_IN_RANGE_IF_ANY;
}

/* A list to join. */
struct plan_list {
    struct plan *first;
    bool has_all; /* one of them was NULL */
    size_t gram_count;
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

/* Joins the ranges in a list that are about the one component of one value of `attribute`. */
void plan_list_bind(struct plan_list *list, AttributeDescription *attribute);
/* Adds the keys that a text must have to hold a piece. */
void plan_list_add_piece(struct planner *planner, struct plan_list *list,
                         const struct component_index *index, struct span piece,
                         enum string_role role);

/* filter_plan.c */
struct plan *plan_filter(struct planner *planner, const Filter *filter);
/* component_plan.c: for a term with one of our rules, being TRUE or, if `is_negated`, FALSE. */
struct plan *plan_component_term(struct planner *planner, const Filter *term, bool is_negated);
/* alias_plan.c: for a term being TRUE through an alias, or FALSE for one with one source. */
struct plan *plan_alias_term(struct planner *planner, const Filter *term,
                             const struct alias *alias);
struct plan *plan_false_alias_term(struct planner *planner, const Filter *term,
                                   const struct alias *alias);

#endif
