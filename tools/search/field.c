#include "tools/search/field.h"

#include "base/prepare.h"
#include "catalog/attributes.h"
#include "tools/condition/nickname.h"
#include "tools/input/file.h"
#include "tools/output/output.h"

#define ENTRY_PREFIX "entry."

/* Is this a component of the value itself, or of its signed part? */
static bool is_near_top(const struct asn1_type *type, struct span name)
{
    size_t index;
    for (int depth = 0; depth < 2 && asn1_is_record(type) && type->body->field_count; depth++) {
        if (asn1_find_field(type->body, name, &index))
            return true;
        type = type->body->fields[0].type;
    }
    return false;
}

/* `mail` and `cn` also stand deep in a certificate's names, but people mean the entry's. */
static bool is_within_value(const struct scope *scope, struct span name)
{
    if (is_nickname(scope, name) || is_near_top(scope->type, name))
        return true;
    return !naming_attribute_named(name) && column_exists(scope, name);
}

static bool choose_attribute(struct field *field, struct finder *finder, const char *attribute)
{
    if (is_attribute_description(span_of(attribute)) && !strchr(attribute, ';'))
        field->names = subschema_names(&finder->schema, attribute);
    if (field->names.count)
        texts_add(finder->scope.arena, &finder->other_attributes, attribute);
    return field->names.count > 0;
}

static bool resolve(struct field *field, struct finder *finder)
{
    struct span name = span_of(field->name);
    if (span_is_ignoring_case(name, "dn"))
        return true;
    if (span_starts_with(name, span_of(ENTRY_PREFIX)))
        return choose_attribute(field, finder, field->name + strlen(ENTRY_PREFIX)) ||
               complain("%s: the server has no such attribute", quote(name).text);
    if (!is_within_value(&finder->scope, name) && choose_attribute(field, finder, field->name))
        return true;
    field->column = column_compile(&finder->scope, name, field->has_keys);
    return field->column != NULL;
}

static bool is_listed(const struct fields *fields, struct span name)
{
    for (size_t i = 0; i < fields->count; i++)
        if (span_is_ignoring_case(name, fields->items[i].name))
            return true;
    return false;
}

bool fields_add(struct fields *fields, struct finder *finder, const char *list, bool has_keys)
{
    for (char *rest = connection_keep(&finder->connection, span_of(list)); rest;) {
        struct span name = trimmed(span_of(strsep(&rest, ",")));
        struct field field = {.has_keys = has_keys,
                              .is_descending = has_keys && span_byte(name, 0) == '-'};
        name = span_from(name, field.is_descending);
        if (!name.length)
            return complain("%s: expected names with commas between them",
                            quote(span_of(list)).text);
        if (is_listed(fields, name))
            continue;
        field.name = connection_keep(&finder->connection, name);
        if (!resolve(&field, finder))
            return false;
        fields->items = must_have(
            arena_grow_array(finder->scope.arena, fields->items, fields->count, sizeof field));
        fields->items[fields->count++] = field;
    }
    return true;
}

void fields_free(struct fields *fields)
{
    for (size_t i = 0; i < fields->count; i++)
        if (fields->items[i].column)
            column_free(fields->items[i].column);
}

/* Numbers come first, by size, and then text whatever its letter case. */
static void append_text_key(struct span text, struct buffer *key)
{
    size_t digits = 0;
    while (is_digit(span_byte(text, digits)))
        digits++;
    buffer_byte(key, digits == text.length && digits < UINT8_MAX ? digits : UINT8_MAX);
    if (!prepare_string(text, PREPARE_CASE_IGNORE, ROLE_WHOLE, key))
        buffer_append(key, text);
}

static void visit_text(const struct field *field, struct span text, cell_visitor *visit,
                       void *context)
{
    struct buffer key;
    buffer_init(&key);
    if (field->has_keys)
        append_text_key(text, &key);
    visit(&(struct cell){text, contents_of(&key)}, context);
    buffer_free(&key);
}

void field_visit(const struct field *field, const struct found_entry *entry,
                 const struct value *value, cell_visitor *visit, void *context)
{
    if (field->column)
        column_visit(field->column, value, visit, context);
    else if (!field->names.count)
        visit_text(field, entry->dn, visit, context);
    for (size_t i = 0; field->names.count && i < entry->count; i++)
        if (found_value_is_of(&entry->values[i], field->names))
            visit_text(field, entry->values[i].bytes, visit, context);
}
