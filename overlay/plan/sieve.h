/* The entries that a plan lets through, as a bit for each ID. Where they are too many for mdb's
 * lists, mdb passes by every entry, and a sieve spares testing those that cannot match. */
#ifndef GSER_OVERLAY_PLAN_SIEVE_H
#define GSER_OVERLAY_PLAN_SIEVE_H

#include "overlay/plan/snapshot.h"

/* All zero, it lets every entry through. */
struct sieve {
    uint8_t *bits;
    size_t size; /* in bytes */
};

struct sieve sieve_make(const struct plan *plan, struct snapshot *snapshot);
void sieve_free(struct sieve *sieve);

static inline bool sieve_passes(const struct sieve *sieve, ID entry)
{
    return entry / 8 >= sieve->size || (sieve->bits[entry / 8] >> entry % 8 & 1);
}

#endif
