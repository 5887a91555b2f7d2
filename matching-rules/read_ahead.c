/* LMDB fills a page with entries from its end downwards. A large entry has a page to itself. */
#include "matching-rules/read_ahead.h"

enum {
    CACHE_LINE = 64,
    PAGE_BYTES = 4096,
    MOST_VALUE_BYTES = 1536,
    LEAD_BYTES = 384, /* the entry's table of lengths and its short values, which slapd reads */
    RECENT_PAGES = 0xF
};

static _Thread_local struct trail {
    uintptr_t last, first_in_page, expected;
    size_t stride;     /* between the last two entries that shared a page; 0 if none did lately */
    unsigned in_order; /* a bit for each recent page: did it follow the one before? */
} thread_trail;

static ALWAYS_INLINE void fetch(uintptr_t start, size_t length)
{
    for (uintptr_t line = start & -(uintptr_t)CACHE_LINE; line < start + length; line += CACHE_LINE)
        __builtin_prefetch((const void *)line); /* NOLINT(performance-no-int-to-ptr) */
}

/* False for a further value of the entry at hand. */
static bool follow(struct trail *trail, uintptr_t at)
{
    uintptr_t page = at / PAGE_BYTES, last_page = trail->last / PAGE_BYTES;
    if (page == last_page && at >= trail->last)
        return false;
    if (page == last_page) {
        trail->stride = trail->last - at;
    } else {
        if (trail->last == trail->first_in_page)
            trail->stride = 0;
        trail->in_order = trail->in_order << 1 | (page == last_page + 1);
        trail->first_in_page = at;
    }
    trail->last = at;
    return true;
}

void read_ahead(struct span value)
{
    struct trail *trail = &thread_trail;
    uintptr_t at = (uintptr_t)value.data;
    size_t length = value.length < MOST_VALUE_BYTES ? value.length : MOST_VALUE_BYTES;
    if (at / CACHE_LINE != trail->expected / CACHE_LINE)
        fetch(at, length);
    if (!follow(trail, at))
        return;
    if (trail->stride && trail->stride < at % PAGE_BYTES) {
        trail->expected = at - trail->stride;
    } else if (trail->in_order & RECENT_PAGES) {
        trail->expected = trail->first_in_page + PAGE_BYTES;
        fetch(trail->expected - trail->expected % PAGE_BYTES, 1);
    } else {
        return;
    }
    fetch(trail->expected - LEAD_BYTES, LEAD_BYTES + length);
}
