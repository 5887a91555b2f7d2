/* Adds operational attributes to the entries that describe a database and its overlays. */
#ifndef GSER_SLAPD_STATUS_ENTRIES_H
#define GSER_SLAPD_STATUS_ENTRIES_H

#include "slapd/slapd.h"

#include <stdbool.h>

/* These are called as an entry is sent. */
struct status_hooks {
    void (*for_monitor)(Operation *op, SlapReply *rs);
    /* For an overlay's entry in cn=config. */
    void (*for_overlay)(Operation *op, SlapReply *rs, const BackendInfo *overlay);
};

void status_entries_hook(struct status_hooks hooks);
/* Is this the database's entry under cn=Monitor? */
bool is_monitor_entry_of(const Entry *entry, const BackendDB *be);

#endif
