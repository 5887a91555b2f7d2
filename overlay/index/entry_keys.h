/* The index keys of entries. */
#ifndef GSER_OVERLAY_INDEX_ENTRY_KEYS_H
#define GSER_OVERLAY_INDEX_ENTRY_KEYS_H

#include "overlay/database.h"
#include "overlay/index/postings.h"

struct component_keys {
    uint64_t equality;
    uint64_t order; /* 0 in an index without ranges */
};

/* False if the index's rule gives the value no key. */
bool keys_of_component(const struct component_index *index, const struct value *value,
                       struct component_keys *keys);

/* Adds the keys of one attribute value, less KEY_SEVERAL where only other values call for it. */
void keys_of_value(const struct component_index *index, const struct berval *stored, ID entry,
                   struct postings *postings);
/* Adds KEY_SEVERAL if the index needs it for these attributes. */
void keys_of_value_count(const struct component_index *index, Attribute *attributes, ID entry,
                         struct postings *postings);
/* Adds all that one index has for an entry with these attributes. */
void keys_of_attributes(const struct component_index *index, Attribute *attributes, ID entry,
                        struct postings *postings);
/* The same for every index. */
void keys_of_entry(const struct database *database, const Entry *entry, struct postings *postings);

#endif
