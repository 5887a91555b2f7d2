/* Makes a whole certificate or CRL, asserted for equality, match exactly its own bytes. */
#ifndef GSER_SLAPD_WHOLE_ASSERTION_H
#define GSER_SLAPD_WHOLE_ASSERTION_H

#include "slapd/slapd.h"

#include <stdbool.h>

bool whole_assertions_start(void);
/* For each of a request's filters. */
void whole_assertions_rewrite(Operation *op);
/* A compare takes no filter. slapd's `compare` still decides on access, and gives the answer. */
int whole_assertion_compare(BI_op_func *compare, Operation *op, SlapReply *rs);

#endif
