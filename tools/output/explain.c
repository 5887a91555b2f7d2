#include "tools/output/explain.h"

#include "gser/scanner.h"
#include "tools/input/file.h"
#include "tools/output/component.h"
#include "tools/output/output.h"

enum {
    MOST_SHOWN = 10, /* components for one item; a CRL may have a million */
    LONGEST_SHOWN = 200,
};

/* An item, read again from its text, and the components it has been shown with. */
struct account {
    struct span reference, value;
    const struct rule *rule;
    bool ignores_defaults;
    const struct asn1_library *library;
    size_t depth, count;
    struct program *nested; /* the item's own filter, compiled for `nested_type` */
    const struct asn1_type *nested_type;
};

const char *truth_name(enum truth truth)
{
    return truth == TRUTH_TRUE ? "TRUE" : truth == TRUTH_FALSE ? "FALSE" : "Undefined";
}

void explain_line(size_t depth, enum truth truth, struct span term)
{
    printf("%*s%s", (int)(2 * depth), "", truth_name(truth));
    while (term.length) {
        putchar(' ');
        print_escaped(stdout, trimmed(take_line(&term)));
    }
    putchar('\n');
}

void explain_reason(size_t depth, const char *words, struct span detail)
{
    printf("%*s%s", (int)(2 * depth), "", words);
    print_escaped(stdout, detail);
    putchar('\n');
}

/* Finds the parts of an item that has compiled, and is therefore well formed. */
static void read_item(struct span text, struct buffer *scratch, struct account *account)
{
    struct scanner scanner = {.text = text};
    struct span label;
    bool has_item = false;
    scan_word(&scanner);
    bool is_read = scan_colon(&scanner) && scan_list_begin(&scanner, &has_item);
    while (is_read && has_item && scan_identifier(&scanner, &label) &&
           scan_space(&scanner, SPACE_NEEDED)) {
        if (span_is(label, "value")) {
            account->value = span_slice(text, scanner.at, text.length - 1);
            return;
        }
        if (span_is(label, "component"))
            is_read = scan_string(&scanner, scratch, &account->reference);
        else if (span_is(label, "rule"))
            account->rule = rule_find(scan_word(&scanner));
        else
            account->ignores_defaults = span_is(scan_word(&scanner), "FALSE");
        is_read = is_read && scan_list_next(&scanner, &has_item);
    }
}

/* Prints a component's value, shortened. */
static void show_value(size_t depth, const struct value *component)
{
    struct buffer text;
    struct error error;
    buffer_init(&text);
    if (write_assertion(component, &text, &error)) {
        if (text.length > LONGEST_SHOWN) {
            for (text.length = LONGEST_SHOWN; (text.data[text.length] & 0xC0) == 0x80;)
                text.length--;
            buffer_text(&text, "...");
        }
        explain_reason(depth, "found ", contents_of(&text));
    } else {
        explain_reason(depth, "found a malformed value: ", span_of(error.message));
    }
    buffer_free(&text);
}

/* Shows one of the components that an item is about. Past the first few, only matches count. */
static void show_component(const struct value *component, void *context)
{
    struct account *account = context;
    if (account->rule->test == TEST_FILTER && account->nested_type != component->type) {
        program_free(account->nested);
        account->nested = program_compile(component->type, account->library, account->value, NULL);
        account->nested_type = component->type;
    }
    if (++account->count > MOST_SHOWN &&
        !(account->nested && program_evaluate(account->nested, component, NULL) == TRUTH_TRUE))
        return;
    show_value(account->depth, component);
    if (account->nested)
        explain_program(account->depth + 1, account->nested, component);
}

/* Shows what an item found in the value. */
static void explain_item(size_t depth, const struct program *program, const struct node *item,
                         enum truth truth, const struct value *value)
{
    struct account account = {
        .reference = span_of(""), .library = program->library, .depth = depth};
    struct buffer scratch;
    buffer_init(&scratch);
    read_item(item->text, &scratch, &account);
    struct program *path = account.rule
                               ? program_compile_path(value->type, program->library,
                                                      account.reference, account.rule, NULL)
                               : NULL;
    if (path)
        program_visit(path, value, show_component, &account);
    if (account.count > MOST_SHOWN)
        printf("%*s(%zu found in all)\n", (int)(2 * depth), "", account.count);
    if (account.count && account.ignores_defaults)
        explain_reason(depth, "a DEFAULT value counts as absent here", span_of(""));
    if (truth == TRUTH_UNDEFINED && !account.nested)
        explain_reason(depth, "a component is malformed, or the rule cannot compare it",
                       span_of(""));
    else if (account.count == 0)
        explain_reason(depth, "the value has no such component", span_of(""));
    program_free(account.nested);
    program_free(path);
    buffer_free(&scratch);
}

/* Shows a node and all below it. */
static void explain_node(size_t depth, struct program *program, const struct node *node,
                         const struct value *value)
{
    static const char *const names[] = {[NODE_AND] = "and", [NODE_OR] = "or", [NODE_NOT] = "not"};
    enum truth truth = program_evaluate_node(program, node, value);
    explain_line(depth, truth, node->kind == NODE_ITEM ? node->text : span_of(names[node->kind]));
    if (node->kind == NODE_ITEM && node->mistake)
        explain_reason(depth + 1, "", span_of(node->mistake->message));
    else if (node->kind == NODE_ITEM)
        explain_item(depth + 1, program, node, truth, value);
    for (const struct node *operand = node->operands; operand; operand = operand->next)
        explain_node(depth + 1, program, operand, value);
}

void explain_program(size_t depth, struct program *program, const struct value *value)
{
    explain_node(depth, program, program->root, value);
}
