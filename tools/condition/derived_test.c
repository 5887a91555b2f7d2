#include "tools/condition/derived_test.h"

#include "tools/condition/cell.h"
#include "tools/condition/comparison.h"
#include "tools/condition/locator.h"
#include "tools/input/file.h"
#include "tools/output/explain.h"
#include "tools/output/output.h"

struct derived_test {
    const struct condition *condition;
    struct locator locator;
    struct derived_clause {
        struct program *program;
        bool is_met; /* by the component at hand */
    } * clauses;
    size_t count;
    bool has_match;
    size_t depth, shown_count; /* while explaining */
};

struct derived_test *derived_test_compile(const struct scope *scope,
                                          const struct condition *condition)
{
    struct derived_test *test = must_have(arena_allocate(scope->arena, sizeof *test));
    bool is_compiled = locator_init(&test->locator, scope, &condition->meaning);
    struct buffer filter;
    buffer_init(&filter);
    test->condition = condition;
    for (const struct clause *clause = condition->clauses; is_compiled && clause;
         clause = clause->next, filter.length = 0) {
        write_item(span_of(""), clause->rule, clause->value, &filter);
        struct program *program =
            compile_faultless(clause->path.type, scope->library, contents_of(&filter));
        test->clauses = must_have(
            arena_grow_array(scope->arena, test->clauses, test->count, sizeof *test->clauses));
        test->clauses[test->count++].program = program;
        is_compiled = program != NULL;
    }
    buffer_free(&filter);
    if (!is_compiled)
        derived_test_free(test);
    return is_compiled ? test : NULL;
}

void derived_test_free(struct derived_test *test)
{
    locator_free(&test->locator);
    for (size_t i = 0; i < test->count; i++)
        program_free(test->clauses[i].program);
}

static void test_derived(const struct value *derived, void *context)
{
    struct derived_test *test = context;
    for (struct derived_clause *clause = test->clauses; clause < test->clauses + test->count;
         clause++)
        clause->is_met |= program_evaluate(clause->program, derived, NULL) == TRUTH_TRUE;
}

/* Where all clauses are needed, as for several bits, one component has to meet them. */
static void test_component(const struct value *component, void *context)
{
    struct derived_test *test = context;
    size_t met = 0;
    locator_derive(&test->locator, component, test_derived, test);
    for (size_t i = 0; i < test->count; i++) {
        met += test->clauses[i].is_met;
        test->clauses[i].is_met = false;
    }
    test->has_match |= test->condition->needs_all ? met == test->count : met > 0;
}

bool derived_test_holds(struct derived_test *test, const struct value *value)
{
    test->has_match = false;
    locator_visit(&test->locator, value, test_component, test);
    return test->has_match != test->condition->is_negated;
}

static void show_cell(const struct cell *cell, void *context)
{
    struct derived_test *test = context;
    test->shown_count++;
    explain_reason(test->depth, "found ", cell->text);
}

static void show_derived(const struct value *derived, void *test)
{
    cells_of(derived, &(struct cell_sink){.visit = show_cell, .context = test});
}

static void show_component(const struct value *component, void *context)
{
    struct derived_test *test = context;
    locator_derive(&test->locator, component, show_derived, test);
}

void derived_test_explain(size_t depth, struct derived_test *test, const struct value *value)
{
    explain_line(depth, truth_of(derived_test_holds(test, value)), trimmed(test->condition->text));
    test->depth = depth + 1;
    test->shown_count = 0;
    locator_visit(&test->locator, value, show_component, test);
    if (test->shown_count == 0)
        explain_reason(test->depth, "found none", span_of(""));
}
