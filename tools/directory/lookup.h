/* Small searches for text, such as configuration and schema, whose answers are kept whole. */
#ifndef GSER_TOOLS_DIRECTORY_LOOKUP_H
#define GSER_TOOLS_DIRECTORY_LOOKUP_H

#include "tools/directory/connection.h"

struct texts {
    const char **items;
    size_t count;
};

/* The text itself is not copied. */
void texts_add(struct arena *arena, struct texts *texts, const char *text);

struct kept_entry {
    const char *dn;
    struct texts attributes, values; /* side by side */
    struct kept_entry *next;
};

struct lookup {
    const char *base;
    int scope;
    const char *filter;     /* NULL for any entry */
    const char *attributes; /* with commas between them */
    int size_limit;
};

/* Returns LDAP's result code, and reports nothing. The entries last as long as the connection. */
int lookup_run(struct connection *connection, struct lookup lookup, struct kept_entry **entries);
/* An attribute's values; none if `entry` is NULL. */
struct texts kept_values(struct connection *connection, const struct kept_entry *entry,
                         const char *attribute);
/* The same for the entry with this DN; none if it cannot be read. */
struct texts lookup_values(struct connection *connection, const char *dn, const char *attribute);

/* Text that lasts as long as the connection. */
__attribute__((format(printf, 2, 3))) const char *kept_format(struct connection *connection,
                                                              const char *format, ...);
/* Is the first DN the second, or beneath it? Letter case is ignored in ASCII. */
bool dn_is_within(const char *dn, const char *suffix);

#endif
