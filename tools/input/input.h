/* Finds the values in files of every form: DER, PEM, base64, LDIF and GSER. */
#ifndef GSER_TOOLS_INPUT_INPUT_H
#define GSER_TOOLS_INPUT_INPUT_H

#include "ber/value.h"
#include "tools/command.h"
#include "tools/input/input_value.h"

/* An LDIF entry, or one value of any other file. */
struct entry {
    const char *label; /* the DN, or the value's label */
    bool is_ldif;
    const struct input_value *values;
    size_t count;
};

typedef enum status entry_visitor(const struct entry *entry, void *context);
typedef enum status value_visitor(const struct input_value *input, const struct value *value,
                                  void *context);

/* These go through the files that the operands name, or else standard input. They report each
 * fault, carry on after it, and return the worst status. */
enum status input_each_entry(const struct invocation *invocation, entry_visitor *visit,
                             void *context);
enum status input_each_value(const struct invocation *invocation, value_visitor *visit,
                             void *context);

/* Is this value one to take? From LDIF that is --attribute, or else certificates and the like. */
bool input_is_wanted(const struct invocation *invocation, const struct input_value *input);

#endif
