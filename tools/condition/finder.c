#include "tools/condition/finder.h"

#include "tools/output/output.h"

bool finder_init(struct finder *finder, const struct scope *scope, const struct meaning *meaning)
{
    struct buffer reference;
    struct error error;
    bool is_compiled = true;
    *finder = (struct finder){.derivation = {{meaning->word}, meaning->word != NULL}};
    buffer_init(&reference);
    for (; is_compiled && finder->count < meaning->count; finder->count++) {
        const struct path *path = &meaning->paths[finder->count];
        reference.length = 0;
        path_write(path, 0, path->count, &reference);
        finder->paths[finder->count] = program_compile_path(
            scope->type, scope->library, contents_of(&reference), &rule_for_any_value, &error);
        is_compiled = finder->paths[finder->count] != NULL;
    }
    if (!is_compiled)
        report_in_text("reference", contents_of(&reference), &error);
    buffer_free(&reference);
    return is_compiled;
}

void finder_free(struct finder *finder)
{
    for (size_t i = 0; i < finder->count; i++)
        program_free(finder->paths[i]);
}

void finder_visit(struct finder *finder, const struct value *value, component_visitor *visit,
                  void *context)
{
    for (size_t i = 0; i < finder->count; i++)
        must_succeed(program_visit(finder->paths[i], value, visit, context));
}

void finder_derive(const struct finder *finder, const struct value *component,
                   component_visitor *visit, void *context)
{
    must_succeed(derivation_visit(&finder->derivation, component, visit, context));
}
