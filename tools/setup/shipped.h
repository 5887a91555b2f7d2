/* The LDIF files of schema/ that are built into the tool. */
#ifndef GSER_TOOLS_SETUP_SHIPPED_H
#define GSER_TOOLS_SETUP_SHIPPED_H

#include "tools/directory/lookup.h"

/* Where "make install" puts the module. */
extern const char shipped_module_folder[];

/* The values that an attribute has anywhere in those files. */
struct texts shipped_values(struct connection *connection, const char *attribute);

#endif
