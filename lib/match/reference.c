/* Compiles a component reference (RFC 3687, 3.1) into steps. */
#include "base/bounds.h"
#include "base/shortage.h"
#include "catalog/catalog.h"
#include "catalog/syntaxes.h"
#include "gser/reader.h"
#include "match/compiler.h"

enum {
    WORK_OF_A_STEP = 16
};

static bool has_fields(const struct asn1_type *type)
{
    return asn1_is_record(type) || type->kind == ASN1_CHOICE;
}

static bool has_content(const struct asn1_type *type)
{
    return type->body && (type->kind == ASN1_OCTET_STRING || type->kind == ASN1_BIT_STRING);
}

static OWN_FRAME bool report_no_such(struct scanner *scanner, size_t start,
                                     const struct asn1_type *type)
{
    scanner->at = start;
    while (scan_peek(scanner) >= 0 && scan_peek(scanner) != '.')
        scanner->at++;
    struct name_list names = {"none"};
    if (has_fields(type))
        names = asn1_list_names(type);
    return fail(scanner->error, start, "%s has no component %s; it has %s", asn1_type_name(type),
                quote(span_slice(scanner->text, start, scanner->at)).text,
                asn1_is_list(type)  ? "*, 1, 2, ..., -1, -2, ..., and 0 for their count"
                : has_content(type) ? "content"
                                    : names.text);
}

static bool read_member_id(struct scanner *scanner, struct step *step)
{
    if (scan_take(scanner, '*')) {
        step->kind = STEP_ALL;
        return true;
    }
    if (scan_take(scanner, '0')) {
        step->kind = STEP_COUNT;
        return true;
    }
    step->kind = scan_take(scanner, '-') ? STEP_FROM_END : STEP_FROM_BEGINNING;
    if (scan_peek(scanner) == '0')
        return false;
    /* No value has this many members, so larger numbers need not be told apart. */
    for (; is_digit(scan_peek(scanner)); scanner->at++)
        if (step->number < LIMIT_VALUE_BYTES)
            step->number = step->number * 10 + (size_t)(scan_peek(scanner) - '0');
    return step->number != 0;
}

static OWN_FRAME bool read_key(struct program *program, struct scanner *scanner,
                               const struct asn1_type *type, struct asn1_constant *key,
                               struct value *value)
{
    struct gser_options options = {.ignores_constraints = true, .library = program->library};
    struct buffer ber;
    buffer_init(&ber);
    bool is_read = scan_space(scanner, SPACE_ALLOWED) &&
                   gser_read_next(scanner, type, &options, &ber) &&
                   scan_space(scanner, SPACE_ALLOWED);
    key->type = type;
    arena_keep(&program->arena, &ber, &key->ber);
    buffer_free(&ber);
    if (!is_read)
        return false;
    if (!key->ber.data || !value_open(type, key->ber, NULL, value))
        return fail_memory(scanner->error);
    key->contents = value->tlv.contents;
    return true;
}

/* After the opening parenthesis. */
static OWN_FRAME bool read_select(struct program *program, struct scanner *scanner,
                                  struct step *step)
{
    const struct asn1_table *table = step->type->table;
    struct value values[ASN1_MOST_SELECTORS];
    if (!table || table->selector_count == 0)
        return fail(scanner->error, scanner->at - 1, "no component decides this open type");
    struct asn1_constant *keys =
        program_allocate(program, table->selector_count * sizeof *keys, scanner->error);
    for (size_t i = 0; keys && i < table->selector_count; i++) {
        bool is_last = i + 1 == table->selector_count;
        if (!read_key(program, scanner, table->selectors[i].type, &keys[i], &values[i]))
            return false;
        if (!scan_take(scanner, is_last ? ')' : ','))
            return scan_expected(scanner, is_last ? ")" : "a comma");
    }
    step->kind = STEP_SELECT;
    step->keys = keys;
    step->selected = keys ? table_find_type(table, values) : NULL;
    return keys != NULL;
}

/* Reads one ComponentId into `step` and gives the type that it leads to. */
static bool read_id(struct program *program, struct scanner *scanner, struct step *step,
                    const struct asn1_type **result)
{
    const struct asn1_type *type = step->type;
    size_t start = scanner->at;
    struct span name;
    if (type->kind == ASN1_OPEN) {
        static const struct asn1_type unknown = {.kind = ASN1_OPEN};
        scanner->at++;
        if (!read_select(program, scanner, step))
            return false;
        *result = step->selected ? step->selected : &unknown;
    } else if (asn1_is_list(type)) {
        if (!read_member_id(scanner, step))
            return report_no_such(scanner, start, type);
        *result = step->kind == STEP_COUNT ? asn1_universal_type(ASN1_INTEGER) : type->body->member;
    } else if (!scan_identifier(scanner, &name)) {
        return report_no_such(scanner, start, type);
    } else if (has_fields(type) && asn1_find_field(type->body, name, &step->number)) {
        step->kind = STEP_FIELD;
        *result = type->body->fields[step->number].type;
    } else if (has_content(type) && span_is(name, "content")) {
        step->kind = STEP_CONTENT;
        *result = type->body->member;
    } else {
        return report_no_such(scanner, start, type);
    }
    if (scan_peek(scanner) >= 0 && !(scan_take(scanner, '.') && scan_peek(scanner) >= 0))
        return scan_expected(scanner, "a dot and another component");
    return true;
}

const struct branch *branch_for(struct program *program, struct step *step,
                                const struct asn1_type *type, struct error *error)
{
    struct branch *branch = step->branches;
    while (branch && branch->type != type)
        branch = branch->next;
    if (branch)
        return branch;
    size_t mark = shortage_mark();
    struct step *steps = compile_steps(program, type, step->remainder, error);
    branch = program_allocate(program, sizeof *branch, NULL);
    if (!branch || program_is_exhausted(program) || shortage_since(mark))
        return NULL;
    *branch = (struct branch){type, steps, step->branches};
    step->branches = branch;
    return branch;
}

/* The types that an open type may turn out to have: by its table, its tag, or an attribute's. */
static const struct asn1_type *candidate(const struct asn1_table *table, size_t index,
                                         bool *is_last)
{
    size_t rows = table ? table->row_count : 0;
    if (index < rows)
        return table->rows[index].type;
    if (index - rows <= ASN1_BMP_STRING)
        return asn1_universal_type((uint32_t)(index - rows));
    const struct syntax *syntax = table && table->holds_attributes
                                      ? builtin_syntax_at(index - rows - ASN1_BMP_STRING - 1)
                                      : NULL;
    *is_last = !syntax;
    return syntax ? syntax->type : NULL;
}

/* The item has a mistake only if it suits none of the types. The furthest one is reported. */
static OWN_FRAME bool find_first_branch(struct program *program, struct step *step,
                                        struct error *error)
{
    const struct item *item = step->remainder.item;
    size_t start = item->reference_position + step->remainder.at;
    bool is_last = false, has_rest = step->remainder.at < item->reference.length;
    struct error furthest;
    if (has_rest)
        error_set(&furthest, start, "no type that this open type can have has %s",
                  quote(span_from(item->reference, step->remainder.at)).text);
    else
        error_set(&furthest, item->rule_position,
                  "%s applies to no type that this open type can have", item->rule->name);
    for (size_t i = 0; !is_last; i++) {
        const struct asn1_type *type = candidate(step->type->table, i, &is_last);
        if (!type || (!has_rest && !type->table && !item->rule->applies(type)))
            continue;
        const struct branch *branch = branch_for(program, step, type, error);
        if (!branch || branch->steps)
            return branch != NULL;
        if (error && error->position > furthest.position)
            furthest = *error;
    }
    if (error)
        *error = furthest;
    return false;
}

/* Is it a SEQUENCE whose first component is always there, under this universal tag? */
static bool begins_with(const struct asn1_type *sequence, enum asn1_kind kind)
{
    const struct asn1_field *first = &sequence->body->fields[0];
    return sequence->kind == ASN1_SEQUENCE && !asn1_field_may_be_absent(first) &&
           !first->type->wrappers && first->type->kind == kind && first->type->tag == kind;
}

const struct step *select_by_leading_oid(const struct step *field)
{
    const struct step *select = field->next->kind == STEP_CONTENT ? field->next->next : field->next;
    if (!begins_with(field->type, ASN1_OID) || select->kind != STEP_SELECT ||
        select->type->table->selector_count != 1)
        return NULL;
    const struct asn1_selector *selector = &select->type->table->selectors[0];
    return selector->owner == field->type->body && selector->path_length == 1 &&
                   selector->path[0] == 0
               ? select
               : NULL;
}

/* Lets the loop pass over members by their first component: extensions by their OID, and the
 * entries of a CRL by their serial number. */
static void find_leading_value(struct step *all)
{
    const struct step *field = all->next, *next = field->next;
    all->has_sets_to_skip = field->kind == STEP_ALL && field->leading_select &&
                            field->type->tag == ASN1_SET && !field->type->wrappers;
    if (field->kind != STEP_FIELD || field->type->tag != ASN1_SEQUENCE || field->type->wrappers)
        return;
    all->leading_select = select_by_leading_oid(field);
    if (all->leading_select) {
        all->leading_kind = ASN1_OID;
        all->leading_contents = all->leading_select->keys[0].contents;
    } else if (field->number == 0 && begins_with(field->type, ASN1_INTEGER)) {
        all->leading_kind = ASN1_INTEGER;
        all->visits_leading_integer = next->kind == STEP_VISIT;
        if (next->kind == STEP_TEST && !next->remainder.item->set &&
            next->assertion->rule->key == KEY_INTEGER && next->assertion->rule->test == TEST_EQUAL)
            all->leading_contents = next->assertion->value.tlv.contents;
    }
}

/* Most types tried for an open type do not suit, so a step is kept only once the rest has. */
static struct step *keep_step(struct program *program, const struct step *step, struct error *error)
{
    struct step *kept = program_allocate(program, sizeof *kept, error);
    if (kept)
        *kept = *step;
    return kept;
}

struct step *compile_steps(struct program *program, const struct asn1_type *type,
                           struct remainder remainder, struct error *error)
{
    const struct item *item = remainder.item;
    struct scanner scanner = {item->reference, remainder.at, remainder.depth, error,
                              .is_strict = false};
    int first = scan_peek(&scanner);
    if (!program_spend(program, WORK_OF_A_STEP, error))
        return NULL;
    if (first < 0 && (type->kind != ASN1_OPEN || item->rule->test == TEST_PRESENT))
        return compile_ending(program, type, remainder, error);
    struct step *step = &(struct step){.type = type, .use_defaults = item->use_defaults};
    if (!program_enter(program, &scanner, item->reference_position))
        return NULL;
    remainder.depth++;
    if (type->kind == ASN1_OPEN && first != '(') {
        step->kind = STEP_ANY_TYPE;
        step->remainder = remainder;
        return find_first_branch(program, step, error) ? keep_step(program, step, error) : NULL;
    }
    if (type->kind == ASN1_REAL) {
        step->kind = STEP_REAL_PARTS;
        type = catalog_type("RealParts");
    } else if (!read_id(program, &scanner, step, &type)) {
        error_shift(error, item->reference_position);
        return NULL;
    }
    if (!program_spend(program, scanner.at - remainder.at, error))
        return NULL;
    remainder.at = scanner.at;
    step->next = compile_steps(program, type, remainder, error);
    if (step->next && step->kind == STEP_ALL)
        find_leading_value(step);
    return step->next ? keep_step(program, step, error) : NULL;
}
