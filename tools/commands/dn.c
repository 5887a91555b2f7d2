/* gser dn: parses, normalizes and compares distinguished names. */
#include "dn/dn.h"
#include "ber/oid.h"
#include "tools/command.h"
#include "tools/condition/slash_name.h"
#include "tools/input/file.h"
#include "tools/output/output.h"

enum action {
    ACTION_PRINT,
    ACTION_PARSE,
    ACTION_NORMALIZE,
    ACTION_COMPARE,
};

struct task {
    enum action action;
    size_t count;        /* of names so far */
    struct buffer first; /* its normal form, for comparing */
    bool is_any_different;
};

/* Prints a line for one attribute of RDN number `position`. */
static void print_pair(size_t position, struct span oid, const struct tlv *tlv)
{
    const char *name = current_schema->name_of_attribute(oid);
    struct value value = {asn1_universal_type(tlv->tag), *tlv, NULL};
    struct buffer dotted, scratch;
    struct span text;
    buffer_init(&dotted);
    buffer_init(&scratch);
    oid_to_text(oid, false, &dotted);
    if (!asn1_is_string_kind(tlv->tag) || !value_text(&value, &scratch, &text)) {
        scratch.length = 0;
        buffer_byte(&scratch, '#');
        buffer_hex(&scratch, tlv->whole);
        text = contents_of(&scratch);
    }
    printf("%zu\t%s\t%s\t", position, name ? name : "-", buffer_string(&dotted));
    print_escaped(stdout, text);
    putchar('\n');
    buffer_free(&dotted);
    buffer_free(&scratch);
}

/* Prints the attributes of a name, numbering its RDNs as component references do. */
static void print_parts(struct span rdns)
{
    struct span pairs, oid;
    struct tlv value;
    for (size_t position = 1; dn_next_rdn(&rdns, &pairs); position++)
        while (dn_next_pair(&pairs, &oid, &value))
            print_pair(position, oid, &value);
}

/* Does the task's work on one parsed name. */
static bool act_on(struct task *task, struct span rdns)
{
    struct buffer text;
    buffer_init(&text);
    bool is_written =
        dn_write(rdns, task->action == ACTION_PRINT ? DN_READABLE : DN_MATCHING, &text);
    if (!is_written) {
        print_message("this name holds a malformed value");
    } else if (task->action == ACTION_PARSE) {
        print_parts(rdns);
    } else if (task->action != ACTION_COMPARE) {
        print_escaped(stdout, contents_of(&text));
        putchar('\n');
    } else if (task->count == 1) {
        buffer_append(&task->first, contents_of(&text));
    } else {
        task->is_any_different |= !span_equal(contents_of(&task->first), contents_of(&text));
    }
    buffer_free(&text);
    return is_written;
}

/* Parses one name in either form and acts on it. */
static enum status take_name(struct task *task, struct span name)
{
    struct buffer text, rdns;
    struct error error;
    buffer_init(&text);
    buffer_init(&rdns);
    task->count++;
    write_as_ldap_name(name, &text);
    bool is_parsed = dn_parse(contents_of(&text), &rdns, NULL, &error);
    if (!is_parsed) {
        if (span_starts_with(name, span_of("subject=")) ||
            span_starts_with(name, span_of("issuer=")))
            print_message("OpenSSL prints RDNs in either order; run it with -nameopt compat");
        report_in_text("name", buffer_span(&text), &error);
    }
    bool is_done = is_parsed && act_on(task, contents_of(&rdns));
    buffer_free(&text);
    buffer_free(&rdns);
    return is_done ? STATUS_OK : STATUS_NO;
}

/* Takes a name from each line of standard input that is not empty. */
static enum status take_lines(struct task *task)
{
    struct buffer text;
    buffer_init(&text);
    bool is_read = file_read("-", &text) && file_decode_text("-", &text);
    enum status status = is_read ? STATUS_OK : STATUS_NO;
    for (struct span rest = buffer_span(&text); is_read && rest.length;) {
        struct span line = take_line(&rest);
        if (trimmed(line).length)
            status = worse_status(status, take_name(task, line));
    }
    buffer_free(&text);
    if (is_read && task->count == 0) {
        print_message("there is no name to read in standard input");
        return STATUS_NO;
    }
    return status;
}

/* Prints the outcome of a comparison. */
static enum status conclude(const struct task *task)
{
    if (task->count < 2) {
        print_message("dn compare needs two names");
        return STATUS_USAGE;
    }
    puts(task->is_any_different ? "different" : "equal");
    return task->is_any_different ? STATUS_NO : STATUS_OK;
}

static enum status run(struct invocation *invocation)
{
    static const char *const words[] = {
        [ACTION_PARSE] = "parse", [ACTION_NORMALIZE] = "normalize", [ACTION_COMPARE] = "compare"};
    struct task task = {.action = ACTION_PRINT};
    for (size_t i = ACTION_PARSE; i < COUNT_OF(words); i++)
        if (strcmp(invocation->operands[0], words[i]) == 0)
            task.action = (enum action)i;
    buffer_init(&task.first);
    size_t first = task.action != ACTION_PRINT;
    enum status status = first == invocation->operand_count ? take_lines(&task) : STATUS_OK;
    for (size_t i = first; i < invocation->operand_count; i++) {
        struct span name = span_of(invocation->operands[i]);
        status =
            worse_status(status, span_is(name, "-") ? take_lines(&task) : take_name(&task, name));
    }
    buffer_free(&task.first);
    return status == STATUS_OK && task.action == ACTION_COMPARE ? conclude(&task) : status;
}

const struct command dn_command = {
    .name = "dn",
    .synopsis = "[parse|normalize|compare] NAME...",
    .summary = "Parse, normalize and compare distinguished names",
    .help =
        "A NAME is in LDAP's form or OpenSSL's; - reads one from each line of standard input.\n\n"
        "  (no word)  print it in the form of RFC 4514\n"
        "  parse      print each attribute: RDN number, name, OID and value\n"
        "  normalize  print the form that all equal names share\n"
        "  compare    say whether the names are equal; the exit status is 1 if not\n\n"
        "Examples:\n"
        "  gser dn '/C=US/O=Example, Inc./CN=Alice'\n"
        "  gser dn compare 'cn=alice,c=us' '/C=US/CN=Alice'\n",
    .least_operands = 1,
    .run = run,
};
