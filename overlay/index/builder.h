/* Brings the keys on disk into line with the configuration: building, rebuilding and discarding. */
#ifndef GSER_OVERLAY_INDEX_BUILDER_H
#define GSER_OVERLAY_INDEX_BUILDER_H

#include "overlay/database.h"

/* Call when a database opens and after each change of configuration or schema. It finds out
 * whether anything was written without the overlay, and sets the work going. */
void builder_review(struct database *database);
/* Has a background task see to any database that needs it. Safe on any thread. */
void builder_wake(void);
/* For slapindex: builds every index anew, now. */
bool builder_rebuild(struct database *database);
/* Call before a database closes. */
void builder_close(struct database *database);

#endif
