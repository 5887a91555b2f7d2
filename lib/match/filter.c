/* Compiles the GSER of a ComponentFilter. */
#include <stdlib.h>

#include "base/bounds.h"
#include "base/shortage.h"
#include "catalog/catalog.h"
#include "gser/reader.h"
#include "match/compiler.h"
#include "match/key_set.h"
#include "x509/rules.h"

static bool read_filter(struct program *program, struct scanner *scanner,
                        const struct asn1_type *type, struct node **result);

bool program_is_exhausted(const struct program *program)
{
    return program->is_refused || program->arena.failed || program->work > LIMIT_FILTER_WORK ||
           program->item_count > LIMIT_FILTER_ASSERTIONS;
}

void *program_allocate(struct program *program, size_t size, struct error *error)
{
    void *memory = arena_allocate(&program->arena, size);
    if (!memory)
        error_set(error, 0, "out of memory");
    return memory;
}

bool program_spend(struct program *program, size_t work, struct error *error)
{
    program->work += work;
    return !program_is_exhausted(program) || fail(error, 0, "the filter is too large");
}

/* Takes one step of the scanner, whose failure is the whole filter's. */
static bool scan_or_refuse(struct program *program, struct scanner *scanner,
                           bool (*scan)(struct scanner *scanner), size_t offset)
{
    struct error *own = scanner->error;
    if (program->is_refused)
        return false;
    scanner->error = &program->refusal;
    program->is_refused = !scan(scanner);
    scanner->error = own;
    if (program->is_refused)
        error_shift(&program->refusal, offset);
    return !program->is_refused;
}

bool program_enter(struct program *program, struct scanner *scanner, size_t offset)
{
    return scan_or_refuse(program, scanner, scan_enter, offset);
}

static bool skip_any_value(struct scanner *scanner)
{
    return scan_any_value(scanner, NULL);
}

static OWN_FRAME bool read_assertion(struct program *program, struct scanner *scanner,
                                     const struct asn1_type *type, const struct rule *rule,
                                     struct step *step)
{
    struct gser_options options = {.ignores_constraints = true, .library = program->library};
    size_t start = scanner->at;
    struct buffer ber;
    struct value value;
    buffer_init(&ber);
    if (rule->assertion_type)
        type = catalog_type(rule->assertion_type);
    bool is_read = gser_read_next(scanner, type, &options, &ber);
    struct span kept;
    arena_keep(&program->arena, &ber, &kept);
    buffer_free(&ber);
    if (!is_read)
        return false;
    if (rule->narrow && !x509_check_assertion(type, span_slice(program->text, start, scanner->at),
                                              scanner->error)) {
        error_shift(scanner->error, start);
        return false;
    }
    step->assertion = program_allocate(program, sizeof *step->assertion, scanner->error);
    if (!step->assertion || !kept.data)
        return fail_memory(scanner->error);
    if (value_open(type, kept, NULL, &value)
            ? assertion_prepare(rule, &value, &program->arena, step->assertion, scanner->error)
            : fail(scanner->error, 0, "this value does not fit its type"))
        return true;
    error_shift(scanner->error, start);
    return false;
}

/* A value that stops short of the item's closing brace was only the start of something else. */
static bool value_ends_here(struct scanner *scanner)
{
    size_t end = scanner->at;
    if (!scan_space(scanner, SPACE_ALLOWED) ||
        (scan_peek(scanner) != '}' && !scan_expected(scanner, "}")))
        return false;
    scanner->at = end;
    return true;
}

static OWN_FRAME void report_unsuitable(const struct item *item, const struct asn1_type *type,
                                        struct error *error)
{
    error_set(error, item->rule_position, "%s does not apply to %s; these do: %s", item->rule->name,
              asn1_type_name(type), rule_list_for(type).text);
}

struct step *compile_ending(struct program *program, const struct asn1_type *type,
                            struct remainder remainder, struct error *error)
{
    struct item *item = remainder.item;
    const struct rule *rule = item->rule;
    if (rule->test != TEST_PRESENT && !rule->applies(type)) {
        report_unsuitable(item, type, error);
        return NULL;
    }
    struct step *step = program_allocate(program, sizeof *step, error);
    if (!step)
        return NULL;
    step->type = type;
    step->remainder = remainder;
    step->kind = program->is_path            ? STEP_VISIT
                 : rule->test == TEST_FILTER ? STEP_FILTER
                                             : STEP_TEST;
    if (program->is_path)
        return step;

    struct scanner scanner = {program->text, item->value_position, remainder.depth, error,
                              .is_strict = false};
    /* The same nested items, compiled for one more type, are not more assertions. */
    size_t counted = program->item_count;
    bool was_read = item->value_end != 0;
    bool is_read =
        (rule->test == TEST_FILTER ? read_filter(program, &scanner, type, &step->filter)
                                   : read_assertion(program, &scanner, type, rule, step)) &&
        value_ends_here(&scanner);
    if (was_read && program->item_count <= LIMIT_FILTER_ASSERTIONS)
        program->item_count = counted;
    if (is_read)
        item->value_end = scanner.at;
    if (!program_spend(program, was_read || !is_read ? scanner.at - item->value_position : 0,
                       error) ||
        !is_read)
        return NULL;
    if (step->filter && step->filter->is_undefined) {
        const struct node *first = step->filter;
        while (first->operands)
            first = first->operands;
        if (error)
            *error = *first->mistake;
        return NULL;
    }
    return step;
}

/* Reads `label` and the space after it, if it stands here. */
static bool take_label(struct scanner *scanner, const char *label)
{
    return scan_keyword(scanner, label) && scan_space(scanner, SPACE_NEEDED);
}

static bool expect_more(struct scanner *scanner)
{
    bool has_item;
    return scan_list_next(scanner, &has_item) &&
           (has_item || fail(scanner->error, scanner->at - 1, "an item needs a rule and a value"));
}

static OWN_FRAME bool read_reference(struct program *program, struct scanner *scanner,
                                     struct item *item)
{
    struct buffer scratch;
    buffer_init(&scratch);
    item->reference_position = scanner->at + 1;
    bool is_read = scan_string(scanner, &scratch, &item->reference);
    if (is_read && scratch.length) {
        item->reference.data = (const uint8_t *)arena_copy(&program->arena, item->reference);
        is_read = item->reference.data || fail_memory(scanner->error);
    }
    buffer_free(&scratch);
    return is_read && (item->reference.length || fail(scanner->error, item->reference_position,
                                                      "a component reference cannot be empty"));
}

/* Everything up to the asserted value. */
static bool read_item_head(struct program *program, struct scanner *scanner, struct item *item)
{
    bool has_item;
    item->use_defaults = true;
    if (!scan_list_begin(scanner, &has_item))
        return false;
    if (!has_item)
        return fail(scanner->error, scanner->at - 1, "an item needs a rule and a value");
    if (take_label(scanner, "component") &&
        !(read_reference(program, scanner, item) && expect_more(scanner)))
        return false;
    if (take_label(scanner, "useDefaultValues")) {
        item->use_defaults = scan_keyword(scanner, "TRUE");
        if (!item->use_defaults && !scan_keyword(scanner, "FALSE"))
            return scan_expected(scanner, "TRUE or FALSE");
        if (!expect_more(scanner))
            return false;
    }
    if (!take_label(scanner, "rule"))
        return scan_expected(scanner, "component, useDefaultValues and rule, in that order");
    item->rule_position = scanner->at;
    struct span name = scan_word(scanner);
    if (name.length == 0)
        return scan_expected(scanner, "a matching rule");
    item->rule = rule_find(name);
    if (!expect_more(scanner))
        return false;
    if (!take_label(scanner, "value"))
        return scan_expected(scanner, "value");
    item->value_position = scanner->at;
    return true;
}

static OWN_FRAME void report_unknown_rule(const struct program *program, const struct item *item,
                                          struct error *error)
{
    struct scanner name = {program->text, item->rule_position, .depth = 0};
    error_set(error, item->rule_position, "unknown matching rule %s", quote(scan_word(&name)).text);
}

/* A mistake that is not one of grammar makes only this item Undefined. */
static bool bind_item(struct program *program, struct item *item, const struct asn1_type *type,
                      size_t depth, struct node *node)
{
    struct error *error = &program->scratch_error;
    if (item->rule)
        node->steps = compile_steps(program, type, (struct remainder){item, 0, depth}, error);
    else
        report_unknown_rule(program, item, error);
    if (node->steps)
        return true;
    struct error *kept = arena_allocate(&program->arena, sizeof *kept);
    if (kept)
        *kept = *error;
    node->mistake = kept;
    node->is_undefined = true;
    return kept != NULL;
}

/* Finds the end of a value that was not compiled. */
static bool skip_item_value(struct program *program, struct scanner *scanner,
                            const struct item *item)
{
    if (item->rule && item->rule->test == TEST_FILTER) {
        struct scanner nested = *scanner;
        struct node *unused;
        if (read_filter(program, &nested, NULL, &unused)) {
            scanner->at = nested.at;
            return true;
        }
        if (!program_spend(program, nested.at - scanner->at, NULL))
            return false;
    }
    return scan_or_refuse(program, scanner, skip_any_value, 0);
}

static bool read_item(struct program *program, struct scanner *scanner,
                      const struct asn1_type *type, struct node *node)
{
    struct item *item = program_allocate(program, sizeof *item, scanner->error);
    bool has_more;
    program->item_count++;
    if (!item || program_is_exhausted(program) || !read_item_head(program, scanner, item))
        return false;
    size_t counted = program->item_count;
    if (type && !bind_item(program, item, type, scanner->depth, node))
        return false;
    if (program_is_exhausted(program))
        return false;
    if (item->value_end) {
        scanner->at = item->value_end;
    } else {
        program->item_count = counted;
        if (!skip_item_value(program, scanner, item))
            return false;
    }
    return scan_list_next(scanner, &has_more) &&
           (!has_more || fail(scanner->error, scanner->at, "expected } after the item's value"));
}

static bool read_operands(struct program *program, struct scanner *scanner,
                          const struct asn1_type *type, struct node *node)
{
    bool has_item;
    if (!scan_list_begin(scanner, &has_item))
        return false;
    node->is_undefined = has_item;
    for (struct node **end = &node->operands; has_item; end = &(*end)->next) {
        if (!read_filter(program, scanner, type, end) || !scan_list_next(scanner, &has_item))
            return false;
        node->is_undefined &= (*end)->is_undefined;
    }
    return node->kind != NODE_OR || key_sets_merge(program, type, scanner->depth + 1, node);
}

static bool read_node(struct program *program, struct scanner *scanner,
                      const struct asn1_type *type, struct node *node)
{
    static const char *const names[] = {
        [NODE_ITEM] = "item", [NODE_AND] = "and", [NODE_OR] = "or", [NODE_NOT] = "not"};
    while (!scan_keyword(scanner, names[node->kind]))
        if (node->kind++ == NODE_NOT)
            return scan_expected(scanner, "item, and, or or not");
    if (!scan_colon(scanner))
        return false;
    if (node->kind == NODE_ITEM)
        return read_item(program, scanner, type, node);
    if (node->kind != NODE_NOT)
        return read_operands(program, scanner, type, node);
    if (!read_filter(program, scanner, type, &node->operands))
        return false;
    node->is_undefined = node->operands->is_undefined;
    return true;
}

static bool read_filter(struct program *program, struct scanner *scanner,
                        const struct asn1_type *type, struct node **result)
{
    size_t start = scanner->at;
    *result = program_allocate(program, sizeof **result, scanner->error);
    if (!*result || !program_enter(program, scanner, 0))
        return false;
    bool is_read = read_node(program, scanner, type, *result);
    (*result)->text = span_slice(scanner->text, start, scanner->at);
    scanner->depth--;
    return is_read;
}

static struct program *new_program(const struct asn1_library *library, struct span text,
                                   struct error *error)
{
    if (text.length > LIMIT_FILTER_BYTES) {
        error_set(error, LIMIT_FILTER_BYTES, "a filter is limited to %d bytes", LIMIT_FILTER_BYTES);
        return NULL;
    }
    struct arena arena = {.limit = LIMIT_FILTER_MEMORY};
    struct program *program = arena_allocate(&arena, sizeof *program);
    const char *copy = arena_copy(&arena, text);
    if (!program || !copy) {
        error_set(error, 0, "out of memory");
        arena_free(&arena);
        return NULL;
    }
    program->arena = arena;
    program->text = span_at(copy, text.length);
    program->library = library;
    return program;
}

static struct program *with_route(struct program *program)
{
    if (program->root->steps && !program->root->is_undefined)
        route_plan(&program->route, &program->root->steps);
    return program;
}

static struct program *finish(struct program *program, bool is_compiled, size_t position,
                              size_t mark, struct error *error)
{
    if (shortage_since(mark))
        error_set(error, 0, "out of memory");
    else if (program->is_refused)
        error_set(error, program->refusal.position, "%s", program->refusal.message);
    else if (program->item_count > LIMIT_FILTER_ASSERTIONS)
        error_set(error, position, "a filter is limited to %d assertions", LIMIT_FILTER_ASSERTIONS);
    else if (program->arena.failed)
        error_set(error, position, "the filter is too large: compiled, it is limited to %d MiB",
                  LIMIT_FILTER_MEMORY >> 20);
    else if (program->work > LIMIT_FILTER_WORK)
        error_set(error, position,
                  "the filter is too large: with its open types expanded, it is limited to %d MiB",
                  LIMIT_FILTER_WORK >> 20);
    else if (is_compiled)
        return with_route(program);
    program_free(program);
    return NULL;
}

struct program *program_compile(const struct asn1_type *type, const struct asn1_library *library,
                                struct span filter, struct error *error)
{
    size_t mark = shortage_mark();
    struct program *program = new_program(library, filter, error);
    if (!program)
        return NULL;
    struct scanner scanner = {program->text, .error = error};
    bool is_compiled = scan_space(&scanner, SPACE_NONE) &&
                       read_filter(program, &scanner, type, &program->root) && scan_end(&scanner);
    return finish(program, is_compiled, scanner.at, mark, error);
}

struct program *program_compile_path(const struct asn1_type *type,
                                     const struct asn1_library *library, struct span reference,
                                     const struct rule *rule, struct error *error)
{
    size_t mark = shortage_mark();
    struct program *program = new_program(library, reference, error);
    if (!program)
        return NULL;
    struct item *item = program_allocate(program, sizeof *item, error);
    program->root = program_allocate(program, sizeof *program->root, error);
    program->is_path = true;
    if (item && program->root) {
        *item = (struct item){.reference = program->text, .use_defaults = true, .rule = rule};
        program->root->steps = compile_steps(program, type, (struct remainder){item, 0, 0}, error);
    }
    return finish(program, program->root && program->root->steps, 0, mark, error);
}

static const struct error *first_mistake(const struct node *node)
{
    const struct error *mistake = NULL;
    for (; node && !mistake; node = node->next) {
        const struct step *last = node->steps;
        while (last && last->next)
            last = last->next;
        mistake =
            node->mistake ? node->mistake : first_mistake(last ? last->filter : node->operands);
    }
    return mistake;
}

const struct error *program_mistake(const struct program *program)
{
    return first_mistake(program->root);
}

void program_free(struct program *program)
{
    if (!program)
        return;
    struct arena arena = program->arena;
    arena_free(&arena);
}
