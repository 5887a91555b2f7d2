#include "overlay/index/postings.h"

void postings_add(struct postings *postings, struct key key, ID entry)
{
    if (postings->count == postings->capacity) {
        size_t capacity = postings->capacity ? 2 * postings->capacity : 16;
        struct posting *items = ber_memrealloc(postings->items, capacity * sizeof *items);
        if (!items) {
            postings->failed = true;
            return;
        }
        postings->items = items;
        postings->capacity = capacity;
    }
    postings->items[postings->count++] = (struct posting){key, entry};
}

static int order(const void *a, const void *b)
{
    return posting_compare(a, b);
}

void postings_sort(struct postings *postings)
{
    if (postings->count < 2)
        return;
    qsort(postings->items, postings->count, sizeof *postings->items, order);
    size_t kept = 1;
    for (size_t i = 1; i < postings->count; i++)
        if (order(&postings->items[kept - 1], &postings->items[i]) != 0)
            postings->items[kept++] = postings->items[i];
    postings->count = kept;
}

void postings_subtract(struct postings *postings, const struct postings *others)
{
    size_t kept = 0, other = 0;
    for (size_t i = 0; i < postings->count; i++) {
        while (other < others->count && order(&others->items[other], &postings->items[i]) < 0)
            other++;
        if (other == others->count || order(&others->items[other], &postings->items[i]) != 0)
            postings->items[kept++] = postings->items[i];
    }
    postings->count = kept;
}

void postings_free(struct postings *postings)
{
    ber_memfree(postings->items);
    *postings = (struct postings){0};
}
