/* Lists of keys with the entries that they are for. */
#ifndef GSER_OVERLAY_INDEX_POSTINGS_H
#define GSER_OVERLAY_INDEX_POSTINGS_H

#include "slapd/slapd.h"

#include "overlay/index/key.h"

/* An entry's place under a key. */
struct posting {
    struct key key;
    ID entry;
};

struct postings {
    struct posting *items;
    size_t count, capacity;
    bool failed; /* memory ran out, so some are missing */
};

static inline int posting_compare(const struct posting *a, const struct posting *b)
{
    int by_key = key_compare(a->key, b->key);
    return by_key ? by_key : (a->entry > b->entry) - (a->entry < b->entry);
}

void postings_add(struct postings *postings, struct key key, ID entry);
/* Sorts them and drops repeats. */
void postings_sort(struct postings *postings);
/* Of two lists for one entry, in any order, drops from both what both have. Repeats of such a
 * key may stay in `other`. */
void postings_cancel(struct postings *one, struct postings *other);
/* How many at the start of a list have the same key, and rising IDs. */
size_t postings_with_first_key(const struct posting *items, size_t count);
void postings_free(struct postings *postings);

#endif
