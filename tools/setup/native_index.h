/* mdb's own indexes, the values of olcDbIndex. */
#ifndef GSER_TOOLS_SETUP_NATIVE_INDEX_H
#define GSER_TOOLS_SETUP_NATIVE_INDEX_H

#include "tools/setup/changes.h"

/* These change nothing if the database is so already. */
bool native_index_add_equality(struct setup *setup, const char *attribute);
bool native_index_remove(struct setup *setup, const char *attribute);

#endif
