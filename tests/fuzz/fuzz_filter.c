/* Filters and the evaluator. An input is a line with a type's name, a filter, a NUL, and a value
 * in GSER or else in BER. */
#include "ber/der.h"
#include "gser/reader.h"
#include "invariants.h"
#include "match/program.h"
#include "match/signature.h"

enum {
    MOST_STEPS = 64
};

struct steps {
    struct step *list[MOST_STEPS];
    size_t count;
};

static void gather_nodes(const struct node *node, struct steps *steps);

/* Lists the steps that have a short way: tests, and loops over members. */
static void gather_steps(struct step *step, struct steps *steps)
{
    for (; step; step = step->next) {
        if ((step->kind == STEP_TEST || step->kind == STEP_ALL) && steps->count < MOST_STEPS)
            steps->list[steps->count++] = step;
        gather_nodes(step->filter, steps);
        for (const struct branch *branch = step->branches; branch; branch = branch->next)
            gather_steps(branch->steps, steps);
    }
}

static void gather_nodes(const struct node *node, struct steps *steps)
{
    for (; node; node = node->next) {
        gather_steps(node->steps, steps);
        gather_nodes(node->operands, steps);
    }
}

/* A rule's own filter for indexes must hold wherever the rule does. */
static void check_narrowing(const struct assertion *assertion, const struct value *component)
{
    BUFFER(filter);
    if (!assertion->rule->narrow(&assertion->value, &filter))
        return;
    struct program *program = program_compile(component->type, NULL, buffer_span(&filter), NULL);
    require(program && program_evaluate(program, component, NULL) == TRUTH_TRUE);
    program_free(program);
}

/* An answer must be the one that plain comparison of keys gives. */
static void compare_with_keys(const struct value *component, void *context)
{
    const struct assertion *assertion = context;
    const struct rule *rule = assertion->rule;
    enum truth truth = assertion_test(assertion, component);
    BUFFER(held);
    BUFFER(asserted);
    if (rule->narrow && truth == TRUTH_TRUE)
        check_narrowing(assertion, component);
    if (rule->test != TEST_EQUAL && rule->test != TEST_LESS)
        return;
    require(rule_key(rule, &assertion->value, &asserted));
    if (!rule_key(rule, component, &held)) {
        require(truth != TRUTH_TRUE);
        return;
    }
    int order = span_compare(buffer_span(&held), buffer_span(&asserted));
    require(truth == truth_of(rule->test == TEST_LESS ? order < 0 : order == 0) ||
            (truth == TRUTH_UNDEFINED && assertion->has_unknown_type));
}

/* Takes the route out of the program. Even for a malformed value, that must change nothing. */
static void check_route(struct program *program, const struct value *value, enum truth truth)
{
    program->route.last_step = NULL;
    require(program_evaluate(program, value, NULL) == truth);
}

/* Takes the short ways out of the program, and gives its answer without them. */
static enum truth evaluate_plainly(struct program *program, const struct value *value)
{
    struct steps steps = {.count = 0};
    gather_nodes(program->root, &steps);
    for (size_t i = 0; i < steps.count; i++) {
        steps.list[i]->leading_contents.length = 0;
        steps.list[i]->has_sets_to_skip = false;
    }
    for (size_t i = 0; i < steps.count; i++) {
        struct step *step = steps.list[i];
        if (step->kind != STEP_TEST)
            continue;
        step->kind = STEP_VISIT;
        program_visit(program, value, compare_with_keys, step->assertion);
        step->kind = STEP_TEST;
    }
    return program_evaluate(program, value, NULL);
}

static void check_negation(const struct program *program, const struct value *value,
                           enum truth truth)
{
    BUFFER(text);
    buffer_text(&text, "not:");
    buffer_append(&text, program->root->text);
    struct program *negation =
        program_compile(value->type, program->library, buffer_span(&text), NULL);
    /* One more level can pass the limit on nesting. */
    if (negation && (!program_mistake(negation) || program_mistake(program)))
        require(program_evaluate(negation, value, NULL) ==
                (truth == TRUTH_UNDEFINED ? truth : truth_of(truth == TRUTH_FALSE)));
    program_free(negation);
}

/* With the first digit of its value changed and put back, a program must answer as before. */
static void check_reassertion(const struct program *program, const struct value *value,
                              enum truth truth)
{
    const struct step *last = program->root->steps;
    BUFFER(text);
    while (last && last->next)
        last = last->next;
    if (!last)
        return;
    size_t at = last->remainder.item->value_position;
    while (at < program->text.length && !is_digit(program->text.data[at]))
        at++;
    buffer_append(&text, span_slice(program->text, 0, at));
    buffer_byte(&text, '1');
    buffer_append(&text, span_from(program->text, at + (at < program->text.length)));
    struct program *other =
        program_compile(value->type, program->library, buffer_span(&text), NULL);
    if (other && program_reassert(other, program->text))
        require(program_evaluate(other, value, NULL) == truth &&
                span_equal(other->root->text, program->root->text));
    program_free(other);
}

static void check_answer(struct program *program, const struct value *value, bool is_valid)
{
    struct value same;
    BUFFER(ber);
    enum truth truth = program_evaluate(program, value, NULL);
    check_negation(program, value, truth);
    check_reassertion(program, value, truth);
    if (is_valid && reencode(value, &ber, &same))
        require(program_evaluate(program, &same, NULL) == truth);
    check_route(program, value, truth);
    enum truth plain = evaluate_plainly(program, value);
    /* A short way need not notice that a member it passes over is malformed. */
    require(plain == truth || (!is_valid && plain == TRUTH_UNDEFINED));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct span input = span_at(data, size);
    const struct asn1_type *type = take_type(&input);
    struct span filter = take_until(&input, '\0');
    struct error error = NO_ERROR;
    struct value value;
    BUFFER(ber);
    BUFFER(signature);
    if (!type)
        return 0;
    struct program *program = program_compile(type, fuzz_library(), filter, &error);
    if (!program) {
        check_refusal(&error);
        return 0;
    }
    if (program_mistake(program))
        check_refusal(program_mistake(program));
    if (program->root->steps)
        signature_write(program->root->steps, &signature);
    if (gser_read(type, input, NULL, &ber, NULL))
        input = buffer_span(&ber);
    if (value_open(type, input, NULL, &value))
        check_answer(program, &value, ber_check(type, input, NULL));
    program_free(program);
    return 0;
}
