/* What an indexer may count on in mdb. */
#ifndef GSER_SLAPD_SHARED_KEYS_H
#define GSER_SLAPD_SHARED_KEYS_H

#include "slapd/slapd.h"

#include <stdbool.h>

/* Does a key that two values have stay when one is deleted? mdb removes it, and indexes the other
 * values again only if it fears collisions of 32-bit hashes. */
static inline bool index_keeps_shared_keys(void)
{
    return !slap_hash64(-1);
}

#endif
