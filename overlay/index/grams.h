/* The keys for substrings. A text has one for the four symbols from each of its places on, with a
 * symbol for its start and its end. Spaces are left out, since each rule has its own ways there. */
#ifndef GSER_OVERLAY_INDEX_GRAMS_H
#define GSER_OVERLAY_INDEX_GRAMS_H

#include "base/prepare.h"

/* A piece of fewer than four symbols stands for all keys from `low` to `high` that begin with it.
 */
typedef void gram_visitor(uint64_t low, uint64_t high, void *context);

/* With ROLE_WHOLE, visits the keys of a text. With the role of a piece, visits keys that each text
 * with that piece has. */
void grams_visit(struct span text, enum string_role role, gram_visitor *visit, void *context);

#endif
