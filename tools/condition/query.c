#include "tools/condition/query.h"

#include "match/program.h"
#include "tools/condition/conjunction.h"
#include "tools/output/output.h"

struct query {
    struct program *program; /* NULL without conditions */
};

/* slapd answers a faulty filter with no entries and no message, so the fault is told here. */
static struct program *compile_filter(const struct scope *scope, struct span filter)
{
    struct error error;
    struct program *program = program_compile(scope->type, scope->library, filter, &error);
    const struct error *fault = program ? program_mistake(program) : &error;
    if (!fault)
        return program;
    report_in_text("filter", filter, fault);
    program_free(program);
    return NULL;
}

struct query *query_compile(const struct scope *scope, char *const *texts, size_t count,
                            bool is_any)
{
    struct query *query = must_have(arena_allocate(scope->arena, sizeof *query));
    struct buffer filter;
    buffer_init(&filter);
    if (count && conjunction_write(scope, texts, count, is_any, &filter))
        query->program = compile_filter(scope, contents_of(&filter));
    buffer_free(&filter);
    return count == 0 || query->program ? query : NULL;
}

void query_free(struct query *query)
{
    if (query)
        program_free(query->program);
}

enum truth query_test(struct query *query, const struct value *value)
{
    return query->program ? program_evaluate(query->program, value, NULL) : TRUTH_TRUE;
}

struct span query_filter(const struct query *query)
{
    return query->program ? query->program->text : span_of("");
}
