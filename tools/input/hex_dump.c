#include "tools/input/hex_dump.h"

#include "base/bounds.h"
#include "tools/input/file.h"
#include "tools/output/output.h"

enum {
    SHORTEST_OFFSET = 4,
    USUAL_WIDTH = 16,
    GAP_BEFORE_TEXT = 3, /* blanks; a line with fewer bytes than the others has at least as many */
    NO_OFFSET = LIMIT_VALUE_BYTES + 1,
};

/* Takes one byte off the front; false if there are not two digits. */
static bool take_byte(struct span *text, struct buffer *bytes)
{
    int high = hex_value(span_byte(*text, 0)), low = hex_value(span_byte(*text, 1));
    if (high < 0 || low < 0)
        return false;
    buffer_byte(bytes, (unsigned)(high * 16 + low));
    *text = span_from(*text, 2);
    return true;
}

/* Reads digits without offsets, such as 3082, 30:82, \30\82 or 0x30, 0x82. */
static bool read_bare(struct span text, struct buffer *bytes, struct error *error)
{
    for (struct span rest = text; rest.length;) {
        size_t skipped = is_one_of(rest.data[0], "0\\") && is_one_of(span_byte(rest, 1), "xX") ? 2
                         : is_one_of(rest.data[0], ":,-\\")                                    ? 1
                                                            : space_length(rest);
        rest = span_from(rest, skipped);
        if (!skipped && !take_byte(&rest, bytes))
            return fail(error, span_offset_of(text, rest.data), "expected two hexadecimal digits");
    }
    return true;
}

/* Takes the offset that a line begins with, or gives NO_OFFSET. */
static size_t take_offset(struct span *line, int radix)
{
    size_t offset = 0, length = 0;
    *line = trimmed(*line);
    for (int digit; (digit = hex_value(span_byte(*line, length))) >= 0; length++)
        offset = digit < radix && offset < NO_OFFSET ? offset * (size_t)radix + (size_t)digit
                                                     : NO_OFFSET;
    if (length < SHORTEST_OFFSET || offset >= NO_OFFSET)
        return NO_OFFSET;
    *line = trimmed(span_from(*line, length + (span_byte(*line, length) == ':')));
    return offset;
}

/* Appends a line's bytes. The text that follows them can look like digits too. */
static void read_line(struct span line, size_t width, struct buffer *bytes)
{
    for (size_t count = 0, gap = 0; count < width && gap < GAP_BEFORE_TEXT && line.length;) {
        if (is_one_of(line.data[0], " \t-")) {
            gap++;
            line = span_from(line, 1);
        } else if (take_byte(&line, bytes)) {
            gap = 0;
            count++;
        } else {
            return;
        }
    }
}

/* Repeats the last line up to an offset, for the lines that a star stands for. */
static void repeat_line(size_t width, size_t offset, struct buffer *bytes)
{
    while (width && contents_of(bytes).length >= width && bytes->length < offset)
        buffer_byte(bytes, bytes->data[bytes->length - width]);
}

/* Without options, hexdump prints pairs of bytes in the other order, and fills up the last. */
static bool is_swapped(const struct buffer *bytes)
{
    return bytes->length >= 2 && bytes->data[0] >= 0x80 && bytes->data[1] == 0x30;
}

/* Reads the lines from `rest` on. Each offset has to be the number of bytes before it. */
static bool read_lines(struct span text, struct span rest, int radix, struct buffer *bytes,
                       struct error *error)
{
    struct span ahead = rest;
    take_line(&ahead);
    struct span second = take_line(&ahead);
    size_t width = take_offset(&second, radix), padding = 0;
    width = width == NO_OFFSET ? USUAL_WIDTH : width;
    for (bool is_repeating = false; trimmed(rest).length;) {
        size_t position = span_offset_of(text, rest.data);
        struct span line = trimmed(take_line(&rest));
        is_repeating |= span_is(line, "*");
        if (line.length == 0 || span_is(line, "*"))
            continue;
        size_t offset = take_offset(&line, radix);
        if (is_repeating && offset != NO_OFFSET)
            repeat_line(width, offset, bytes);
        is_repeating = false;
        padding = is_swapped(bytes) && offset + 1 == bytes->length && line.length == 0;
        if (offset + padding != bytes->length)
            return fail(error, position, "expected the line of a hex dump that follows byte %zu",
                        bytes->length);
        read_line(line, width, bytes);
    }
    for (size_t i = is_swapped(bytes) ? 1 : SIZE_MAX; i < bytes->length; i += 2) {
        uint8_t byte = bytes->data[i];
        bytes->data[i] = bytes->data[i - 1];
        bytes->data[i - 1] = byte;
    }
    bytes->length -= padding;
    return true;
}

/* The text from the line with offset 0 on; empty if there is none. Format-Hex prints a heading
 * before it. Bare digits may well begin a later line with zeros, but have no heading. */
static struct span from_first_offset(struct span text)
{
    for (struct span rest = text; rest.length; text = rest) {
        struct span line = trimmed(take_line(&rest)), after = line;
        if (take_offset(&after, 16) == 0 && after.length)
            return text;
        if (is_digit(span_byte(line, 0)) && !span_starts_with(line, span_of("00 01 02")))
            break;
    }
    return span_of("");
}

bool hex_dump_read(struct span text, struct buffer *bytes, struct error *error)
{
    struct span lines = from_first_offset(text);
    if (lines.length == 0)
        return read_bare(text, bytes, error);
    /* od counts in octal or decimal. A fault is told for the reading that got furthest. */
    static const int radixes[] = {16, 8, 10};
    for (size_t i = 0; i < COUNT_OF(radixes); i++) {
        struct error fault;
        bytes->length = 0;
        if (read_lines(text, lines, radixes[i], bytes, &fault))
            return true;
        if (i == 0 || fault.position > error->position)
            *error = fault;
    }
    return false;
}
