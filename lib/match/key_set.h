/* Equality items of an `or` that differ only in their values, tested by one lookup. */
#ifndef GSER_MATCH_KEY_SET_H
#define GSER_MATCH_KEY_SET_H

#include "match/program.h"

/* Gives an `or` its `merged` operands, if it has such items. They stand at `depth`, and are about
 * a value of `type`. False if the program has passed a limit. */
bool key_sets_merge(struct program *program, const struct asn1_type *type, size_t depth,
                    struct node *node);

/* What the `or` of the set's items is for one component. */
enum truth key_set_test(const struct key_set *set, const struct value *component);

#endif
