/* Lets an index on octets or a number serve an alias that shows them in hex. */
#ifndef GSER_OVERLAY_ALIAS_HEX_LOOKUP_H
#define GSER_OVERLAY_ALIAS_HEX_LOOKUP_H

#include "overlay/database.h"

/* If the index has a key for whatever this equality assertion on the alias can be TRUE for, gives
 * the value to look up. That points into the empty `scratch`. */
bool hex_lookup_value(const struct component_index *index, const struct alias *alias,
                      const struct berval *assertion, struct buffer *scratch, struct value *value);

#endif
