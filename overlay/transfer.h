/* `attribute;transfer-gser` in a list of attributes: the values as GSER. */
#ifndef GSER_OVERLAY_TRANSFER_H
#define GSER_OVERLAY_TRANSFER_H

#include "slapd/slapd.h"

#include <stdbool.h>

void transfer_init(void);
/* Adds the attributes that were asked for in GSER to the entry being sent. */
void transfer_add_requested(Operation *op, SlapReply *rs);

extern AttributeType transfer_type;

/* Is this one of those? Access to its values was checked on their source. */
static inline bool is_transfer_attribute(const AttributeDescription *attribute)
{
    return attribute->ad_type == &transfer_type;
}

#endif
