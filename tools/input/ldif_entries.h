/* Turns the records of LDIF into entries and their values. */
#ifndef GSER_TOOLS_INPUT_LDIF_ENTRIES_H
#define GSER_TOOLS_INPUT_LDIF_ENTRIES_H

#include "tools/input/source.h"

/* Visits the entries one by one, so that a large export needs little more memory than its text. */
void ldif_entries_visit(struct source *source);

#endif
