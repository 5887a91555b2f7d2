#include "tools/condition/column.h"

#include "tools/condition/locator.h"
#include "tools/output/output.h"

struct column {
    struct locator locator;
    enum cell_kind kind;
    bool is_list;
    struct cell_sink sink;
};

struct column *column_compile(const struct scope *scope, struct span name, bool has_keys)
{
    struct column *column = must_have(arena_allocate(scope->arena, sizeof *column));
    struct meaning meaning;
    if (!meaning_of(scope, name, USE_WHOLE, &meaning))
        return NULL;
    for (size_t i = 0; !meaning.word && i < meaning.count; i++)
        path_descend(&meaning.paths[i], false);
    const struct path *path = meaning.paths;
    column->kind =
        cell_kind_of(meaning.word ? asn1_universal_type(meaning.word->gives) : path->type);
    column->is_list = meaning.count > 1 || path_repeats(path) || asn1_has_named_bits(path->type);
    column->sink = (struct cell_sink){.has_keys = has_keys, .is_address = path_is_address(path)};
    if (locator_init(&column->locator, scope, &meaning))
        return column;
    column_free(column);
    return NULL;
}

bool column_exists(const struct scope *scope, struct span name)
{
    return is_nickname(scope, name) || short_name_exists(scope, name);
}

void column_free(struct column *column)
{
    if (column)
        locator_free(&column->locator);
}

enum cell_kind column_kind(const struct column *column)
{
    return column->kind;
}

bool column_is_list(const struct column *column)
{
    return column->is_list;
}

static void visit_derived(const struct value *derived, void *sink)
{
    cells_of(derived, sink);
}

static void visit_component(const struct value *component, void *context)
{
    struct column *column = context;
    locator_derive(&column->locator, component, visit_derived, &column->sink);
}

void column_visit(struct column *column, const struct value *value, cell_visitor *visit,
                  void *context)
{
    column->sink.visit = visit;
    column->sink.context = context;
    locator_visit(&column->locator, value, visit_component, column);
}
