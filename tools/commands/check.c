/* gser check: validates values. */
#include "ber/der.h"
#include "tools/input/input.h"

/* Opening a text has checked it. BER is viewed in place, and still has to be. */
static enum status check_value(const struct input_value *input, const struct value *value,
                               void *context)
{
    struct error error;
    (void)context;
    bool is_in_place = value->tlv.whole.data == input->bytes.data ||
                       span_offset_of(input->bytes, value->tlv.whole.data) != 0;
    struct span rest = input->bytes;
    struct tlv first; /* opening has dealt with any bytes after it */
    if (is_in_place && tlv_read(&rest, &first) && !ber_check(value->type, first.whole, &error))
        return input_value_report(input, &error);
    return STATUS_OK;
}

static enum status run(struct invocation *invocation)
{
    /* Given ASN.1 alone, loading it was the check. */
    if (invocation->types.library && !invocation->types.type && invocation->operand_count == 0)
        return STATUS_OK;
    return input_each_value(invocation, check_value, NULL);
}

const struct command check_command = {
    .name = "check",
    .synopsis = "[OPTION...] [FILE...]",
    .summary = "Validate values, and point at their faults",
    .help = "  --strict          hold GSER to the grammar of RFC 3641\n\n"
            "Prints nothing if all is valid. With --asn1 alone, checks the ASN.1.\n\n"
            "Examples:\n"
            "  gser check --asn1 badge.asn1 --type Badge badge.gser\n"
            "  gser check --asn1 badge.asn1 --type Badge --attribute badge people.ldif\n",
    .options = OPTIONS_OF_INPUT | OPTION_STRICT,
    .run = run,
};
