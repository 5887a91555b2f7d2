/* Aliases in the matched-values control. */
#ifndef GSER_OVERLAY_ALIAS_MATCHED_H
#define GSER_OVERLAY_ALIAS_MATCHED_H

#include "overlay/database.h"

/* Makes each item on an alias pick the source values that it is TRUE for. */
void matched_alias_prepare(Operation *op, const struct database *database);
/* For an alias that was computed from matched values alone: lets its values be sent, unless the
 * control names it, and so picks among them. */
void matched_alias_let_through(Operation *op, AttributeDescription *alias);

#endif
