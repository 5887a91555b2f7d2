/* gser-unique: no two entries of a database may share a value of an alias. */
#ifndef GSER_OVERLAY_UNIQUE_H
#define GSER_OVERLAY_UNIQUE_H

#include "base/error.h"
#include "overlay/database.h"

bool unique_read(const ConfigArgs *c, const struct database *database, struct attribute_line *line,
                 struct error *error);
/* Once a database's lines are all read. False if one of them names no alias. */
bool unique_names_aliases(const struct database *database, struct error *error);
/* Once its indexes are known too: logs what a new line finds. */
void unique_review(const struct database *database);

/* Inside the write's transaction, on the entry that is added, or with `changes` on the entry as it
 * is before them. Gives an LDAP result code, and with a refusal its text. */
int unique_check(struct database *database, Operation *op, Entry *entry, Modifications *changes,
                 struct error *error);

#endif
