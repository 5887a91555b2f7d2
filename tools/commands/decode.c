/* gser decode: prints values as GSER. */
#include "gser/writer.h"
#include "tools/input/input.h"
#include "tools/output/output.h"

/* On a terminal, line ends inside strings are escaped too, so that they forge no component. */
static void print_gser(struct span text)
{
    bool is_string = false, is_terminal = output_is_terminal();
    while (text.length) {
        const uint8_t *mark = is_terminal ? memchr(text.data, '"', text.length) : NULL;
        size_t length = mark ? (size_t)(mark - text.data) + 1 : text.length;
        if (is_string)
            print_escaped(stdout, span_slice(text, 0, length));
        else
            print_document(span_slice(text, 0, length));
        is_string = !is_string;
        text = span_from(text, length);
    }
    putchar('\n');
}

/* Prints one value in the style that `context` points to. */
static enum status decode_value(const struct input_value *input, const struct value *value,
                                void *context)
{
    const enum gser_style *style = context;
    struct buffer text;
    struct error error;
    buffer_init(&text);
    size_t odd_count = 0;
    bool is_written = gser_write_as_found(value, *style, &text, &odd_count, &error);
    if (is_written && odd_count)
        input_value_warn(input, &error, odd_count);
    if (is_written && *style == GSER_INDENTED && input->attribute.data)
        input_value_print_heading(input);
    if (is_written)
        print_gser(contents_of(&text));
    buffer_free(&text);
    return is_written ? STATUS_OK : input_value_report(input, &error);
}

static enum status run(struct invocation *invocation)
{
    bool is_indented = invocation->options & OPTION_INDENT ||
                       (output_is_terminal() && !(invocation->options & OPTION_ONE_LINE));
    enum gser_style style = is_indented ? GSER_INDENTED : GSER_ONE_LINE;
    if (!types_require_ber(&invocation->types))
        return STATUS_NO;
    return input_each_value(invocation, decode_value, &style);
}

const struct command decode_command = {
    .name = "decode",
    .synopsis = "[OPTION...] [FILE...]",
    .summary = "Print certificates, CRLs and other values as GSER",
    .help = "  --indent          one component on each line, as on a terminal\n"
            "  --one-line        one value on each line, as in a pipe\n\n"
            "Examples:\n"
            "  gser decode alice.pem\n"
            "  ldapsearch -x '(uid=alice)' userCertificate | gser decode --indent\n"
            "  gser decode --asn1 badge.asn1 --type Badge badge.der\n",
    .options = OPTIONS_OF_INPUT | OPTION_INDENT | OPTION_ONE_LINE,
    .run = run,
};
