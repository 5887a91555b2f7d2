/* How many rows have each value. */
#ifndef GSER_TOOLS_OUTPUT_TALLY_H
#define GSER_TOOLS_OUTPUT_TALLY_H

#include "base/arena.h"
#include "tools/output/rows.h"

/* All zero to begin with. */
struct tally {
    void *tree;
    struct group **groups;
    size_t group_count;
};

/* Counts a value, once for each `row`, which is from 1. `text` has no data for the lack of one. */
void tally_add(struct tally *tally, struct arena *arena, size_t row, struct span key,
               struct span text);
/* Prints the largest count first, or else in the keys' order; on a terminal a table has bars. */
void tally_print(struct tally *tally, enum row_format format, const char *name, bool is_by_key);
void tally_free(struct tally *tally);

#endif
