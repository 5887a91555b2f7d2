/* A component as people read it, and as a condition takes it. */
#ifndef GSER_TOOLS_CONDITION_CELL_H
#define GSER_TOOLS_CONDITION_CELL_H

#include "ber/value.h"

enum cell_kind {
    CELL_TEXT,
    CELL_NUMBER,  /* decimal, of any size and sign */
    CELL_BOOLEAN, /* true or false */
    CELL_TIME,    /* 2027-01-31T12:00:00Z */
};

/* It lasts only as long as the visit. */
struct cell {
    struct span text; /* a stranger's: it may hold any byte */
    struct span key;  /* equal for equal values, and under span_compare in their order */
};

typedef void cell_visitor(const struct cell *cell, void *context);

/* Where cells go, and how they are written. */
struct cell_sink {
    cell_visitor *visit;
    void *context;
    bool has_keys;
    bool is_address; /* bytes are an IP address */
};

enum cell_kind cell_kind_of(const struct asn1_type *type);
/* Gives one cell, or one for each named bit that is set; none for a malformed component. */
void cells_of(const struct value *component, const struct cell_sink *sink);

static inline bool asn1_has_named_bits(const struct asn1_type *type)
{
    return type->kind == ASN1_BIT_STRING && type->number_count;
}

#endif
