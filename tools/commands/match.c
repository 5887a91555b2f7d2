/* gser match: evaluates a filter on files, as slapd would on entries. */
#include "gser/scanner.h"
#include "tools/condition/ldap_filter.h"
#include "tools/condition/query.h"
#include "tools/input/file.h"
#include "tools/input/input.h"
#include "tools/output/explain.h"
#include "tools/output/output.h"

/* An item's assertion, compiled for one type. */
struct binding {
    const struct ldap_filter *item;
    const struct asn1_type *type;
    struct program *program; /* of a component filter */
    struct query *query;     /* of a condition */
    bool has_mistake;        /* then both may be NULL */
    struct binding *next;
};

struct matcher {
    const struct invocation *invocation;
    struct arena arena;
    const struct ldap_filter *filter;
    /* A component filter or a condition, as an item about any attribute. */
    struct ldap_filter bare;
    bool is_condition, is_explaining, has_match;
    struct binding *bindings;
    enum status status;
};

/* Compiles an item for a type, and reports what makes any part of it Undefined. */
static void compile(struct matcher *matcher, struct binding *binding)
{
    const struct asn1_library *library = matcher->invocation->types.library;
    const char *attribute = matcher->invocation->attribute;
    struct span text = binding->item->assertion;
    struct error error;
    if (matcher->is_condition) {
        struct scope scope = {binding->type, library, span_of(attribute ? attribute : ""),
                              &matcher->arena};
        char *condition = (char *)text.data;
        binding->query = query_compile(&scope, &condition, 1, false);
        binding->has_mistake = !binding->query;
        return;
    }
    binding->program = program_compile(binding->type, library, text, &error);
    const struct error *fault = binding->program ? program_mistake(binding->program) : &error;
    if (fault)
        report_in_text("filter", text, fault);
    binding->has_mistake = fault != NULL;
}

/* An item as it is for a type, compiled at first use. */
static const struct binding *binding_for(struct matcher *matcher, const struct ldap_filter *item,
                                         const struct asn1_type *type)
{
    struct binding *binding = matcher->bindings;
    while (binding && (binding->item != item || binding->type != type))
        binding = binding->next;
    if (!binding) {
        binding = must_have(arena_allocate(&matcher->arena, sizeof *binding));
        *binding = (struct binding){item, type, .next = matcher->bindings};
        matcher->bindings = binding;
        compile(matcher, binding);
    }
    return binding;
}

/* Tests a value of the binding's type. With a `depth` above 0, explains it too. */
static enum truth evaluate(const struct binding *binding, const struct value *value, size_t depth)
{
    if (binding->query && depth)
        query_explain(depth, binding->query, value);
    if (binding->query)
        return query_test(binding->query, value);
    if (binding->program && depth)
        explain_program(depth, binding->program, value);
    return binding->program ? program_evaluate(binding->program, value, NULL) : TRUTH_UNDEFINED;
}

/* An item without an attribute meets values of several types, and need suit only one of them. */
static bool has_mistake(const struct matcher *matcher)
{
    bool has_any = false, has_faultless = false;
    for (const struct binding *binding = matcher->bindings; binding; binding = binding->next)
        *(binding->has_mistake ? &has_any : &has_faultless) = true;
    return has_any && !(has_faultless && matcher->filter == &matcher->bare);
}

/* Is an item about this value? Outside LDIF, values belong to any attribute of their type. */
static bool is_about(const struct matcher *matcher, const struct ldap_filter *item,
                     const struct input_value *input)
{
    if (item == &matcher->bare)
        return input_is_wanted(matcher->invocation, input);
    if (input->is_contained || (input->form == INPUT_PLACEHOLDER && item->assertion.data))
        return false;
    return !input->attribute.data || is_same_attribute(item->attribute, input->attribute);
}

/* Tests one value. `type` is that of the item's attribute; NULL for a bare item. */
static enum truth test_value(struct matcher *matcher, const struct ldap_filter *item,
                             const struct asn1_type *type, const struct input_value *input,
                             size_t depth)
{
    if (!item->assertion.data && input->attribute.data)
        return TRUTH_TRUE;
    enum truth truth = TRUTH_UNDEFINED;
    struct buffer scratch;
    struct value value;
    buffer_init(&scratch);
    enum status status = input_value_open(matcher->invocation, input, &scratch, &value);
    matcher->status = worse_status(matcher->status, status);
    if (status == STATUS_OK && type && type != value.type) {
        truth = TRUTH_FALSE;
        if (depth)
            explain_reason(depth,
                           "this value is of another type: ", span_of(asn1_type_name(value.type)));
    } else if (status == STATUS_OK && !item->assertion.data) {
        truth = TRUTH_TRUE;
    } else if (status == STATUS_OK) {
        truth = evaluate(binding_for(matcher, item, value.type), &value, depth);
    }
    buffer_free(&scratch);
    return truth;
}

/* The type that an item's attribute has; NULL for a bare item, or if it is not known. */
static const struct asn1_type *type_of(const struct matcher *matcher,
                                       const struct ldap_filter *item)
{
    if (item == &matcher->bare)
        return NULL;
    const struct syntax *syntax = types_syntax_of(&matcher->invocation->types, item->attribute);
    return syntax ? syntax->type : matcher->invocation->types.type;
}

/* Joins one more result to those of an `and` or an `or`. */
static enum truth combine(enum node_kind kind, enum truth so_far, enum truth truth)
{
    enum truth deciding = truth_of(kind == NODE_OR);
    if (so_far == deciding || truth == deciding)
        return deciding;
    return truth == TRUTH_UNDEFINED ? truth : so_far;
}

/* Tests an item on all the values that it is about. */
static enum truth test_item(struct matcher *matcher, const struct ldap_filter *item,
                            const struct entry *entry, size_t depth)
{
    const struct asn1_type *type = type_of(matcher, item);
    const struct program *program =
        type && item->assertion.data ? binding_for(matcher, item, type)->program : NULL;
    /* slapd makes such an item Undefined even for entries without the attribute. */
    enum truth truth = program && program->root->is_undefined ? TRUTH_UNDEFINED : TRUTH_FALSE;
    bool has_value = false;
    for (size_t i = 0; i < entry->count; i++) {
        if (!is_about(matcher, item, &entry->values[i]))
            continue;
        has_value = true;
        truth = combine(NODE_OR, truth, test_value(matcher, item, type, &entry->values[i], depth));
    }
    if (!has_value && depth)
        explain_reason(depth, "the entry has no such attribute", span_of(""));
    return truth;
}

/* Evaluates a filter. With a `depth` above 0, explains it too. */
static enum truth test_filter(struct matcher *matcher, const struct ldap_filter *filter,
                              const struct entry *entry, size_t depth)
{
    static const char *const symbols[] = {[NODE_AND] = "&", [NODE_OR] = "|", [NODE_NOT] = "!"};
    if (depth && filter != &matcher->bare) {
        enum truth truth = test_filter(matcher, filter, entry, 0);
        explain_line(depth++, truth,
                     filter->kind == NODE_ITEM ? filter->attribute
                                               : span_of(symbols[filter->kind]));
    }
    if (filter->kind == NODE_ITEM)
        return test_item(matcher, filter, entry, depth);
    enum truth truth = truth_of(filter->kind != NODE_OR);
    for (const struct ldap_filter *operand = filter->operands; operand; operand = operand->next)
        truth = combine(filter->kind, truth, test_filter(matcher, operand, entry, depth));
    return filter->kind == NODE_NOT && truth != TRUTH_UNDEFINED ? truth_of(truth == TRUTH_FALSE)
                                                                : truth;
}

/* Prints an entry's label if it matches, or else the explanation for any entry. */
static enum status match_entry(const struct entry *entry, void *context)
{
    struct matcher *matcher = context;
    matcher->status = STATUS_OK;
    enum truth truth = test_filter(matcher, matcher->filter, entry, 0);
    /* What is not a value at all must not pass for one that lacks something. */
    if (!entry->is_ldif && matcher->status != STATUS_OK)
        return matcher->status;
    matcher->has_match |= truth == TRUTH_TRUE;
    if (matcher->is_explaining)
        printf("%s: %s\n", entry->label, truth_name(truth));
    else if (truth == TRUTH_TRUE)
        puts(entry->label);
    if (matcher->is_explaining && matcher->status == STATUS_OK)
        test_filter(matcher, matcher->filter, entry, 1);
    return matcher->status;
}

/* Checks the grammar of each item, and that its attribute has a known type. */
static bool check_items(struct matcher *matcher, const struct ldap_filter *filter)
{
    for (; filter; filter = filter->next) {
        struct error error;
        if (!check_items(matcher, filter->operands))
            return false;
        if (!filter->assertion.data)
            continue;
        if (filter != &matcher->bare &&
            !types_require_for(&matcher->invocation->types, filter->attribute))
            return false;
        struct program *program = program_compile(NULL, NULL, filter->assertion, &error);
        if (!program) {
            report_in_text("filter", filter->assertion, &error);
            return false;
        }
        program_free(program);
        /* A mistake is one even if no entry has the attribute. */
        if (type_of(matcher, filter))
            binding_for(matcher, filter, type_of(matcher, filter));
    }
    return true;
}

/* Does this begin as a ComponentFilter does? No condition has a colon after its first word. */
static bool is_component_filter(struct span text)
{
    struct scanner scanner = {.text = text};
    return scan_word(&scanner).length && scan_colon(&scanner);
}

/* Tells the filter's form and reads it. */
static bool read_filter(struct matcher *matcher, struct span given)
{
    struct span text = trimmed(given);
    struct error error;
    if (span_byte(text, 0) == '(') {
        matcher->filter = ldap_filter_parse(text, &matcher->arena, &error);
        if (!matcher->filter)
            report_in_text("filter", text, &error);
        return matcher->filter && check_items(matcher, matcher->filter);
    }
    matcher->filter = &matcher->bare;
    matcher->is_condition = !is_component_filter(text);
    matcher->bare.assertion = matcher->is_condition ? given : text;
    return matcher->is_condition || check_items(matcher, matcher->filter);
}

static enum status run(struct invocation *invocation)
{
    struct matcher matcher = {.invocation = invocation,
                              .arena.limit = SIZE_MAX / 2,
                              .is_explaining = invocation->options & OPTION_EXPLAIN};
    enum status status = STATUS_USAGE;
    if (read_filter(&matcher, span_of(invocation->operands[0]))) {
        invocation->is_without_warnings = true;
        invocation->operands++;
        invocation->operand_count--;
        status = input_each_entry(invocation, match_entry, &matcher);
    }
    if (has_mistake(&matcher))
        status = STATUS_USAGE;
    if (status == STATUS_OK && matcher.filter == &matcher.bare && !matcher.bindings)
        print_message("no entry has a value to test; name the attribute with --attribute");
    for (const struct binding *binding = matcher.bindings; binding; binding = binding->next) {
        program_free(binding->program);
        query_free(binding->query);
    }
    arena_free(&matcher.arena);
    return worse_status(status, matcher.has_match ? STATUS_OK : STATUS_NO);
}

const struct command match_command = {
    .name = "match",
    .synopsis = "[OPTION...] FILTER [FILE...]",
    .summary = "Print the values or LDIF entries that match a filter",
    .help = "  --explain         show each term's result, and the reason for it\n\n"
            "FILTER is an LDAP filter, a component filter, or one condition as in gser filter.\n\n"
            "Examples:\n"
            "  gser match 'notAfter < now+30d' *.pem\n"
            "  gser match \"$(gser filter userCertificate 'cA = true' '!keyUsage')\" export.ldif\n"
            "  gser match --explain 'item:{ component \"tbsCertificate.serialNumber\",\n"
            "                               rule integerMatch, value 5 }' alice.pem\n",
    .options = OPTIONS_OF_INPUT | OPTION_EXPLAIN,
    .least_operands = 1,
    .run = run,
};
