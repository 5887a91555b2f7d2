/* gser encode: writes values as DER. */
#include "ber/der.h"
#include "tools/input/base64.h"
#include "tools/input/input.h"
#include "tools/input/pem.h"
#include "tools/output/output.h"

/* Prints DER as the options ask. A terminal never gets raw bytes. */
static void print_der(unsigned options, const struct asn1_type *type, struct span der)
{
    const char *label = pem_label(type);
    struct buffer out;
    buffer_init(&out);
    if (!(options & (OPTION_PEM | OPTION_BASE64)) && output_is_terminal())
        options = label ? OPTION_PEM : OPTION_BASE64;
    if (options & OPTION_PEM) {
        pem_write(label ? label : asn1_type_name(type), der, &out);
    } else if (options & OPTION_BASE64) {
        base64_encode(der, &out);
        buffer_byte(&out, '\n');
    } else {
        buffer_append(&out, der);
    }
    print_document(contents_of(&out));
    buffer_free(&out);
}

/* Prints one value; `context` is the invocation. */
static enum status encode_value(const struct input_value *input, const struct value *value,
                                void *context)
{
    const struct invocation *invocation = context;
    struct buffer der;
    struct error error;
    buffer_init(&der);
    bool is_written = der_write(value, &der, &error);
    if (is_written)
        print_der(invocation->options, value->type, contents_of(&der));
    buffer_free(&der);
    return is_written ? STATUS_OK : input_value_report(input, &error);
}

static enum status run(struct invocation *invocation)
{
    if (!types_require_ber(&invocation->types))
        return STATUS_NO;
    return input_each_value(invocation, encode_value, invocation);
}

const struct command encode_command = {
    .name = "encode",
    .synopsis = "[OPTION...] [FILE...]",
    .summary = "Write GSER values as DER",
    .help = "  --pem             write PEM\n"
            "  --base64          write base64, one value on each line\n\n"
            "GSER does not record the string types in a name, so the signature of a certificate\n"
            "that has been through it may no longer verify.\n\n"
            "Examples:\n"
            "  gser encode --asn1 badge.asn1 --type Badge badge.gser >badge.der\n"
            "  echo '{ cA TRUE }' | gser encode --type BasicConstraints --base64\n",
    .options = OPTIONS_OF_INPUT | OPTION_PEM | OPTION_BASE64,
    .run = run,
};
