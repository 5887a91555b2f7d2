/* One file being read, and the values found in it so far. */
#ifndef GSER_TOOLS_INPUT_SOURCE_H
#define GSER_TOOLS_INPUT_SOURCE_H

#include "tools/input/input.h"

struct source {
    const struct invocation *invocation;
    const char *label;
    struct span text;
    struct span password; /* without data if none was given */
    struct arena arena;
    struct input_value *values;
    size_t count;
    entry_visitor *visit;
    void *context;
    enum status status;
};

/* Adds a value to those waiting to be visited. */
struct input_value *source_add(struct source *source, enum input_form form, struct span bytes);
/* Adds a fault, to be reported if a command opens it as a value. */
struct input_value *source_add_fault(struct source *source, const char *message);
/* If the bytes are PKCS #7 or #12, adds the values in them, or their fault. Else false. */
bool source_unpack(struct source *source, struct span ber);
/* Adds each element, or what it holds. What is left over is added too, to be reported in turn. */
void source_add_ber(struct source *source, struct span bytes, const struct asn1_type *type);

/* These keep the worst status. The fault's position is in the file's text. */
void source_visit(struct source *source, const struct entry *entry);
void source_report(struct source *source, const struct error *error);

#endif
