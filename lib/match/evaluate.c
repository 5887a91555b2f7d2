/* Runs a program on a value. It takes no lock, and for ASCII data no heap memory. */
#include "base/shortage.h"
#include "ber/integer.h"
#include "ber/real.h"
#include "match/compiler.h"
#include "match/key_set.h"
#include "match/skipping.h"

enum {
    BYTES_BETWEEN_POLLS = 1 << 20
};

struct run {
    struct program *program;
    bool (*should_stop)(void);
    void (*visit)(const struct value *component, void *context);
    void *context;
    struct span sought;
    const struct step *met_select; /* it is known to hold for the member at hand */
    size_t bytes_since_poll;
    bool is_stopped, lacks_memory;
};

static enum truth run_node(struct run *run, const struct node *node, const struct value *value);
static enum truth run_steps(struct run *run, struct step *step, const struct value *value);

static enum truth truth_of_missing(enum found found)
{
    return found == ABSENT ? TRUTH_FALSE : TRUTH_UNDEFINED;
}

/* One member that cannot be read does not hide a later one that matches. */
static OWN_FRAME enum truth run_all(struct run *run, struct step *step, const struct value *list)
{
    enum truth result = TRUTH_FALSE;
    struct selector_memo memo;
    const struct value *parent = selector_memo_begin(&memo, list);
    struct value member;
    struct tlv tlv;
    for (struct span rest = list->tlv.contents; rest.length;) {
        rest = skip_members(step, run->sought, rest, &run->met_select);
        if (rest.length == 0)
            break;
        if (!tlv_read(&rest, &tlv) || run->is_stopped)
            return TRUTH_UNDEFINED;
        enum truth truth = value_from_tlv(list->type->body->member, &tlv, parent, &member)
                               ? run_steps(run, step->next, &member)
                               : TRUTH_UNDEFINED;
        if (truth == TRUTH_TRUE)
            return truth;
        if (truth == TRUTH_UNDEFINED)
            result = truth;
    }
    return result;
}

static OWN_FRAME enum found find_member(const struct step *step, const struct value *list,
                                        struct value *member)
{
    struct span rest = list->tlv.contents;
    size_t before = step->number - 1, count;
    struct tlv skipped;
    if (step->kind == STEP_FROM_END) {
        if (!tlv_count(rest, &count))
            return MALFORMED;
        if (step->number > count)
            return ABSENT;
        before = count - step->number;
    }
    for (; before && rest.length; before--)
        if (!tlv_read(&rest, &skipped))
            return MALFORMED;
    if (rest.length == 0)
        return ABSENT;
    return value_next_member(list, &rest, member) ? FOUND : MALFORMED;
}

/* Do the selectors have the values that the reference names? */
static OWN_FRAME enum found check_select(const struct step *select, const struct value *open)
{
    const struct asn1_table *table = open->type->table;
    for (size_t i = 0; i < table->selector_count; i++) {
        struct value selector;
        enum found found = value_selector(open, &table->selectors[i], &selector);
        if (found != FOUND)
            return found;
        if (!value_is_constant(&selector, &select->keys[i]))
            return ABSENT;
    }
    return FOUND;
}

static OWN_FRAME enum truth run_selected(struct run *run, const struct step *select,
                                         const struct value *open)
{
    struct value inner = {select->next->type, open->tlv, open};
    if (select->selected && !value_inside_open(open, select->selected, &inner))
        return TRUTH_UNDEFINED;
    return run_steps(run, select->next, &inner);
}

/* Without a select, more steps mean "of the types that have these"; the others just lack them. */
static enum truth truth_of_unsuited(const struct step *step)
{
    return step->remainder.at < step->remainder.item->reference.length ? TRUTH_FALSE
                                                                       : TRUTH_UNDEFINED;
}

/* The steps for a value of `type`, which may be NULL; else `*truth` is the answer. */
static struct step *steps_for(struct run *run, struct step *step, const struct asn1_type *type,
                              enum truth *truth)
{
    size_t mark = shortage_mark();
    const struct branch *branch = type ? branch_for(run->program, step, type, NULL) : NULL;
    /* The program is kept for later values, and for those there may be memory again. */
    if (shortage_since(mark))
        run->program->arena.failed = false;
    run->lacks_memory |= type && !branch;
    *truth = type && !branch ? TRUTH_UNDEFINED : truth_of_unsuited(step);
    return branch ? branch->steps : NULL;
}

static OWN_FRAME enum truth run_any_type(struct run *run, struct step *step,
                                         const struct value *open)
{
    const struct asn1_type *type = value_decided_type(open);
    struct value inner;
    enum truth truth;
    if (!type)
        type = asn1_universal_type(open->tlv.tag);
    struct step *steps = steps_for(run, step, type, &truth);
    if (!steps)
        return truth;
    return value_inside_open(open, type, &inner) ? run_steps(run, steps, &inner) : TRUTH_UNDEFINED;
}

/* Contents of a type that the reference is not about need not even be BER. */
static OWN_FRAME enum truth run_content(struct run *run, const struct step *step,
                                        const struct value *string)
{
    struct step *next = step->next;
    struct value contained = {next->type, .parent = string};
    enum truth truth = TRUTH_UNDEFINED;
    if (next->kind == STEP_SELECT) {
        enum found found = next == run->met_select ? FOUND : check_select(next, &contained);
        if (found != FOUND)
            return truth_of_missing(found);
    } else if (next->kind == STEP_ANY_TYPE && truth_of_unsuited(next) == TRUTH_FALSE &&
               !asn1_lists_types(next->type) &&
               !steps_for(run, next, value_decided_type(&contained), &truth)) {
        return truth;
    }
    struct buffer scratch;
    buffer_init(&scratch);
    if (!value_contained(string, &scratch, &contained))
        truth = TRUTH_UNDEFINED;
    else
        truth = next->kind == STEP_SELECT ? run_selected(run, next, &contained)
                                          : run_steps(run, next, &contained);
    buffer_free(&scratch);
    return truth;
}

/* Appends the BER of a value that is not encoded anywhere: a count, or a REAL's parts. */
static enum found make_notional(const struct step *step, const struct value *value,
                                struct buffer *ber)
{
    if (step->kind == STEP_COUNT) {
        size_t count, mark = tlv_begin(ber, ASN1_INTEGER, false);
        if (!tlv_count(value->tlv.contents, &count))
            return MALFORMED;
        integer_from_int64((int64_t)count, ber);
        tlv_end(ber, mark);
        return FOUND;
    }
    struct real real;
    real_init(&real);
    enum found found = !real_read(value->tlv.contents, &real) ? MALFORMED
                       : real_has_parts(&real)                ? FOUND
                                                              : ABSENT;
    if (found == FOUND)
        real_write_parts(&real, ber);
    ber->failed |= real.digits.failed;
    real_free(&real);
    return found;
}

static OWN_FRAME enum truth run_notional(struct run *run, const struct step *step,
                                         const struct value *value)
{
    struct buffer ber;
    struct value notional;
    buffer_init(&ber);
    enum found found = make_notional(step, value, &ber);
    if (found == FOUND &&
        (ber.failed || !value_open(step->next->type, buffer_span(&ber), value, &notional)))
        found = MALFORMED;
    enum truth truth =
        found == FOUND ? run_steps(run, step->next, &notional) : truth_of_missing(found);
    buffer_free(&ber);
    return truth;
}

static enum truth run_steps(struct run *run, struct step *step, const struct value *value)
{
    struct value inner;
    enum found found;
    switch (step->kind) {
    case STEP_FIELD:
        found = value_field(value, step->number, &inner);
        if (found == ABSENT && step->use_defaults &&
            value->type->body->fields[step->number].default_value)
            found = value_field_or_default(value, step->number, &inner);
        break;
    case STEP_FROM_BEGINNING:
    case STEP_FROM_END:
        found = find_member(step, value, &inner);
        break;
    case STEP_ALL:
        return run_all(run, step, value);
    case STEP_COUNT:
    case STEP_REAL_PARTS:
        return run_notional(run, step, value);
    case STEP_CONTENT:
        return run_content(run, step, value);
    case STEP_SELECT:
        found = step == run->met_select ? FOUND : check_select(step, value);
        return found == FOUND ? run_selected(run, step, value) : truth_of_missing(found);
    case STEP_ANY_TYPE:
        return run_any_type(run, step, value);
    case STEP_TEST:
        return step->remainder.item->set ? key_set_test(step->remainder.item->set, value)
                                         : assertion_test(step->assertion, value);
    case STEP_FILTER:
        return run_node(run, step->filter, value);
    default:
        if (run->visit)
            run->visit(value, run->context);
        return TRUTH_FALSE;
    }
    return found == FOUND ? run_steps(run, step->next, &inner) : truth_of_missing(found);
}

static enum truth run_item(struct run *run, const struct node *item, const struct value *value)
{
    run->bytes_since_poll += value->tlv.whole.length;
    if (run->bytes_since_poll > BYTES_BETWEEN_POLLS && run->should_stop) {
        run->bytes_since_poll = 0;
        run->is_stopped = run->is_stopped || run->should_stop();
    }
    return run->is_stopped ? TRUTH_UNDEFINED : run_steps(run, item->steps, value);
}

static enum truth run_node(struct run *run, const struct node *node, const struct value *value)
{
    if (node->is_undefined)
        return TRUTH_UNDEFINED;
    if (node->kind == NODE_ITEM)
        return run_item(run, node, value);
    if (node->kind == NODE_NOT) {
        enum truth truth = run_node(run, node->operands, value);
        return truth == TRUTH_UNDEFINED ? truth : truth_of(truth == TRUTH_FALSE);
    }
    enum truth deciding = truth_of(node->kind == NODE_OR),
               result = truth_of(node->kind == NODE_AND);
    const struct node **merged = node->merged;
    for (const struct node *operand = merged ? *merged : node->operands; operand;
         operand = merged ? *++merged : operand->next) {
        enum truth truth = run_node(run, operand, value);
        if (truth == deciding)
            return truth;
        if (truth == TRUTH_UNDEFINED)
            result = truth;
    }
    return result;
}

/* False, and nothing has been tested or visited, if the value is not one for the route. */
static OWN_FRAME bool run_route(struct run *run, const struct value *value, enum truth *result)
{
    const struct route *route = &run->program->route;
    struct arrivals arrivals;
    if (!route_follow(route, value, run->sought, &arrivals))
        return false;
    *result = TRUTH_FALSE;
    for (size_t i = 0; i < arrivals.count && *result != TRUTH_TRUE; i++) {
        enum truth truth = run_steps(run, *route->last_step, &arrivals.components[i]);
        *result = truth == TRUTH_FALSE ? *result : truth;
    }
    return true;
}

static inline enum truth run_from(struct run *run, const struct node *node,
                                  const struct value *value)
{
    enum truth truth;
    if (node == run->program->root && run->program->route.last_step &&
        run_route(run, value, &truth))
        return truth;
    return run_node(run, node, value);
}

static inline enum truth answer(struct run *run, const struct node *node, const struct value *value)
{
    size_t mark = shortage_mark();
    enum truth truth = run_from(run, node, value);
    return shortage_since(mark) ? TRUTH_UNDEFINED : truth;
}

enum truth program_evaluate(struct program *program, const struct value *value,
                            bool (*should_stop)(void))
{
    return answer(&(struct run){program, .should_stop = should_stop}, program->root, value);
}

enum truth program_evaluate_node(struct program *program, const struct node *node,
                                 const struct value *value)
{
    return answer(&(struct run){program, .should_stop = NULL}, node, value);
}

bool program_seek(struct program *path, const struct value *value, struct span sought,
                  void (*visit)(const struct value *component, void *context), void *context)
{
    struct run run = {path, .visit = visit, .context = context, .sought = sought};
    size_t mark = shortage_mark();
    run_from(&run, path->root, value);
    return !run.lacks_memory && !shortage_since(mark);
}
