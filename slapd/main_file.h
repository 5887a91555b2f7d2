/* slapd converts schema written in slapd.conf itself, and not in an included file, to attributes
 * of the entry cn=config. It reads that entry before it loads modules, so a definition that needs
 * this module would stop it from starting. Such schema is given an entry under cn=schema. */
#ifndef GSER_SLAPD_MAIN_FILE_H
#define GSER_SLAPD_MAIN_FILE_H

#include "slapd/slapd.h"

#include <stdbool.h>

/* Does either definition need the module? Each may be NULL. */
typedef bool schema_test(const Syntax *syntax, const AttributeType *type);

/* Call after the other hooks on schema directives are in place. */
bool main_file_start(schema_test *is_dependent);

#endif
