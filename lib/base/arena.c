#include "base/arena.h"

#include <stdalign.h>
#include <stdlib.h>

#include "base/shortage.h"

/* In sanitized builds, so that each allocation has bounds of its own and can be made to fail. */
#ifndef ARENA_SHARES_NO_BLOCKS
#define ARENA_SHARES_NO_BLOCKS false
#endif

enum {
    SMALLEST_BLOCK = 992, /* with its head, the most that glibc keeps at hand for a thread */
    LARGEST_SHARED_BLOCK = 64 << 10
};

struct arena_block {
    struct arena_block *next;
    size_t used;
    size_t size;
    alignas(max_align_t) uint8_t bytes[];
};

static struct arena_block *add_block(struct arena *arena, size_t needed)
{
    size_t size = arena->size < LARGEST_SHARED_BLOCK ? arena->size : LARGEST_SHARED_BLOCK;
    if (size < SMALLEST_BLOCK)
        size = SMALLEST_BLOCK;
    if (size < needed || ARENA_SHARES_NO_BLOCKS)
        size = needed;
    if (size > arena->limit - arena->size)
        return NULL;
    struct arena_block *block = malloc(sizeof *block + size);
    if (!block) {
        shortage_note();
        return NULL;
    }
    block->next = arena->blocks;
    block->used = 0;
    block->size = size;
    arena->blocks = block;
    arena->size += size;
    return block;
}

void *arena_allocate(struct arena *arena, size_t size)
{
    struct arena_block *block = size <= arena->limit ? arena->blocks : NULL;
    size_t rounded = (size + alignof(max_align_t) - 1) & ~(alignof(max_align_t) - 1);
    if (size <= arena->limit && (!block || rounded > block->size - block->used))
        block = add_block(arena, rounded);
    if (!block) {
        arena->failed = true;
        return NULL;
    }
    block->used += rounded;
    return memset(block->bytes + block->used - rounded, 0, size);
}

char *arena_copy(struct arena *arena, struct span bytes)
{
    char *copy = arena_allocate(arena, bytes.length + 1);
    if (copy && bytes.length)
        memcpy(copy, bytes.data, bytes.length);
    return copy;
}

bool arena_keep(struct arena *arena, const struct buffer *bytes, struct span *kept)
{
    arena->failed |= bytes->failed;
    *kept = span_at(bytes->failed ? NULL : arena_copy(arena, buffer_span(bytes)), bytes->length);
    return kept->data != NULL;
}

void *arena_grow_array(struct arena *arena, void *items, size_t count, size_t item_size)
{
    enum {
        FIRST_CAPACITY = 4
    };
    bool is_full = count == 0 || (count >= FIRST_CAPACITY && (count & (count - 1)) == 0);
    if (!is_full)
        return items;
    void *larger = arena_allocate(arena, (count ? 2 * count : FIRST_CAPACITY) * item_size);
    if (larger && count)
        memcpy(larger, items, count * item_size);
    return larger;
}

void arena_free(struct arena *arena)
{
    while (arena->blocks) {
        struct arena_block *next = arena->blocks->next;
        free(arena->blocks);
        arena->blocks = next;
    }
    arena->size = 0;
    arena->failed = false;
}
