#include "tools/output/tally.h"

#include <search.h>
#include <stdlib.h>

#include "tools/output/output.h"

enum {
    LONGEST_BAR = 30
};

struct group {
    struct span key, text;
    size_t count, last_row;
};

/* The lack of a value comes last. */
static int compare_keys(const void *a, const void *b)
{
    const struct group *left = a, *right = b;
    int order = !left->text.data - !right->text.data;
    return order ? order : span_compare(left->key, right->key);
}

static int order_by_key(const void *a, const void *b)
{
    return compare_keys(*(struct group *const *)a, *(struct group *const *)b);
}

static int order_by_count(const void *a, const void *b)
{
    const struct group *left = *(struct group *const *)a, *right = *(struct group *const *)b;
    if (left->count != right->count)
        return left->count < right->count ? 1 : -1;
    int order = left->text.data && right->text.data ? span_compare(left->text, right->text) : 0;
    return order ? order : compare_keys(left, right);
}

static struct span copied(struct arena *arena, struct span text)
{
    return text.data ? span_at(must_have(arena_copy(arena, text)), text.length) : text;
}

void tally_add(struct tally *tally, struct arena *arena, size_t row, struct span key,
               struct span text)
{
    struct group **found = tfind(&(struct group){key, text, 0, 0}, &tally->tree, compare_keys);
    struct group *group = found ? *found : must_have(arena_allocate(arena, sizeof *group));
    if (!found) {
        *group = (struct group){copied(arena, key), copied(arena, text), 0, 0};
        must_have(tsearch(group, &tally->tree, compare_keys));
        tally->groups =
            must_have(arena_grow_array(arena, tally->groups, tally->group_count, sizeof group));
        tally->groups[tally->group_count++] = group;
    }
    group->count += group->last_row != row;
    group->last_row = row;
}

static void add_count(struct buffer *row, size_t count, int width, size_t bar_length)
{
    char text[32 + LONGEST_BAR];
    size_t length =
        (size_t)snprintf(text, sizeof text, "%*zu%s", width, count, bar_length ? " " : "");
    memset(text + length, '#', bar_length);
    row_add_cell(row, span_at(text, length + bar_length));
    row_end_column(row);
}

static void add_value(struct buffer *row, struct span text, bool is_table)
{
    if (text.data || is_table)
        row_add_cell(row, text.data ? text : span_of("(none)"));
    row_end_column(row);
}

void tally_print(struct tally *tally, enum row_format format, const char *name, bool is_by_key)
{
    /* In a table the counts come first, since long names would push them out of sight. */
    bool is_table = format == FORMAT_TABLE, has_bars = is_table && output_is_terminal();
    struct heading headings[2];
    headings[is_table] = (struct heading){.name = name};
    headings[!is_table] = (struct heading){"count", .is_literal = true};
    size_t most = 1;
    for (size_t i = 0; i < tally->group_count; i++)
        most = tally->groups[i]->count > most ? tally->groups[i]->count : most;
    if (tally->groups)
        qsort(tally->groups, tally->group_count, sizeof *tally->groups,
              is_by_key ? order_by_key : order_by_count);

    struct rows rows;
    struct buffer row;
    buffer_init(&row);
    rows_begin(&rows, format, headings, COUNT_OF(headings));
    for (size_t i = 0; i < tally->group_count; i++) {
        const struct group *group = tally->groups[i];
        row.length = 0;
        if (is_table)
            add_count(&row, group->count, snprintf(NULL, 0, "%5zu", most),
                      has_bars ? (group->count * LONGEST_BAR + most - 1) / most : 0);
        add_value(&row, group->text, is_table);
        if (!is_table)
            add_count(&row, group->count, 0, 0);
        rows_write(&rows, contents_of(&row));
    }
    rows_end(&rows);
    buffer_free(&row);
}

static void leave_to_arena(void *group)
{
    (void)group;
}

void tally_free(struct tally *tally)
{
    tdestroy(tally->tree, leave_to_arena);
}
