/* Results and messages. Values come from strangers, so their control characters, which could
 * drive a terminal or forge a line, are shown as a backslash and two hex digits a byte. */
#ifndef GSER_TOOLS_OUTPUT_OUTPUT_H
#define GSER_TOOLS_OUTPUT_OUTPUT_H

#include <stdio.h>

#include "base/arena.h"
#include "base/error.h"

bool output_is_terminal(void);

/* Appends text with control characters, malformed UTF-8 and the characters of `also` escaped. */
void append_escaped(struct buffer *out, struct span text, const char *also);
/* Undoes that for control characters, and leaves any other backslash as it is. */
void append_unescaped(struct buffer *out, struct span text);
void print_escaped(FILE *stream, struct span text);
/* Prints to standard output: as it is, but on a terminal escaped, apart from its line ends. */
void print_document(struct span text);

/* Prints one line to standard error. */
__attribute__((format(printf, 1, 2))) void print_message(const char *format, ...);
/* For `return complain(format, ...)`. */
#define complain(...) (print_message(__VA_ARGS__), false)
/* Prints `source:line:column: message`, the line, and a caret under the fault. */
void report_in_text(const char *source, struct span text, const struct error *error);

/* These end the program if memory ran out, so that no result is ever cut short. */
void *must_have(void *memory);
struct span contents_of(const struct buffer *buffer);

static inline void must_succeed(bool has_memory)
{
    if (!has_memory)
        must_have(NULL);
}

/* A copy of a buffer's contents, with a NUL after it. */
static inline struct span keep(struct arena *arena, const struct buffer *buffer)
{
    return span_at(must_have(arena_copy(arena, contents_of(buffer))), buffer->length);
}

#endif
