/* Values as people write them in a condition. */
#ifndef GSER_TOOLS_CONDITION_SHORT_VALUE_H
#define GSER_TOOLS_CONDITION_SHORT_VALUE_H

#include "tools/condition/short_name.h"

/* Appends the GSER that the usual rule for the path's component takes. Not for times. */
bool short_value_read(const struct scope *scope, const struct path *path, struct span text,
                      struct buffer *gser, struct error *error);
/* The same for text that is GSER already. */
bool gser_value_read(const struct scope *scope, const struct asn1_type *type, struct span text,
                     struct buffer *gser, struct error *error);

/* Is this an IPv4 or IPv6 address? */
bool is_address(struct span text);

static inline bool is_name_or_rdn(const struct asn1_type *type)
{
    return asn1_is_name(type) || asn1_variant(type) == VARIANT_RDN;
}

enum pattern_kind {
    PATTERN_PLAIN,      /* it has no wildcard: the GSER is a string */
    PATTERN_SUBSTRINGS, /* the GSER is a SubstringAssertion */
    PATTERN_ANYTHING,   /* it has only wildcards: there is no GSER */
};

/* In a pattern, * is any text, and \* and \\ are those characters. */
enum pattern_kind short_pattern_read(struct span pattern, struct buffer *gser);

#endif
