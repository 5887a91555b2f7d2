/* Shows the result of each term of a filter, and what in the value led to it. */
#ifndef GSER_TOOLS_OUTPUT_EXPLAIN_H
#define GSER_TOOLS_OUTPUT_EXPLAIN_H

#include "match/program.h"

const char *truth_name(enum truth truth);
/* Prints a line with a result and what has it, indented by `depth`. */
void explain_line(size_t depth, enum truth truth, struct span term);
/* Prints a line that gives a reason for the result above it. */
void explain_reason(size_t depth, const char *words, struct span detail);
void explain_program(size_t depth, struct program *program, const struct value *value);

#endif
