/* Adds items of the module's own to an operation's matched-values control. slapd frees them. */
#ifndef GSER_SLAPD_MATCHED_VALUES_H
#define GSER_SLAPD_MATCHED_VALUES_H

#include "slapd/slapd.h"

#include <stdbool.h>

/* A flag for each of the attribute's values, to free with ch_free; NULL without the control. */
char *matched_values_of(Operation *op, const Attribute *attribute);

/* An item as a filter. It shares the item's parts. */
static inline Filter filter_of_item(const ValuesReturnFilter *item)
{
    Filter term = {.f_choice = item->vrf_choice};
    memcpy(&term.f_un, &item->vrf_un, sizeof(void *));
    return term;
}

/* Decides on the values of `attribute`, and its subtypes, for one of the client's items. */
struct value_picker {
    AttributeDescription *attribute;
    bool (*picks)(const struct value_picker *picker, struct berval *value); /* NULL picks all */
    const ValuesReturnFilter *item;
    const BackendDB *be;
};

/* Does nothing without the control, or if it has this picker already. */
void matched_values_add(Operation *op, struct value_picker picker);
bool matched_values_is_ours(const ValuesReturnFilter *item);

#endif
