/* `has` on named bits. RFC 3687 has no test for one bit. X.509 has one for a certificate's key
 * usage, and any other bits are tested here, by their names. */
#ifndef GSER_TOOLS_CONDITION_NAMED_BITS_H
#define GSER_TOOLS_CONDITION_NAMED_BITS_H

#include "tools/condition/condition.h"

/* Completes a condition that all of `names`, which have commas between them, are set. */
bool named_bits_ask(const struct scope *scope, const struct path *path, struct span names,
                    struct condition *condition, struct error *error);

#endif
