#include "overlay/index/key.h"

#include "ber/integer.h"

uint64_t stable_hash(struct span bytes, uint64_t seed)
{
    uint64_t hash = seed ^ 0xCBF29CE484222325U;
    for (size_t i = 0; i < bytes.length; i++)
        hash = (hash ^ bytes.data[i]) * 0x100000001B3U;
    return hash ^ hash >> 32;
}

uint64_t key_hashed(struct span rule_key)
{
    return KEY_CLASS_HASHED | (stable_hash(rule_key, 0) & (KEY_CLASS_HASHED - 1));
}

uint64_t key_of_time(struct span rule_key)
{
    uint64_t number = 0;
    for (size_t i = 0; i < sizeof "YYYYMMDDhhmmss" - 1 && i < rule_key.length; i++)
        number = number * 10 + (uint64_t)(rule_key.data[i] - '0');
    return KEY_CLASS_ORDERED | number;
}

/* The length, then the first six octets. A negative number mirrors its complement. */
uint64_t key_of_integer(struct span octets)
{
    enum {
        KEPT_OCTETS = 6,
        LONGEST = 0x1FFF
    };
    const uint64_t middle = KEY_CLASS_ORDERED | KEY_CLASS_HASHED >> 1;
    octets = integer_trim(octets);
    uint8_t mask = span_byte(octets, 0) >= 0x80 ? 0xFF : 0;
    uint64_t size = octets.length < LONGEST ? octets.length : LONGEST;
    for (size_t i = 0; i < KEPT_OCTETS; i++)
        size =
            size << 8 | (i < octets.length && octets.length < LONGEST ? octets.data[i] ^ mask : 0);
    return mask ? middle - 1 - size : middle + size;
}

void key_write(struct key key, uint8_t bytes[KEY_BYTES])
{
    for (int i = 0; i < 8; i++) {
        bytes[i] = (uint8_t)(key.index >> (56 - 8 * i));
        bytes[8 + i] = (uint8_t)(key.value >> (56 - 8 * i));
    }
}

struct key key_read(const uint8_t bytes[KEY_BYTES])
{
    struct key key = {0, 0};
    for (int i = 0; i < 8; i++)
        key = (struct key){key.index << 8 | bytes[i], key.value << 8 | bytes[8 + i]};
    return key;
}
