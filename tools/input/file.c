#include "tools/input/file.h"

#include <errno.h>
#include <iconv.h>

#include "tools/output/output.h"

enum {
    LIMIT_FILE_BYTES = 1 << 30,
    CHUNK_BYTES = 1 << 16,
};

const char *file_label(const char *path)
{
    return strcmp(path, "-") == 0 ? "(standard input)" : path;
}

bool file_read(const char *path, struct buffer *bytes)
{
    FILE *stream = strcmp(path, "-") == 0 ? stdin : fopen(path, "rb");
    if (!stream)
        return complain("%s: %s", path, strerror(errno));
    for (size_t count = CHUNK_BYTES; count == CHUNK_BYTES && bytes->length <= LIMIT_FILE_BYTES;) {
        count = fread(must_have(buffer_extend(bytes, CHUNK_BYTES)), 1, CHUNK_BYTES, stream);
        bytes->length -= CHUNK_BYTES - count;
    }
    bool is_read = !ferror(stream) || complain("%s: %s", file_label(path), strerror(errno));
    if (stream != stdin)
        fclose(stream);
    return is_read && (bytes->length <= LIMIT_FILE_BYTES ||
                       complain("%s: a file is limited to 1 GiB", file_label(path)));
}

/* The wide encoding that a byte-order mark, or the zeros between ASCII letters, show; or NULL. */
static const char *wide_encoding(struct span bytes)
{
    if (span_starts_with(bytes, span_at("\xFF\xFE\0\0", 4)))
        return "UTF-32LE";
    if (span_starts_with(bytes, span_at("\0\0\xFE\xFF", 4)))
        return "UTF-32BE";
    if (span_starts_with(bytes, span_of("\xFF\xFE")))
        return "UTF-16LE";
    if (span_starts_with(bytes, span_of("\xFE\xFF")))
        return "UTF-16BE";
    if (bytes.length < 4 || bytes.length % 2)
        return NULL;
    const uint8_t *b = bytes.data;
    if (b[0] && !b[1] && b[2] && !b[3])
        return "UTF-16LE";
    return !b[0] && b[1] && !b[2] && b[3] ? "UTF-16BE" : NULL;
}

/* Replaces text in a wide encoding by its UTF-8. */
static bool convert_to_utf8(const char *path, const char *encoding, struct buffer *bytes)
{
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1)
        return complain("%s: this system cannot read %s", file_label(path), encoding);
    struct buffer utf8;
    buffer_init(&utf8);
    size_t left = bytes->length, room = 2 * left;
    char *in = (char *)bytes->data, *out = must_have(buffer_extend(&utf8, room));
    iconv(converter, &in, &left, &out, &room);
    iconv_close(converter);
    if (left)
        print_message("%s: byte %zu: this file begins as %s, but is damaged or changes encoding",
                      file_label(path), bytes->length - left + 1, encoding);
    utf8.length -= room;
    bytes->length = 0;
    buffer_append(bytes, buffer_span(&utf8));
    buffer_free(&utf8);
    return left == 0;
}

/* Turns line ends into LF unless some already are. */
static void unify_line_ends(struct buffer *text)
{
    uint8_t *data = text->data;
    bool has_line_feed = false;
    for (size_t i = 0; i < text->length; i++) {
        if (data[i] == '\n' && (i == 0 || data[i - 1] != '\r'))
            return;
        has_line_feed |= data[i] == '\n';
    }
    size_t length = 0;
    for (size_t i = 0; i < text->length; i++) {
        while (data[i] == '\n' && length && data[length - 1] == '\r')
            length--;
        data[length++] = data[i] == '\r' && !has_line_feed ? '\n' : data[i];
    }
    text->length = length;
}

bool file_decode_text(const char *path, struct buffer *bytes)
{
    const struct span mark = span_of("\xEF\xBB\xBF");
    const char *encoding = wide_encoding(buffer_span(bytes));
    if (encoding && !convert_to_utf8(path, encoding, bytes))
        return false;
    size_t start = 0;
    while (span_starts_with(span_from(contents_of(bytes), start), mark))
        start += mark.length;
    bytes->length -= start;
    memmove(bytes->data, bytes->data + start, bytes->length);
    if (bytes->length && bytes->data[bytes->length - 1] == 0x1A)
        bytes->length--;
    unify_line_ends(bytes);
    return true;
}

struct span take_line(struct span *rest)
{
    const uint8_t *end = rest->length ? memchr(rest->data, '\n', rest->length) : NULL;
    struct span line = span_slice(*rest, 0, end ? (size_t)(end - rest->data) : rest->length);
    *rest = span_from(*rest, line.length + (end != NULL));
    line.length -= line.length && line.data[line.length - 1] == '\r';
    return line;
}

size_t space_length(struct span text)
{
    static const char *const spaces[] = {"\xC2\xA0", "\xEF\xBB\xBF", "\xE2\x80\x8B",
                                         "\xE2\x80\x8E"};
    int first = span_byte(text, 0);
    for (size_t i = 0; first >= 0x80 && i < COUNT_OF(spaces); i++)
        if (span_starts_with(text, span_of(spaces[i])))
            return strlen(spaces[i]);
    return is_blank(first);
}

struct span trimmed(struct span text)
{
    for (size_t length; (length = space_length(text));)
        text = span_from(text, length);
    for (size_t length = 1; length <= 3 && length <= text.length; length++)
        if (space_length(span_from(text, text.length - length)) == length) {
            text.length -= length;
            length = 0;
        }
    return text;
}
