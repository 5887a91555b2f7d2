/* One value as it was found in a file, and how to open it. */
#ifndef GSER_TOOLS_INPUT_INPUT_VALUE_H
#define GSER_TOOLS_INPUT_INPUT_VALUE_H

#include "ber/value.h"
#include "tools/command.h"

enum input_form {
    INPUT_BER,
    INPUT_GSER,
    INPUT_ATTRIBUTE,   /* as a directory holds it: BER, GSER or an LDAP string */
    INPUT_PLACEHOLDER, /* of Active Directory: the attribute is there, but holds nothing */
    INPUT_FAULT,       /* the bytes are a message that says why there is no value */
};

struct input_value {
    enum input_form form;
    struct span bytes;
    const struct asn1_type *type; /* if the file says */
    const char *label;            /* safe to print: FILE, FILE#2 in a bundle, or a DN */
    const char *file;
    struct span file_text; /* of GSER and LDIF */
    struct span attribute; /* in LDIF */
    size_t position;       /* of the attribute */
    /* In LDIF, PKCS #7 or #12 is followed by the values in it. A server sees only the first. */
    bool is_container, is_contained;
};

/* Are these bytes meant as BER, well formed or not, rather than as text? */
bool looks_like_ber(struct span bytes, const struct types *types);

/* Views a value, through the empty `scratch` unless it is BER, and reports any fault. Text is
 * checked in full; of BER, only the outermost tag. */
enum status input_value_open(const struct invocation *invocation, const struct input_value *input,
                             struct buffer *scratch, struct value *value);
/* Reports a fault that was found in the BER of an opened value. */
enum status input_value_report(const struct input_value *input, const struct error *error);
/* Says that `count` malformed parts, of which this is the first, are shown as they are. */
void input_value_warn(const struct input_value *input, const struct error *first, size_t count);
/* Prints a comment line that says which value follows. */
void input_value_print_heading(const struct input_value *input);

#endif
