/* Turns a component into a value of an alias attribute. */
#ifndef GSER_OVERLAY_ALIAS_VALUE_H
#define GSER_OVERLAY_ALIAS_VALUE_H

#include "slapd/slapd.h"

#include "ber/value.h"

enum conversion {
    CONVERSION_DONE,
    CONVERSION_REFUSED,
    CONVERSION_LACKS_MEMORY
};

/* Refused if the alias's syntax cannot hold it. Free both results with ber_memfree. */
enum conversion alias_value(AttributeDescription *alias, const struct value *component,
                            struct berval *value, struct berval *normal);

#endif
