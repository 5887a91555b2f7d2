/* Times as people write them: ISO 8601, GeneralizedTime, or `now` give or take some days. */
#ifndef GSER_TOOLS_CONDITION_SHORT_TIME_H
#define GSER_TOOLS_CONDITION_SHORT_TIME_H

#include "base/buffer.h"
#include "base/error.h"

/* Appends the GSER of a GeneralizedTime to `start`. A time without a zone is in UTC. A date alone
 * is a whole day, and then `end` gets the start of the next. */
bool short_time_read(struct span text, struct buffer *start, struct buffer *end,
                     struct error *error);

#endif
