/* What the overlay knows of each database that it is configured on.
 * The lists change only while slapd starts or is paused. slapd can pause whenever a result is
 * being sent or access is checked; what is held across either is good only while
 * schema_generation stays the same. */
#ifndef GSER_OVERLAY_DATABASE_H
#define GSER_OVERLAY_DATABASE_H

#include "slapd/slapd.h"

#include <stdatomic.h>

#include "derive/word.h"
#include "match/rule.h"
#include "overlay/index/postings.h"

/* The components of an attribute's values that a reference leads to. */
struct source {
    AttributeDescription *attribute;
    char *reference;
    struct derivation derivation; /* the words after the reference */
    char *signature;              /* NULL while the reference does not suit the schema */
};

struct component_index {
    char *text; /* as configured */
    struct source source;
    const struct rule *rule;
    bool has_ranges, has_substrings;
    /* A hash of all that decides its keys, so that a change to any of it makes a new index. */
    uint64_t id;
    atomic_size_t complete_in; /* the last snapshot in which a search found it complete, or 0 */
    /* Equality rules of aliases, whose normal forms get keys too; NULL-terminated, or NULL. */
    AttributeDescription **keyed_aliases;
    struct component_index *next;
};

struct alias {
    char *text; /* as configured */
    AttributeDescription *attribute;
    struct source source;
    struct alias *next;
};

/* A gser-same-value or gser-unique line. */
struct attribute_line {
    char *text; /* as configured */
    AttributeDescription *attribute;
    bool was_searched; /* gser-unique: for the duplicates that exist already */
    struct attribute_line *next;
};

enum counter {
    COUNT_INDEXED,
    COUNT_SCANNED,
    COUNT_UNDEFINED,
    COUNTER_COUNT
};

struct database {
    BackendDB *be;
    slap_overinst *overlay;
    struct component_index *indexes;
    struct alias *aliases;
    struct attribute_line *same_values, *unique_aliases;
    bool is_open;
    /* Every write since this transaction has kept the keys; 0 if that is not known. */
    atomic_size_t trusted_since;
    atomic_ulong counters[COUNTER_COUNT];
    /* Offline tools */
    bool wants_rebuild, has_cached_dbi;
    unsigned cached_dbi;
    struct postings backlog; /* keys of entries that slapadd -q has written already */
    struct spill *spill;     /* more of them, or NULL */
    struct database *next;
};

extern struct database *databases;

/* NULL if the overlay is not on this database. */
static inline struct database *database_of(const BackendDB *be)
{
    struct database *database = databases;
    while (database && database->be->be_private != be->be_private)
        database = database->next;
    return database;
}

/* While it is disabled, the overlay only keeps its keys up to date. */
static inline struct database *active_database_of(const BackendDB *be)
{
    struct database *database = database_of(be);
    return database && !(database->overlay->on_bi.bi_flags & SLAPO_BFLAG_DISABLED) ? database
                                                                                   : NULL;
}

static inline const char *database_name(const struct database *database)
{
    return database->be->be_suffix ? database->be->be_suffix[0].bv_val : "";
}

struct database *database_add(BackendDB *be, slap_overinst *overlay);
void database_remove(struct database *database);
void component_index_free(struct component_index *index);
void alias_free(struct alias *alias);
void attribute_line_free(struct attribute_line *line);

#endif
