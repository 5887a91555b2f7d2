#include "tools/condition/column.h"

#include "match/program.h"
#include "tools/condition/nickname.h"
#include "tools/output/output.h"

struct column {
    struct program *paths[MOST_PLACES];
    size_t count;
    enum cell_kind kind;
    bool is_list;
    struct cell_sink sink;
};

/* Adds a path. A list stands for its members, and an algorithm or the like for its OID. */
static bool add_path(const struct scope *scope, struct path *path, struct column *column)
{
    struct buffer reference;
    struct error error;
    path_descend(path, false);
    for (size_t i = 0; i < path->count; i++)
        column->is_list |= path->steps[i].kind == PATH_ANY_MEMBER;
    column->is_list |= asn1_has_named_bits(path->type) || column->count;
    column->kind = cell_kind_of(path->type);
    column->sink.is_address |= path_is_address(path);
    buffer_init(&reference);
    path_write(path, 0, path->count, &reference);
    struct program *program = program_compile_path(
        scope->type, scope->library, contents_of(&reference), &rule_for_any_value, &error);
    if (!program)
        report_in_text("reference", contents_of(&reference), &error);
    column->paths[column->count++] = program;
    buffer_free(&reference);
    return program != NULL;
}

struct column *column_compile(const struct scope *scope, struct span name, bool has_keys)
{
    struct column *column = must_have(arena_allocate(scope->arena, sizeof *column));
    struct meaning meaning;
    bool is_compiled = meaning_of(scope, name, USE_WHOLE, &meaning);
    column->sink.has_keys = has_keys;
    for (size_t i = 0; is_compiled && i < meaning.count; i++)
        is_compiled = add_path(scope, &meaning.paths[i], column);
    if (!is_compiled)
        column_free(column);
    return is_compiled ? column : NULL;
}

bool column_exists(const struct scope *scope, struct span name)
{
    return is_nickname(scope, name) || short_name_exists(scope, name);
}

void column_free(struct column *column)
{
    for (size_t i = 0; column && i < column->count; i++)
        program_free(column->paths[i]);
}

enum cell_kind column_kind(const struct column *column)
{
    return column->kind;
}

bool column_is_list(const struct column *column)
{
    return column->is_list;
}

/* `sink` is the column's. */
static void visit_component(const struct value *component, void *sink)
{
    cells_of(component, sink);
}

void column_visit(struct column *column, const struct value *value, cell_visitor *visit,
                  void *context)
{
    column->sink.visit = visit;
    column->sink.context = context;
    for (size_t i = 0; i < column->count; i++)
        if (!program_visit(column->paths[i], value, visit_component, &column->sink))
            must_have(NULL);
}
