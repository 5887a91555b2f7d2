#include "tools/condition/query.h"

#include "derive/words.h"
#include "tools/condition/comparison.h"
#include "tools/condition/conjunction.h"
#include "tools/condition/derived_test.h"
#include "tools/input/pkcs7.h"
#include "tools/input/types.h"
#include "tools/output/explain.h"
#include "tools/output/output.h"

struct query {
    bool is_any;
    struct program *program; /* for the conditions that a filter can ask; NULL without any */
    struct span filter;      /* the same, for the attribute that holds the values */
    struct derived_test **tests;
    size_t test_count;
    const struct condition *first_derived;
};

/* A derived value is tested apart from the filter, and so cannot share a list's member with it. */
static bool stands_alone(const struct condition *derived, const struct condition *conditions,
                         size_t count)
{
    for (const struct condition *other = conditions; other < conditions + count; other++)
        if (other != derived && are_about_one_member(derived, other))
            return complain("%s and %s cannot be asked of the same member of their list; give "
                            "all the bits with =",
                            quote(derived->text).text, quote(other->text).text);
    return true;
}

/* In userSMIMECertificate, one of the certificates in a value has to meet the filter. */
static struct span filter_for_attribute(const struct scope *scope, struct span filter)
{
    bool is_inside = holds_pkcs7(scope->attribute) && is_builtin_type(scope->type, "Certificate");
    struct buffer outer;
    buffer_init(&outer);
    write_item(span_of(is_inside ? PKCS7_CERTIFICATES : ""), nesting_rule(), filter, &outer);
    struct span kept = keep(scope->arena, &outer);
    buffer_free(&outer);
    return kept;
}

/* Compiles each condition on derived values by itself, and the others as one filter. */
static bool compile_all(const struct scope *scope, const struct condition *conditions, size_t count,
                        struct query *query)
{
    const struct condition **plain = must_have(arena_allocate(scope->arena, count * sizeof *plain));
    size_t plain_count = 0;
    query->tests = must_have(arena_allocate(scope->arena, count * sizeof(struct derived_test *)));
    for (const struct condition *condition = conditions; condition < conditions + count;
         condition++) {
        if (!condition->meaning.word) {
            plain[plain_count++] = condition;
            continue;
        }
        struct derived_test *test = query->is_any || stands_alone(condition, conditions, count)
                                        ? derived_test_compile(scope, condition)
                                        : NULL;
        if (!test)
            return false;
        query->first_derived = query->test_count ? query->first_derived : condition;
        query->tests[query->test_count++] = test;
    }
    if (plain_count == 0)
        return true;
    struct buffer filter;
    buffer_init(&filter);
    conjunction_write(plain, plain_count, query->is_any, &filter);
    query->program = compile_faultless(scope->type, scope->library, contents_of(&filter));
    query->filter = filter_for_attribute(scope, contents_of(&filter));
    buffer_free(&filter);
    return query->program != NULL;
}

struct query *query_compile(const struct scope *scope, char *const *texts, size_t count,
                            bool is_any)
{
    struct query *query = must_have(arena_allocate(scope->arena, sizeof *query));
    if (count == 0)
        return query;
    struct condition *conditions =
        must_have(arena_allocate(scope->arena, count * sizeof *conditions));
    query->is_any = is_any && count > 1;
    for (size_t i = 0; i < count; i++)
        if (!condition_read(scope, span_of(texts[i]), &conditions[i]))
            return NULL;
    if (compile_all(scope, conditions, count, query))
        return query;
    query_free(query);
    return NULL;
}

void query_free(struct query *query)
{
    if (!query)
        return;
    program_free(query->program);
    for (size_t i = 0; i < query->test_count; i++)
        derived_test_free(query->tests[i]);
}

enum truth query_test(struct query *query, const struct value *value)
{
    enum truth deciding = truth_of(query->is_any);
    enum truth truth =
        query->program ? program_evaluate(query->program, value, NULL) : truth_of(!query->is_any);
    for (size_t i = 0; truth != deciding && i < query->test_count; i++)
        if (derived_test_holds(query->tests[i], value) == query->is_any)
            truth = deciding;
    return truth;
}

void query_explain(size_t depth, struct query *query, const struct value *value)
{
    if (query->program)
        explain_program(depth, query->program, value);
    for (size_t i = 0; i < query->test_count; i++)
        derived_test_explain(depth, query->tests[i], value);
}

struct span query_filter(const struct query *query)
{
    return query->program && !(query->is_any && query->test_count) ? query->filter : span_of("");
}

const struct condition *query_beyond_filter(const struct query *query)
{
    return query->first_derived;
}
