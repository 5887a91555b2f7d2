#include "tools/condition/comparison.h"

#include "gser/writer.h"
#include "tools/output/output.h"

void write_item(struct span reference, const struct rule *rule, struct span value,
                struct buffer *filter)
{
    if (reference.length == 0 && rule->test == TEST_FILTER) {
        buffer_append(filter, value);
        return;
    }
    buffer_text(filter, "item:{ ");
    if (reference.length) {
        buffer_text(filter, "component ");
        gser_write_string(reference, filter);
        buffer_text(filter, ", ");
    }
    buffer_text(filter, "rule ");
    buffer_text(filter, rule->name);
    buffer_text(filter, ", value ");
    buffer_append(filter, value);
    buffer_text(filter, " }");
}

/* Appends `before`, then a test of the component itself. */
static void write_test(const char *before, const struct rule *rule, struct span value,
                       struct buffer *filter)
{
    buffer_text(filter, before);
    write_item(span_of(""), rule, value, filter);
}

const struct rule *comparison_write(const struct comparison *comparison, struct buffer *value)
{
    const struct rule *less = comparison->less;
    unsigned accepts = comparison->accepts;
    bool is_span = comparison->end.length != 0;
    if (accepts == ACCEPTS_LESS || (accepts == ACCEPTS_EQUAL && !is_span)) {
        buffer_append(value, comparison->value);
        return accepts == ACCEPTS_LESS ? less : comparison->equal;
    }
    if (accepts == (ACCEPTS_LESS | ACCEPTS_EQUAL) && is_span) {
        buffer_append(value, comparison->end);
        return less;
    }
    if (accepts == (ACCEPTS_GREATER | ACCEPTS_EQUAL)) {
        write_test("not:", less, comparison->value, value);
    } else if (accepts == ACCEPTS_GREATER && is_span) {
        write_test("not:", less, comparison->end, value);
    } else if (accepts == ACCEPTS_EQUAL) {
        write_test("and:{ not:", less, comparison->value, value);
        write_test(", ", less, comparison->end, value);
        buffer_text(value, " }");
    } else {
        bool is_greater = accepts == ACCEPTS_GREATER;
        write_test(is_greater ? "and:{ not:" : "or:{ ", less, comparison->value, value);
        write_test(is_greater ? ", not:" : ", ", comparison->equal, comparison->value, value);
        buffer_text(value, " }");
    }
    return nesting_rule();
}

struct program *compile_faultless(const struct asn1_type *type, const struct asn1_library *library,
                                  struct span filter)
{
    struct error error;
    struct program *program = program_compile(type, library, filter, &error);
    const struct error *fault = program ? program_mistake(program) : &error;
    if (!fault)
        return program;
    report_in_text("filter", filter, fault);
    program_free(program);
    return NULL;
}
