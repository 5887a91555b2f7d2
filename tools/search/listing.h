/* What is printed of the values found: their columns, in order or counted. */
#ifndef GSER_TOOLS_SEARCH_LISTING_H
#define GSER_TOOLS_SEARCH_LISTING_H

#include "tools/output/tally.h"
#include "tools/search/field.h"

struct listing_options {
    enum row_format format;
    const char *columns, *sort, *count_by; /* each may be NULL */
    const char *reserved;                  /* as in struct rows; may be NULL */
};

struct listing {
    struct listing_options options;
    struct arena *arena;
    struct fields columns, keys; /* `keys` are to sort or count by */
    size_t count;                /* of rows so far */
    bool has_begun;
    struct rows rows;
    struct buffer row, key;
    struct held_row *held; /* until they are sorted */
    struct tally tally;
};

/* Reports any mistake. Close the listing whatever the result. */
bool listing_open(struct listing *listing, struct finder *finder, struct listing_options options);
/* A found_visitor. Unless rows are sorted or counted, they are printed as they come. */
void listing_add(const struct found_entry *entry, const struct value *value, void *listing);
/* Prints what remains. */
void listing_finish(struct listing *listing);
void listing_close(struct listing *listing);

#endif
