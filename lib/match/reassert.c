/* Gives a compiled filter another asserted value. Lookups mostly differ in nothing else. */
#include "base/shortage.h"
#include "match/compiler.h"

/* Each value leaves its memory in the arena. These keep a program far from every limit. */
enum {
    MOST_PROGRAM_BYTES = 16 << 10,
    MOST_TEXT_BYTES = 1 << 10
};

/* The link to a lone item's test; NULL if the value went into any other step as well. */
static struct step **find_test(const struct program *program)
{
    struct step **link = &program->root->steps;
    for (; *link && (*link)->next; link = &(*link)->next)
        if ((*link)->leading_contents.length && !(*link)->leading_select)
            return NULL;
    return *link && (*link)->kind == STEP_TEST ? link : NULL;
}

bool program_reassert(struct program *program, struct span filter)
{
    struct step **test = find_test(program);
    if (!test || program->arena.size > MOST_PROGRAM_BYTES || filter.length > MOST_TEXT_BYTES)
        return false;
    struct item *item = (*test)->remainder.item;
    struct span old = program->text, tail = span_from(old, item->value_end);
    if (!span_starts_with(filter, span_slice(old, 0, item->value_position)))
        return false;

    size_t mark = shortage_mark();
    program->text = span_at(arena_copy(&program->arena, filter), filter.length);
    item->value_end = 0;
    *test = program->text.data ? compile_ending(program, (*test)->type, (*test)->remainder, NULL)
                               : NULL;
    if (!*test || shortage_since(mark) || !span_equal(span_from(filter, item->value_end), tail))
        return false;
    size_t start = span_offset_of(old, program->root->text.data);
    size_t after = old.length - start - program->root->text.length;
    program->root->text = span_slice(program->text, start, filter.length - after);
    return true;
}
