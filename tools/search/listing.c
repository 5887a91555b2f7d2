#include "tools/search/listing.h"

#include <stdlib.h>

#include "tools/output/output.h"

struct held_row {
    struct span keys, row; /* both packed */
    size_t number;
};

static const char *usual_columns(struct finder *finder)
{
    const struct asn1_type *type = finder->scope.type;
    if (is_builtin_type(type, "Certificate"))
        return "expires,serial,subject";
    if (is_builtin_type(type, "CertificateList"))
        return "thisUpdate,nextUpdate,issuer";
    if (is_builtin_type(type, "AttributeCertificate"))
        return "expires,serial";
    return connection_keep(&finder->connection, finder->scope.attribute);
}

bool listing_open(struct listing *listing, struct finder *finder, struct listing_options options)
{
    *listing = (struct listing){options, .arena = finder->scope.arena};
    buffer_init(&listing->row);
    buffer_init(&listing->key);
    if (options.count_by)
        return fields_add(&listing->keys, finder, options.count_by, true) &&
               ((listing->keys.count == 1 && !listing->keys.items[0].is_descending) ||
                complain("--count-by takes one name"));
    return fields_add(&listing->columns, finder, "dn", false) &&
           fields_add(&listing->columns, finder,
                      options.columns ? options.columns : usual_columns(finder), false) &&
           (!options.sort || fields_add(&listing->keys, finder, options.sort, true));
}

void listing_close(struct listing *listing)
{
    fields_free(&listing->columns);
    fields_free(&listing->keys);
    buffer_free(&listing->row);
    buffer_free(&listing->key);
    tally_free(&listing->tally);
    free(listing->held);
}

static struct rows *begun_rows(struct listing *listing)
{
    if (listing->has_begun)
        return &listing->rows;
    size_t count = listing->columns.count;
    struct heading *headings = must_have(arena_allocate(listing->arena, count * sizeof *headings));
    for (size_t i = 0; i < count; i++) {
        const struct field *field = &listing->columns.items[i];
        headings[i] = (struct heading){
            field->name, field->column ? column_is_list(field->column) : field->names.count > 0,
            .is_literal = field_is_of_kind(field, CELL_BOOLEAN)};
    }
    rows_begin(&listing->rows, listing->options.format, headings, count);
    if (listing->options.reserved)
        listing->rows.reserved = listing->options.reserved;
    listing->has_begun = true;
    return &listing->rows;
}

/* Counting */

struct counting {
    struct listing *listing;
    bool has_cell;
};

static void count_cell(const struct cell *cell, void *context)
{
    struct counting *counting = context;
    struct listing *listing = counting->listing;
    struct span text = cell->text.data ? cell->text : span_of(""), key = cell->key;
    size_t month = strlen("2027-01");
    if (field_is_of_kind(listing->keys.items, CELL_TIME) && text.length > month)
        key = text = span_slice(text, 0, month);
    tally_add(&listing->tally, listing->arena, listing->count, key, text);
    counting->has_cell = true;
}

static void count_row(struct listing *listing, const struct found_entry *entry,
                      const struct value *value)
{
    struct counting counting = {listing, false};
    const struct span none = {NULL, 0};
    field_visit(listing->keys.items, entry, value, count_cell, &counting);
    if (!counting.has_cell)
        tally_add(&listing->tally, listing->arena, listing->count, none, none);
}

/* Sorting */

static void add_key(const struct cell *cell, void *row)
{
    row_add_cell(row, cell->key);
}

/* Takes a column of keys, and gives the one that sorts first; false if it has none. */
static bool take_first_key(struct span *keys, int direction, struct span *first)
{
    struct span key;
    bool has_key = false;
    for (; row_take_cell(keys, &key); has_key = true)
        if (!has_key || direction * span_compare(key, *first) < 0)
            *first = key;
    return has_key;
}

/* Rows that lack a key come last, and equal ones stay in the server's order. */
static int compare_rows(const void *a, const void *b, void *context)
{
    const struct fields *fields = context;
    struct held_row left = *(const struct held_row *)a, right = *(const struct held_row *)b;
    for (size_t i = 0; i < fields->count; i++) {
        int direction = fields->items[i].is_descending ? -1 : 1;
        struct span left_key = {NULL, 0}, right_key = {NULL, 0};
        int order = take_first_key(&right.keys, direction, &right_key) -
                    take_first_key(&left.keys, direction, &left_key);
        if (order || (order = direction * span_compare(left_key, right_key)) != 0)
            return order;
    }
    return (left.number > right.number) - (left.number < right.number);
}

static void add_text(const struct cell *cell, void *row)
{
    row_add_cell(row, cell->text);
}

static void pack(const struct fields *fields, const struct found_entry *entry,
                 const struct value *value, cell_visitor *add, struct buffer *row)
{
    row->length = 0;
    for (size_t i = 0; i < fields->count; i++) {
        field_visit(&fields->items[i], entry, value, add, row);
        row_end_column(row);
    }
}

void listing_add(const struct found_entry *entry, const struct value *value, void *context)
{
    struct listing *listing = context;
    size_t number = listing->count++;
    if (listing->options.count_by) {
        count_row(listing, entry, value);
        return;
    }
    pack(&listing->columns, entry, value, add_text, &listing->row);
    if (!listing->options.sort) {
        rows_write(begun_rows(listing), contents_of(&listing->row));
        return;
    }
    pack(&listing->keys, entry, value, add_key, &listing->key);
    if ((number & (number - 1)) == 0)
        listing->held =
            must_have(reallocarray(listing->held, 2 * number + 1, sizeof *listing->held));
    listing->held[number] = (struct held_row){keep(listing->arena, &listing->key),
                                              keep(listing->arena, &listing->row), number};
}

void listing_finish(struct listing *listing)
{
    if (listing->options.count_by) {
        const struct field *field = listing->keys.items;
        tally_print(&listing->tally, listing->options.format, field->name,
                    field_is_of_kind(field, CELL_TIME));
        return;
    }
    struct rows *rows = begun_rows(listing);
    if (listing->held)
        qsort_r(listing->held, listing->count, sizeof *listing->held, compare_rows, &listing->keys);
    for (size_t i = 0; listing->held && i < listing->count; i++)
        rows_write(rows, listing->held[i].row);
    rows_end(rows);
}
