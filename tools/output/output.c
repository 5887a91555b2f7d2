#include "tools/output/output.h"

#include <stdarg.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/utf8.h"
#include "tools/command.h"

enum {
    EXCERPT_BEFORE = 60,
    EXCERPT_AFTER = 30
};

bool output_is_terminal(void)
{
    return isatty(STDOUT_FILENO);
}

void *must_have(void *memory)
{
    if (!memory) {
        fputs("gser: out of memory\n", stderr);
        exit(STATUS_USAGE);
    }
    return memory;
}

struct span contents_of(const struct buffer *buffer)
{
    return span_at(must_have(buffer->failed ? NULL : buffer->data), buffer->length);
}

/* Controls, line separators, and the marks that reorder text. Malformed UTF-8 is negative. */
static bool is_hazard(int32_t c)
{
    return c < ' ' || (c >= 0x7F && c <= 0x9F) || c == 0x061C || c == 0x200E || c == 0x200F ||
           (c >= 0x2028 && c <= 0x202E) || (c >= 0x2066 && c <= 0x2069);
}

void append_escaped(struct buffer *out, struct span text, const char *also)
{
    static const char digits[] = "0123456789abcdef";
    for (size_t at = 0; at < text.length;) {
        size_t start = at;
        int32_t c = utf8_next(text, &at);
        if (c < 0)
            at = start + 1;
        if (!is_hazard(c) && !(c < 0x80 && is_one_of(c, also))) {
            buffer_append(out, span_slice(text, start, at));
            continue;
        }
        for (; start < at; start++) {
            buffer_byte(out, '\\');
            buffer_byte(out, digits[text.data[start] >> 4]);
            buffer_byte(out, digits[text.data[start] & 15]);
        }
    }
}

/* Reads up to `most` bytes that are each a backslash and two digits, and returns their number. */
static size_t read_escapes(struct span text, uint8_t *bytes, size_t most)
{
    size_t count = 0;
    for (; count < most && span_byte(text, 0) == '\\'; text = span_from(text, 3)) {
        int high = hex_value(span_byte(text, 1)), low = hex_value(span_byte(text, 2));
        if (high < 0 || low < 0)
            break;
        bytes[count++] = (uint8_t)(high * 16 + low);
    }
    return count;
}

void append_unescaped(struct buffer *out, struct span text)
{
    while (text.length) {
        uint8_t bytes[3]; /* no hazard has more */
        size_t count = read_escapes(text, bytes, sizeof bytes), length = 0;
        int32_t c = count ? utf8_next(span_at(bytes, count), &length) : -1;
        bool is_escape = c >= 0 && is_hazard(c);
        buffer_append(out, is_escape ? span_at(bytes, length) : span_slice(text, 0, 1));
        text = span_from(text, is_escape ? 3 * length : 1);
    }
}

void print_escaped(FILE *stream, struct span text)
{
    struct buffer escaped;
    buffer_init(&escaped);
    append_escaped(&escaped, text, "");
    fwrite(contents_of(&escaped).data, 1, escaped.length, stream);
    buffer_free(&escaped);
}

void print_document(struct span text)
{
    bool is_terminal = output_is_terminal();
    for (const uint8_t *end; is_terminal && (end = memchr(text.data, '\n', text.length));) {
        size_t length = (size_t)(end - text.data);
        print_escaped(stdout, span_slice(text, 0, length));
        putchar('\n');
        text = span_from(text, length + 1);
    }
    if (is_terminal)
        print_escaped(stdout, text);
    else
        fwrite(text.data, 1, text.length, stdout);
}

void print_message(const char *format, ...)
{
    char *message;
    va_list arguments;
    va_start(arguments, format);
    if (vasprintf(&message, format, arguments) < 0)
        message = NULL;
    va_end(arguments);
    fflush(stdout);
    fputs("gser: ", stderr);
    print_escaped(stderr, span_of(must_have(message)));
    fputc('\n', stderr);
    free(message);
}

/* Is the byte at this offset a later one of a UTF-8 character? */
static bool is_inside_character(struct span text, size_t at)
{
    return at < text.length && (text.data[at] & 0xC0) == 0x80;
}

/* Appends part of a line, with a space for each tab so that the caret lines up. */
static void append_excerpt(struct buffer *out, struct span text)
{
    for (const uint8_t *tab; text.length && (tab = memchr(text.data, '\t', text.length));) {
        append_escaped(out, span_slice(text, 0, (size_t)(tab - text.data)), "");
        buffer_byte(out, ' ');
        text = span_from(text, (size_t)(tab - text.data) + 1);
    }
    append_escaped(out, text, "");
}

void report_in_text(const char *source, struct span text, const struct error *error)
{
    size_t at = error->position < text.length ? error->position : text.length;
    struct place place = place_in(text, at);
    print_message("%s:%zu:%zu: %s%s%s%s", source, place.line, place.column,
                  error->component[0] ? "component " : "", error->component,
                  error->component[0] ? ": " : "", error->message);

    size_t from = at, to = at;
    while (from && text.data[from - 1] != '\n' && at - from < EXCERPT_BEFORE)
        from--;
    while (from < at && is_inside_character(text, from))
        from++;
    while (to < text.length && text.data[to] != '\n' && to - at < EXCERPT_AFTER)
        to++;
    while (to > at && is_inside_character(text, to))
        to--;

    struct buffer line;
    buffer_init(&line);
    buffer_text(&line, from && text.data[from - 1] != '\n' ? "  ..." : "  ");
    append_excerpt(&line, span_slice(text, from, at));
    int column = (int)place_in(contents_of(&line), line.length).column;
    append_excerpt(&line, span_slice(text, at, to));
    buffer_text(&line, to < text.length && text.data[to] != '\n' ? "..." : "");
    fprintf(stderr, "%s\n%*s\n", buffer_string(&line), column, "^");
    buffer_free(&line);
}
