/* A search of any size: asked for in pages (RFC 2696), and held one entry at a time. */
#ifndef GSER_TOOLS_DIRECTORY_PAGING_H
#define GSER_TOOLS_DIRECTORY_PAGING_H

#include "tools/directory/connection.h"

struct found_value {
    struct span attribute; /* with its options */
    struct span bytes;
};

struct found_entry {
    struct span dn;
    const struct found_value *values;
    size_t count;
};

struct paged_search {
    const char *base, *filter;
    int scope;
    int size_limit; /* 0 for none, -1 for that of ldap.conf */
    const char *const *attributes;
    /* The entry lasts only for the call. False ends the search. */
    bool (*visit)(const struct found_entry *entry, void *context);
    void *context;
    size_t entry_count; /* so far */
};

/* False unless the answer was whole; every reason is reported. */
bool paged_search_run(struct connection *connection, struct paged_search *search);

static inline struct span span_of_found(struct berval value)
{
    return span_at(value.bv_val, value.bv_len);
}

#endif
