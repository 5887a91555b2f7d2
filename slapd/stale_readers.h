/* Each of slapd's threads keeps a read transaction on each mdb database. When mdb reopens one, as
 * for a new olcDbMaxSize, it leaves them pointing into the closed environment (before 2.7), or ends
 * them only once that is freed (2.7.0). Searches then fail, or slapd crashes. */
#ifndef GSER_SLAPD_STALE_READERS_H
#define GSER_SLAPD_STALE_READERS_H

#include "slapd/slapd.h"

/* Makes mdb end those transactions before it closes a database. Call it once. */
void stale_readers_prevent(BackendInfo *backend);

#endif
