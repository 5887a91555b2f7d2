/* A scan's values come straight from the database's map, and waiting for memory would cost more
 * than matching them. This asks the processor for the next entry while the present one is tested.
 */
#ifndef GSER_MATCHING_RULES_READ_AHEAD_H
#define GSER_MATCHING_RULES_READ_AHEAD_H

#include "base/span.h"

/* Call it with each stored value in turn. It reads nothing, so a wrong guess costs only time. */
void read_ahead(struct span value);

#endif
