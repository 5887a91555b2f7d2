/* Rows of strangers' text as a table, CSV or JSON, on standard output as they come. */
#ifndef GSER_TOOLS_OUTPUT_ROWS_H
#define GSER_TOOLS_OUTPUT_ROWS_H

#include "base/buffer.h"

enum row_format {
    FORMAT_TABLE,
    FORMAT_CSV,
    FORMAT_JSON
};

struct heading {
    const char *name;
    bool is_list;
    bool is_literal; /* our own digits, true or false: JSON needs no quotes */
    size_t width;    /* in a table, so far */
};

struct rows {
    enum row_format format;
    struct heading *headings;
    size_t column_count;
    const char *reserved; /* further characters that a table must not hold */
    size_t count;
    struct buffer waiting; /* a table's first rows, which decide its widths */
    struct buffer line, cell;
};

/* A row is packed in a buffer: for each column any number of cells, then the column's end. */
void row_add_cell(struct buffer *row, struct span text);
void row_end_column(struct buffer *row);
/* Takes a cell off a packed row; at a column's end, takes that and returns false. */
bool row_take_cell(struct span *row, struct span *text);

void rows_begin(struct rows *rows, enum row_format format, struct heading *headings, size_t count);
void rows_write(struct rows *rows, struct span row);
/* Completes the output. Without rows a table is nothing, CSV its header, and JSON `[]`. */
void rows_end(struct rows *rows);

#endif
