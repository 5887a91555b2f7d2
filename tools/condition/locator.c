#include "tools/condition/locator.h"

#include "tools/output/output.h"

bool locator_init(struct locator *locator, const struct scope *scope, const struct meaning *meaning)
{
    struct buffer reference;
    struct error error;
    bool is_compiled = true;
    *locator = (struct locator){.derivation = {{meaning->word}, meaning->word != NULL}};
    buffer_init(&reference);
    for (; is_compiled && locator->count < meaning->count; locator->count++) {
        const struct path *path = &meaning->paths[locator->count];
        reference.length = 0;
        path_write(path, 0, path->count, &reference);
        locator->paths[locator->count] = program_compile_path(
            scope->type, scope->library, contents_of(&reference), &rule_for_any_value, &error);
        is_compiled = locator->paths[locator->count] != NULL;
    }
    if (!is_compiled)
        report_in_text("reference", contents_of(&reference), &error);
    buffer_free(&reference);
    return is_compiled;
}

void locator_free(struct locator *locator)
{
    for (size_t i = 0; i < locator->count; i++)
        program_free(locator->paths[i]);
}

void locator_visit(struct locator *locator, const struct value *value, component_visitor *visit,
                   void *context)
{
    for (size_t i = 0; i < locator->count; i++)
        must_succeed(program_visit(locator->paths[i], value, visit, context));
}

void locator_derive(const struct locator *locator, const struct value *component,
                    component_visitor *visit, void *context)
{
    must_succeed(derivation_visit(&locator->derivation, component, visit, context));
}
