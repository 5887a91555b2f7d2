/* Changes to cn=config, which are either made or printed as LDIF. */
#ifndef GSER_TOOLS_SETUP_CHANGES_H
#define GSER_TOOLS_SETUP_CHANGES_H

#include "tools/directory/lookup.h"

enum change_kind {
    CHANGE_MODIFY,
    CHANGE_ADD,
    CHANGE_DELETE
};

struct change {
    enum change_kind kind;
    const char *dn;
    const char *summary;     /* in the imperative */
    const char *advice;      /* for when it fails; may be NULL */
    const char *needless_if; /* a refusal with these words is no failure; may be NULL */
    struct edit {
        bool is_removal;
        const char *attribute;
        struct texts values;
    } * edits;
    size_t edit_count;
};

struct setup {
    struct connection *connection;
    const struct kept_entry *database;
    bool is_dry_run;
    size_t change_count;
};

void change_add_value(struct setup *setup, struct change *change, const char *attribute,
                      const char *value);
void change_remove_value(struct setup *setup, struct change *change, const char *attribute,
                         const char *value);
/* Makes or prints a change, and says so. One that modifies nothing is passed over. */
bool change_make(struct setup *setup, const struct change *change);

#endif
