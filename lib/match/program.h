/* A component filter or reference (RFC 3687), compiled against a type.
 *
 * A program belongs to one thread while it runs: where the value decides an open type, the rest
 * of the reference is compiled for each type the first time that type is met. */
#ifndef GSER_MATCH_PROGRAM_H
#define GSER_MATCH_PROGRAM_H

#include "asn1/library.h"
#include "match/assertion.h"
#include "match/route.h"

enum step_kind {
    STEP_FIELD,
    STEP_FROM_BEGINNING,
    STEP_FROM_END,
    STEP_COUNT,
    STEP_ALL,
    STEP_CONTENT,
    STEP_REAL_PARTS, /* written as nothing: it lets `mantissa` and the like follow a REAL */
    STEP_SELECT,
    STEP_ANY_TYPE, /* written as nothing: an open type, as whichever type the value has */
    /* The last step of each chain: */
    STEP_TEST,
    STEP_FILTER,
    STEP_VISIT,
};

/* Where the rest of an item is still to be compiled from. */
struct remainder {
    struct item *item;
    size_t at; /* in the item's reference */
    size_t depth;
};

struct branch {
    const struct asn1_type *type;
    struct step *steps; /* NULL if the remainder does not suit the type */
    struct branch *next;
};

struct step {
    enum step_kind kind;
    const struct asn1_type *type; /* of the value that the step starts from */
    struct step *next;
    size_t number; /* of a component, from 0; of a member, from 1 */
    bool use_defaults;
    /* STEP_ALL: only members that begin with this OID or INTEGER can be TRUE. May be empty. */
    struct span leading_contents;
    enum asn1_kind leading_kind;
    bool visits_leading_integer; /* the path ends at that INTEGER */
    bool has_sets_to_skip;       /* the members are sets, and the next step has `leading_select` */
    const struct step *leading_select; /* the step that asks for that OID */
    /* STEP_SELECT: a key for each selector, and the type they stand for; NULL if unknown. */
    const struct asn1_constant *keys;
    const struct asn1_type *selected;
    struct remainder remainder;  /* of STEP_ANY_TYPE, and of a last step */
    struct branch *branches;     /* STEP_ANY_TYPE */
    struct assertion *assertion; /* STEP_TEST */
    struct node *filter;         /* STEP_FILTER */
};

/* A ComponentAssertion as written. */
struct item {
    struct span reference; /* empty for the whole value */
    size_t reference_position, rule_position, value_position;
    bool use_defaults;
    const struct rule *rule;
    size_t value_end;          /* 0 until the value has been read */
    const struct key_set *set; /* if it stands for many items; then any of their values will do */
};

enum node_kind {
    NODE_ITEM,
    NODE_AND,
    NODE_OR,
    NODE_NOT
};

struct node {
    enum node_kind kind;
    struct span text;
    bool is_undefined;           /* for every value, through a mistake in the filter */
    const struct error *mistake; /* of an item, if it has one */
    struct step *steps;          /* of an item */
    struct node *operands, *next;
    const struct node **merged; /* of an `or`: what to evaluate for its operands, up to a NULL */
};

struct program {
    struct arena arena;
    struct span text;
    const struct asn1_library *library;
    struct node *root;
    struct route route; /* of the root, if that is an item */
    bool is_path;
    size_t item_count, work;
    bool is_refused; /* as a whole, for a fault that no other reading of an outer item avoids */
    struct error refusal;
    struct error scratch_error; /* kept out of the compiler's recursive frames */
};

/* NULL if the text is no ComponentFilter or passes a limit. With a NULL `type`, it only checks
 * that. `library` adds descriptors and may be NULL. */
struct program *program_compile(const struct asn1_type *type, const struct asn1_library *library,
                                struct span filter, struct error *error);
/* A program for program_visit, to the components that `rule` applies to; NULL on any mistake. */
struct program *program_compile_path(const struct asn1_type *type,
                                     const struct asn1_library *library, struct span reference,
                                     const struct rule *rule, struct error *error);
/* Makes a program that of `filter`, if the two are one item and differ only in its value. After
 * false, the program can only be freed. */
bool program_reassert(struct program *program, struct span filter);
/* Why the first item that is Undefined for every value is so; NULL if there is none. */
const struct error *program_mistake(const struct program *program);
void program_free(struct program *program);

/* If `should_stop` is given, long evaluations poll it and end as Undefined once it is true. */
enum truth program_evaluate(struct program *program, const struct value *value,
                            bool (*should_stop)(void));
/* One node of a program on the value that it is relative to. */
enum truth program_evaluate_node(struct program *program, const struct node *node,
                                 const struct value *value);

/* Calls `visit` with each component that a path leads to; false if memory ran out. If `sought` has
 * the contents of an integer, other integers may be passed over. */
bool program_seek(struct program *path, const struct value *value, struct span sought,
                  void (*visit)(const struct value *component, void *context), void *context);

static inline bool program_visit(struct program *path, const struct value *value,
                                 void (*visit)(const struct value *component, void *context),
                                 void *context)
{
    return program_seek(path, value, (struct span){NULL, 0}, visit, context);
}

#endif
