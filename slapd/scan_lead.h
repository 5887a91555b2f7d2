/* Runs ahead of a scan, so that the processor fetches the next entries while this one is tested.
 * Among the pages of indexes their addresses cannot be guessed, and waiting is half of a scan. */
#ifndef GSER_SLAPD_SCAN_LEAD_H
#define GSER_SLAPD_SCAN_LEAD_H

#include "slapd/slapd.h"

#include "base/span.h"

enum {
    SCAN_LEAD_ENTRIES = 64
};

/* Begins as zeros. mdb renews its transaction as it goes, so this keeps no cursor, and never reads
 * what the addresses point to. */
struct scan_lead {
    ID last;
    unsigned close_steps, next, count;
    struct coming_entry {
        ID id;
        struct span bytes;
    } coming[SCAN_LEAD_ENTRIES];
};

/* Call it with each entry that a search tests. It acts only while they follow each other. */
void scan_lead_step(struct scan_lead *lead, const Operation *op, ID id);

#endif
