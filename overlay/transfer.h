/* `attribute;transfer-gser` in a list of attributes: the values as GSER. */
#ifndef GSER_OVERLAY_TRANSFER_H
#define GSER_OVERLAY_TRANSFER_H

#include "slapd/slapd.h"

#include <stdbool.h>

void transfer_init(void);
/* Adds the attributes that were asked for in GSER to the entry being sent. */
void transfer_add_requested(Operation *op, SlapReply *rs);

/* The type of those attributes. Access to their values is checked on their source. */
extern AttributeType transfer_type;

#endif
