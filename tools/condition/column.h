/* A short name as a column of a table: what it stands for in a value, as text. */
#ifndef GSER_TOOLS_CONDITION_COLUMN_H
#define GSER_TOOLS_CONDITION_COLUMN_H

#include "tools/condition/cell.h"
#include "tools/condition/short_name.h"

struct column;

/* Reports a name that fits nothing, or several things, and then returns NULL. The scope's arena
 * must outlive the column. Cells have keys only if `has_keys`. */
struct column *column_compile(const struct scope *scope, struct span name, bool has_keys);
/* Does the name fit anything? Says nothing. */
bool column_exists(const struct scope *scope, struct span name);
void column_free(struct column *column);

enum cell_kind column_kind(const struct column *column);
/* Can one value have several cells? */
bool column_is_list(const struct column *column);

/* Visits each of a value's cells, of which there may be none. A malformed one is left out. */
void column_visit(struct column *column, const struct value *value, cell_visitor *visit,
                  void *context);

#endif
