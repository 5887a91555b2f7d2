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

/* An open hash table of places in a list, counted from 1. */
struct table {
    const struct posting *items;
    uint32_t *slots;
    unsigned bits;
    uint64_t multiplier;
};

static uint32_t *slot_for(const struct table *table, struct key key)
{
    size_t mask = ((size_t)1 << table->bits) - 1;
    size_t place = (size_t)((key.index ^ key.value) * table->multiplier >> (64 - table->bits));
    while (table->slots[place] && key_compare(table->items[table->slots[place] - 1].key, key) != 0)
        place = (place + 1) & mask;
    return &table->slots[place];
}

static void drop_marked(struct postings *postings)
{
    size_t kept = 0;
    for (size_t i = 0; i < postings->count; i++)
        if (postings->items[i].entry != NOID)
            postings->items[kept++] = postings->items[i];
    postings->count = kept;
}

/* How many of `part` the `whole` has in the same order. With `mark`, it marks them there. */
static size_t find_in_order(const struct postings *part, struct postings *whole, bool mark)
{
    size_t found = 0;
    for (size_t i = 0; i < whole->count && found < part->count; i++) {
        if (key_compare(whole->items[i].key, part->items[found].key) != 0)
            continue;
        found++;
        if (mark)
            whole->items[i].entry = NOID;
    }
    return found;
}

void postings_cancel(struct postings *one, struct postings *other)
{
    if (one->count == 0 || other->count == 0)
        return;
    /* A CRL mostly just grows, and then no table is needed. */
    if (find_in_order(one, other, false) == one->count) {
        find_in_order(one, other, true);
        drop_marked(other);
        one->count = 0;
        return;
    }
    struct table table = {one->items, .bits = 1};
    while ((size_t)1 << table.bits < 2 * one->count)
        table.bits++;
    table.slots = table.bits < 32 ? ber_memcalloc((size_t)1 << table.bits, sizeof(uint32_t)) : NULL;
    if (!table.slots) {
        one->failed = true;
        return;
    }
    /* It differs from run to run, so that values cannot be chosen to collide. */
    table.multiplier = stable_hash(span_at(&table.slots, sizeof table.slots), 0) | 1;
    for (size_t i = 0; i < one->count; i++) {
        uint32_t *slot = slot_for(&table, one->items[i].key);
        if (*slot)
            one->items[i].entry = NOID;
        else
            *slot = (uint32_t)i + 1;
    }
    for (size_t i = 0; i < other->count; i++) {
        uint32_t place = *slot_for(&table, other->items[i].key);
        if (place)
            one->items[place - 1].entry = other->items[i].entry = NOID;
    }
    ber_memfree(table.slots);
    drop_marked(one);
    drop_marked(other);
}

size_t postings_with_first_key(const struct posting *items, size_t count)
{
    size_t same = count > 0;
    while (same < count && key_compare(items[same].key, items[0].key) == 0 &&
           items[same].entry > items[same - 1].entry)
        same++;
    return same;
}

void postings_free(struct postings *postings)
{
    ber_memfree(postings->items);
    *postings = (struct postings){0};
}
