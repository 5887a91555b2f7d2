/* What a column shows: the entry's DN, one of its attributes, or something within the value. */
#ifndef GSER_TOOLS_SEARCH_FIELD_H
#define GSER_TOOLS_SEARCH_FIELD_H

#include "tools/condition/column.h"
#include "tools/search/finder.h"

struct field {
    const char *name;
    struct column *column; /* NULL for the entry's own */
    struct texts names;    /* of the attribute; none for the DN */
    bool has_keys, is_descending;
};

struct fields {
    struct field *items;
    size_t count;
};

/* Adds those of a list with commas that are not there yet, and has the finder fetch what they need.
 * With `has_keys`, a name may begin with a minus sign. Reports any mistake. */
bool fields_add(struct fields *fields, struct finder *finder, const char *list, bool has_keys);
void fields_free(struct fields *fields);

void field_visit(const struct field *field, const struct found_entry *entry,
                 const struct value *value, cell_visitor *visit, void *context);

static inline bool field_is_of_kind(const struct field *field, enum cell_kind kind)
{
    return field->column && column_kind(field->column) == kind;
}

#endif
