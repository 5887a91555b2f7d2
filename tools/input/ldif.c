#include "tools/input/ldif.h"

#include "base/utf8.h"
#include "tools/input/base64.h"
#include "tools/input/file.h"
#include "tools/output/output.h"

enum {
    LINE_WIDTH = 76
};

/* Takes a line and its continuations off `rest`; an empty result ends a record. */
static void take_unfolded(struct span *rest, struct buffer *line)
{
    struct span first = take_line(rest);
    line->length = 0;
    if (trimmed(first).length == 0)
        return;
    buffer_append(line, first);
    while (span_byte(*rest, 0) == ' ' || span_byte(*rest, 0) == '\t') {
        struct span after = *rest, next = take_line(&after);
        /* Editors leave blanks on the empty line between records. */
        if (trimmed(next).length == 0 && after.length > 3 &&
            (after.data[0] == '#' || span_is_ignoring_case(span_slice(after, 0, 3), "dn:")))
            return;
        buffer_append(line, span_from(next, 1));
        *rest = after;
    }
}

/* The text before the first of some characters. */
static struct span before_any(struct span text, const char *stops)
{
    size_t length = 0;
    while (length < text.length && !is_one_of(text.data[length], stops))
        length++;
    return span_slice(text, 0, length);
}

bool ldif_is_recognized(struct span text)
{
    struct buffer line;
    buffer_init(&line);
    while (text.length && (line.length == 0 || line.data[0] == '#'))
        take_unfolded(&text, &line);
    struct span first = trimmed(contents_of(&line)), name = before_any(first, ":");
    bool is_ldif = name.length < first.length &&
                   (span_is_ignoring_case(name, "dn") || span_is(name, "search") ||
                    (span_is_ignoring_case(name, "version") &&
                     span_is(trimmed(span_from(first, name.length + 1)), "1")));
    buffer_free(&line);
    return is_ldif;
}

/* Splits an unfolded line, which the arena holds. */
static bool parse_line(struct span text, struct arena *arena, struct ldif_line *line,
                       struct error *error)
{
    size_t at = before_any(text, ":").length + 1;
    if (at > text.length)
        return fail(error, line->position,
                    "expected an attribute and a colon; a continued line begins with a space");
    line->attribute = trimmed(before_any(text, ";:"));
    line->is_url = span_byte(text, at) == '<';
    if (span_byte(text, at) != ':') {
        while (span_byte(text, at) == ' ')
            at++;
        line->value = span_from(text, at);
        return true;
    }
    struct buffer bytes;
    buffer_init(&bytes);
    bool is_decoded = base64_decode(span_from(text, at + 1), &bytes, error);
    line->value = keep(arena, &bytes);
    buffer_free(&bytes);
    if (!is_decoded)
        error->position = line->position;
    return is_decoded;
}

bool ldif_read(struct span text, size_t *at, struct arena *arena, struct ldif_record *record,
               struct error *error)
{
    struct span rest = span_from(text, *at);
    struct buffer unfolded;
    bool is_read = true;
    *record = (struct ldif_record){NULL, 0};
    buffer_init(&unfolded);
    for (;;) {
        struct ldif_line line = {.position = text.length - rest.length};
        take_unfolded(&rest, &unfolded);
        struct span content = trimmed(contents_of(&unfolded));
        if (content.length == 0)
            break;
        if (!is_read || content.data[0] == '#' || span_is(content, "-"))
            continue;
        is_read = parse_line(keep(arena, &unfolded), arena, &line, error);
        if (record->count == 0 && span_is_ignoring_case(line.attribute, "version"))
            continue;
        if (is_read && record->count && span_is_ignoring_case(line.attribute, "dn"))
            is_read = fail(error, line.position, "expected an empty line before this entry");
        if (is_read && record->count == 0 && !utf8_is_valid(line.value))
            is_read = fail(error, line.position, "this line is not UTF-8; save the file as UTF-8");
        record->lines =
            must_have(arena_grow_array(arena, record->lines, record->count, sizeof line));
        record->lines[record->count++] = line;
    }
    buffer_free(&unfolded);
    *at = text.length - rest.length;
    return is_read;
}

void ldif_write(const char *attribute, struct span value, struct buffer *text)
{
    bool is_plain = !is_one_of(span_byte(value, 0), " :<");
    for (size_t i = 0; i < value.length; i++)
        is_plain &= value.data[i] >= ' ' && value.data[i] <= '~';
    struct buffer line;
    buffer_init(&line);
    buffer_text(&line, attribute);
    buffer_text(&line, is_plain ? ": " : ":: ");
    if (is_plain)
        buffer_append(&line, value);
    else
        base64_encode(value, &line);
    for (struct span rest = contents_of(&line); rest.length;) {
        size_t count = rest.length < LINE_WIDTH ? rest.length : LINE_WIDTH;
        /* A space at the end of a line would not survive every editor. */
        while (count > 1 && count < rest.length && rest.data[count - 1] == ' ')
            count--;
        buffer_append(text, span_slice(rest, 0, count));
        rest = span_from(rest, count);
        buffer_text(text, rest.length ? "\n " : "\n");
    }
    buffer_free(&line);
}
