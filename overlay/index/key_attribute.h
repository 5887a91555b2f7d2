/* gserKey. Its matching rule's index callbacks are where the overlay gets to act inside mdb's
 * transactions: once a new entry has its ID, and once a search has its snapshot. */
#ifndef GSER_OVERLAY_INDEX_KEY_ATTRIBUTE_H
#define GSER_OVERLAY_INDEX_KEY_ATTRIBUTE_H

#include "slapd/slapd.h"

#include <stdbool.h>

extern AttributeDescription *key_attribute;

bool key_attribute_register(void);

/* A value of gserKey that stands for no key. When mdb asks for its keys, `run` is called. */
struct key_callback {
    AttributeAssertion term; /* for a filter; an attribute's values begin at its aa_value */
    struct berval end_of_values;
    void (*run)(struct key_callback *callback);
};

void key_callback_init(struct key_callback *callback, void (*run)(struct key_callback *callback));

#endif
