/* Between slapd's strings and lib's. */
#ifndef GSER_SLAPD_BERVAL_H
#define GSER_SLAPD_BERVAL_H

#include "slapd/slapd.h"

#include "base/span.h"

static inline struct span span_of_berval(const struct berval *value)
{
    return span_at(value->bv_val ? value->bv_val : "", value->bv_len);
}

/* A view, for slapd's functions that only read. */
static inline struct berval berval_of_span(struct span span)
{
    return (struct berval){span.length, (char *)span.data};
}

/* A copy with a NUL after it, in slapd's memory context; gives an LDAP result code. */
static inline int berval_copy(struct span span, struct berval *copy, void *context)
{
    struct berval view = berval_of_span(span.data ? span : span_of(""));
    return ber_dupbv_x(copy, &view, context) ? LDAP_SUCCESS : LDAP_OTHER;
}

#endif
