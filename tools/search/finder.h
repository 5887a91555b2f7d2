/* Finds the values in a directory that meet conditions. The server narrows the entries if it can,
 * and every value is tested here, so the answer is the same with or without the module. */
#ifndef GSER_TOOLS_SEARCH_FINDER_H
#define GSER_TOOLS_SEARCH_FINDER_H

#include "lib/derive/words.h"
#include "tools/condition/query.h"
#include "tools/directory/paging.h"
#include "tools/directory/subschema.h"

enum {
    OPTION_ENTRY_FILTER = FIRST_OWN_OPTION,
    OPTION_COLUMNS,
    FIRST_SEARCH_OPTION
};

#define FINDER_LETTERS CONNECTION_LETTERS "s:z:"
#define FINDER_OPTIONS (OPTION_TYPE | OPTION_ASN1 | OPTION_ATTRIBUTE | OPTION_ANY)
#define FINDER_HELP                                                                                \
    "  --attribute NAME  where the values are; by default userCertificate\n"                       \
    "  --any             one condition is enough; gser filter --help has their form\n"             \
    "  --filter FILTER   only in the entries that this LDAP filter finds\n"                        \
    "  --columns LIST    short names, and attributes of the entry: expires,subject,mail\n"         \
    "  -b BASE           where to search; also -s base|one|sub|children, -z MOST-ENTRIES\n"

struct finder {
    struct connection connection;
    struct subschema schema;
    struct scope scope; /* of the values */
    const char *attribute;
    struct texts other_attributes; /* to fetch too */
    bool sees_nothing;             /* afterwards: no entry has a value, matching or not */

    struct invocation *invocation;
    struct syntax syntax; /* has no type for PKCS #7, or if only --type tells it */
    struct texts names;   /* of the attribute, if others are fetched too */
    struct query *query;
    struct paged_search search;
    const char *entry_filter;
};

typedef void found_visitor(const struct found_entry *entry, const struct value *value,
                           void *context);

/* Reads the options and conditions, and connects. Close the finder whatever the result. */
enum status finder_open(struct finder *finder, struct invocation *invocation);
/* Visits the values that meet the conditions, and `also` unless it is NULL. False unless the
 * answer was whole. */
bool finder_run(struct finder *finder, struct query *also, found_visitor *visit, void *context);
/* Visits all of an entry's values. */
void finder_each_value(const struct finder *finder, const struct found_entry *entry,
                       found_visitor *visit, void *context);
/* The top of the tree that the search lies in. */
const char *finder_naming_context(struct finder *finder);
void finder_close(struct finder *finder);

/* Is the value one of an attribute with any of these names? */
bool found_value_is_of(const struct found_value *value, struct texts names);
/* Active Directory fills an attribute that must be there with one byte. */
static inline bool is_placeholder(struct span ber)
{
    return ber.length <= 1;
}

#endif
