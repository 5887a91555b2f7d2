#include "tools/output/rows.h"

#include <utf8proc.h>

#include "base/utf8.h"
#include "tools/input/file.h"
#include "tools/output/output.h"
#include "tools/output/progress.h"

enum {
    ROWS_MEASURED = 1000,
    WIDEST_COLUMN = 80, /* one longer cell should not push all other rows apart */
    COLUMN_GAP = 2,
    REPLACEMENT_CHARACTER = 0xFFFD
};

static const size_t column_end = SIZE_MAX;

void row_add_cell(struct buffer *row, struct span text)
{
    buffer_append(row, span_at(&text.length, sizeof text.length));
    buffer_append(row, text);
}

void row_end_column(struct buffer *row)
{
    buffer_append(row, span_at(&column_end, sizeof column_end));
}

bool row_take_cell(struct span *row, struct span *text)
{
    size_t length;
    memcpy(&length, row->data, sizeof length);
    *row = span_from(*row, sizeof length);
    if (length == column_end)
        return false;
    *text = span_slice(*row, 0, length);
    *row = span_from(*row, length);
    return true;
}

static bool is_printable_ascii(struct span text)
{
    bool is_printable = true;
    for (size_t i = 0; i < text.length; i++)
        is_printable &= text.data[i] >= ' ' && text.data[i] <= '~';
    return is_printable;
}

/* Takes a column off the row, and gives its cells as one printable text. */
static struct span take_joined(struct rows *rows, struct span *row)
{
    struct span text;
    rows->cell.length = 0;
    for (bool is_first = true; row_take_cell(row, &text); is_first = false) {
        buffer_text(&rows->cell, is_first ? "" : "; ");
        if (!*rows->reserved && is_printable_ascii(text))
            buffer_append(&rows->cell, text);
        else
            append_escaped(&rows->cell, text, rows->reserved);
    }
    return contents_of(&rows->cell);
}

static void print_line(struct rows *rows)
{
    progress_clear();
    fwrite(contents_of(&rows->line).data, 1, rows->line.length, stdout);
    rows->line.length = 0;
}

/* Tables */

static size_t width_of(struct span text)
{
    size_t width = 0;
    if (is_ascii(text))
        return text.length;
    for (size_t at = 0; at < text.length;)
        width += (size_t)utf8proc_charwidth(utf8_next(text, &at));
    return width;
}

static void measure_row(struct rows *rows, struct span row)
{
    for (size_t i = 0; i < rows->column_count; i++) {
        size_t width = width_of(take_joined(rows, &row));
        if (width > rows->headings[i].width && width <= WIDEST_COLUMN)
            rows->headings[i].width = width;
    }
}

static void print_table_row(struct rows *rows, struct span *row)
{
    size_t padding = 0;
    for (size_t i = 0; i < rows->column_count; i++) {
        struct span text = take_joined(rows, row);
        size_t width = width_of(text), room = rows->headings[i].width;
        for (; text.length && padding; padding--)
            buffer_byte(&rows->line, ' ');
        buffer_append(&rows->line, text);
        padding += COLUMN_GAP + (room > width ? room - width : 0);
    }
    buffer_byte(&rows->line, '\n');
    print_line(rows);
}

static void print_waiting_rows(struct rows *rows)
{
    for (struct span rest = contents_of(&rows->waiting); rest.length;)
        print_table_row(rows, &rest);
    rows->waiting.length = 0;
}

/* CSV (RFC 4180) */

/* Would a spreadsheet compute this? Some take the full-width signs for the plain ones. */
static bool is_like_formula(struct span text)
{
    size_t at = 0;
    text = trimmed(text);
    int32_t first = text.length ? utf8_next(text, &at) : 0;
    if (first > 0xFF00 && first < 0xFF5F)
        first += ' ' - 0xFF00;
    return first < 0x80 && is_one_of(first, "=+-@");
}

static void append_csv_cell(struct buffer *line, struct span text)
{
    bool is_quoted = false;
    /* In many countries, a spreadsheet splits cells at semicolons. */
    for (size_t i = 0; i < text.length; i++)
        is_quoted |= text.data[i] == ',' || text.data[i] == ';' || text.data[i] == '"';
    buffer_text(line, is_quoted ? "\"" : "");
    buffer_text(line, is_like_formula(text) ? "'" : "");
    for (size_t i = 0; i < text.length; i++) {
        if (text.data[i] == '"')
            buffer_byte(line, '"');
        buffer_byte(line, text.data[i]);
    }
    buffer_text(line, is_quoted ? "\"" : "");
}

static void print_csv_row(struct rows *rows, struct span row)
{
    for (size_t i = 0; i < rows->column_count; i++) {
        append_csv_cell(&rows->line, take_joined(rows, &row));
        buffer_byte(&rows->line, i + 1 < rows->column_count ? ',' : '\n');
    }
    print_line(rows);
}

/* JSON (RFC 8259), in printable ASCII alone */

static void append_code_unit(struct buffer *line, int32_t unit)
{
    const uint8_t bytes[] = {(uint8_t)(unit >> 8), (uint8_t)unit};
    buffer_text(line, "\\u");
    buffer_hex(line, span_at(bytes, sizeof bytes));
}

static void append_json_string(struct buffer *line, struct span text)
{
    buffer_byte(line, '"');
    for (size_t at = 0; at < text.length;) {
        size_t start = at;
        int32_t c = text.data[at] < 0x80 ? text.data[at++] : utf8_next(text, &at);
        if (c < 0) {
            at = start + 1;
            c = REPLACEMENT_CHARACTER;
        }
        if (c == '"' || c == '\\')
            buffer_byte(line, '\\');
        if (c >= ' ' && c <= '~') {
            buffer_byte(line, (unsigned)c);
        } else if (c <= 0xFFFF) {
            append_code_unit(line, c);
        } else {
            append_code_unit(line, 0xD800 + ((c - 0x10000) >> 10));
            append_code_unit(line, 0xDC00 + (c & 0x3FF));
        }
    }
    buffer_byte(line, '"');
}

static void append_json_member(struct buffer *line, const struct heading *heading, struct span *row)
{
    struct span text, rest = *row;
    size_t count = 0;
    while (row_take_cell(&rest, &text))
        count++;
    /* A certificate can break the rule that an extension stands only once. */
    bool is_array = heading->is_list || count > 1;
    append_json_string(line, span_of(heading->name));
    buffer_text(line, is_array ? ": [" : count ? ": " : ": null");
    while (row_take_cell(row, &text)) {
        if (heading->is_literal)
            buffer_append(line, text);
        else
            append_json_string(line, text);
        buffer_text(line, --count ? ", " : "");
    }
    buffer_text(line, is_array ? "]" : "");
}

static void print_json_row(struct rows *rows, struct span row)
{
    /* Each write ends a line, so that a line of progress never falls within one. */
    if (rows->count > 1) {
        buffer_text(&rows->line, ",\n");
        print_line(rows);
    }
    buffer_text(&rows->line, rows->count == 1 ? "[\n  {" : "  {");
    for (size_t i = 0; i < rows->column_count; i++) {
        append_json_member(&rows->line, &rows->headings[i], &row);
        buffer_text(&rows->line, i + 1 < rows->column_count ? ", " : "}");
    }
}

void rows_begin(struct rows *rows, enum row_format format, struct heading *headings, size_t count)
{
    *rows = (struct rows){format, headings, count, .reserved = ""};
    buffer_init(&rows->waiting);
    buffer_init(&rows->line);
    buffer_init(&rows->cell);
    for (size_t i = 0; i < count; i++) {
        row_add_cell(&rows->waiting, span_of(headings[i].name));
        row_end_column(&rows->waiting);
    }
    measure_row(rows, contents_of(&rows->waiting));
    if (format == FORMAT_CSV)
        print_csv_row(rows, contents_of(&rows->waiting));
}

void rows_write(struct rows *rows, struct span row)
{
    rows->count++;
    if (rows->format == FORMAT_CSV) {
        print_csv_row(rows, row);
    } else if (rows->format == FORMAT_JSON) {
        print_json_row(rows, row);
    } else if (rows->count > ROWS_MEASURED) {
        print_table_row(rows, &row);
    } else {
        measure_row(rows, row);
        buffer_append(&rows->waiting, row);
        if (rows->count == ROWS_MEASURED)
            print_waiting_rows(rows);
    }
}

void rows_end(struct rows *rows)
{
    if (rows->format == FORMAT_TABLE && rows->count)
        print_waiting_rows(rows);
    if (rows->format == FORMAT_JSON) {
        buffer_text(&rows->line, rows->count ? "\n]\n" : "[]\n");
        print_line(rows);
    }
    buffer_free(&rows->waiting);
    buffer_free(&rows->line);
    buffer_free(&rows->cell);
}
