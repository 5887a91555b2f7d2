/* What the filter compiler's files and the evaluator share. */
#ifndef GSER_MATCH_COMPILER_H
#define GSER_MATCH_COMPILER_H

#include "gser/scanner.h"
#include "match/program.h"

/* filter.c */
void *program_allocate(struct program *program, size_t size, struct error *error);
/* Counts work, since open types can have the same text compiled many times over. */
bool program_spend(struct program *program, size_t work, struct error *error);
/* Has the program passed a limit? That is a refusal of the whole filter, not of one item. */
bool program_is_exhausted(const struct program *program);
/* As scan_enter, for text at `offset` in the filter. Too many levels refuse the whole of it. */
bool program_enter(struct program *program, struct scanner *scanner, size_t offset);
/* The step that ends an item on a component of `type`. */
struct step *compile_ending(struct program *program, const struct asn1_type *type,
                            struct remainder remainder, struct error *error);

/* reference.c: the steps for the rest of an item, from a value of `type`; NULL on a mistake. */
struct step *compile_steps(struct program *program, const struct asn1_type *type,
                           struct remainder remainder, struct error *error);
/* The branch of a STEP_ANY_TYPE for a type, compiled if need be; NULL past a limit. */
const struct branch *branch_for(struct program *program, struct step *step,
                                const struct asn1_type *type, struct error *error);
/* The select that a STEP_FIELD leads to, if the OID that its SEQUENCE begins with decides it. */
const struct step *select_by_leading_oid(const struct step *field);

#endif
