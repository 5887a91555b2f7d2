/* The format of index keys, which docs/formats.md describes. */
#ifndef GSER_OVERLAY_INDEX_KEY_H
#define GSER_OVERLAY_INDEX_KEY_H

#include "base/span.h"

/* It goes into each index's id. Raising it makes every index rebuild itself. */
enum {
    KEY_FORMAT_VERSION = 2,
    KEY_BYTES = 16
};

/* Stored big-endian, so that the keys of one index lie together and in order. */
struct key {
    uint64_t index; /* 0 for the store's own records */
    uint64_t value; /* its class in the top bits */
};

#define KEY_CLASS_DAY (1ULL << 61)
#define KEY_CLASS_HASHED (1ULL << 62)
#define KEY_CLASS_ORDERED (2ULL << 62)
#define KEY_CLASS_GRAM (3ULL << 62)
#define KEY_LOWEST KEY_CLASS_ORDERED
#define KEY_HIGHEST (KEY_CLASS_ORDERED | (KEY_CLASS_HASHED - 1))

enum {
    KEY_PRESENT = 1, /* some attribute value has the component */
    KEY_ABSENT = 2,  /* some attribute value has no component with a key */
    KEY_SEVERAL = 3, /* the entry may have more than one ordered key or KEY_ABSENT */
};

/* FNV-1a with its halves folded, the same on every machine. Chain calls through `seed`. */
uint64_t stable_hash(struct span bytes, uint64_t seed);

/* From a rule's key. */
uint64_t key_hashed(struct span rule_key);
/* These never sort against the values' own order, but several values may share one. */
uint64_t key_of_time(struct span rule_key);
uint64_t key_of_integer(struct span octets);

/* A time has a key for its day too, so that a long range is a few lists and not very many. */
#define KEY_TIMES_PER_DAY 1000000

static inline uint64_t key_of_day(uint64_t time_key)
{
    return KEY_CLASS_DAY | (time_key - KEY_CLASS_ORDERED) / KEY_TIMES_PER_DAY;
}

static inline uint64_t key_of_midnight(uint64_t day_key)
{
    return KEY_CLASS_ORDERED | (day_key - KEY_CLASS_DAY) * KEY_TIMES_PER_DAY;
}

void key_write(struct key key, uint8_t bytes[KEY_BYTES]);
struct key key_read(const uint8_t bytes[KEY_BYTES]);

static inline int key_compare(struct key a, struct key b)
{
    if (a.index != b.index)
        return a.index < b.index ? -1 : 1;
    return (a.value > b.value) - (a.value < b.value);
}

#endif
