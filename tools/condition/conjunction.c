/* Separate items about a list may each be met by another member. That is what people want of two
 * DNS names, but not of a revoked serial and its date, or of the two ends of a range. Conditions
 * of that kind go into one nested filter on the member. */
#include "tools/condition/conjunction.h"

#include "tools/condition/comparison.h"
#include "tools/output/output.h"

/* How two conditions stand to the members of one list. */
enum standing {
    STANDING_APART,    /* they are not about one member */
    STANDING_NEUTRAL,  /* they can be, and part in a list further in */
    STANDING_TOGETHER, /* they are meant for one member */
};

static void write_all(const struct condition **conditions, size_t count, size_t depth,
                      struct buffer *filter);

/* The first step from `from` on that takes any member; the path's length if there is none. */
static size_t next_list(const struct path *path, size_t from)
{
    while (from < path->count && path->steps[from].kind != PATH_ANY_MEMBER)
        from++;
    return from;
}

/* How many steps two paths share. */
static size_t shared_length(const struct path *a, const struct path *b)
{
    size_t length = 0;
    while (length < a->count && length < b->count &&
           strcmp(a->steps[length].id, b->steps[length].id) == 0)
        length++;
    return length;
}

/* A select before the next list picks its own member, as (keyUsage) picks an extension. */
static bool picks_a_member(const struct path *path, size_t from)
{
    for (size_t end = next_list(path, from); from < end; from++)
        if (path->steps[from].kind == PATH_SELECT)
            return true;
    return false;
}

/* How two conditions stand to the list at step `list`. */
static enum standing relate(const struct condition *a, const struct condition *b, size_t list)
{
    size_t shared = shared_length(&a->path, &b->path);
    bool is_together;
    if (shared <= list)
        return STANDING_APART;
    if (shared == a->path.count || shared == b->path.count)
        is_together = a->path.count == b->path.count && a->side * b->side < 0 && !a->is_negated &&
                      !b->is_negated;
    else
        is_together = a->path.steps[shared].kind == PATH_FIELD &&
                      !picks_a_member(&a->path, shared) && !picks_a_member(&b->path, shared);
    if (is_together)
        return STANDING_TOGETHER;
    return next_list(&a->path, list + 1) < shared ? STANDING_NEUTRAL : STANDING_APART;
}

/* Does a condition belong with a group on the list at step `list`? */
static bool belongs(const struct condition *condition, const struct condition *const *group,
                    size_t size, size_t list)
{
    bool is_wanted = false;
    for (size_t i = 0; i < size; i++) {
        enum standing standing = relate(condition, group[i], list);
        /* What a member must not be stands in the way of nothing else. */
        bool is_exclusion = condition->is_negated || group[i]->is_negated;
        if (standing == STANDING_APART && !is_exclusion)
            return false;
        is_wanted |= standing == STANDING_TOGETHER;
    }
    return is_wanted;
}

/* Moves a condition to an earlier place, and keeps the order of the others. */
static void move_up(const struct condition **conditions, size_t from, size_t to)
{
    const struct condition *moved = conditions[from];
    memmove(&conditions[to + 1], &conditions[to], (from - to) * sizeof *conditions);
    conditions[to] = moved;
}

/* Moves the conditions that belong with the first up behind it, and returns the group's size. */
static size_t gather(const struct condition **conditions, size_t count, size_t list)
{
    size_t size = 1;
    for (size_t i = 1; !conditions[0]->is_negated && i < count; i++)
        if (belongs(conditions[i], conditions, size, list))
            move_up(conditions, i, size++);
    return size;
}

/* Appends an item whose reference is part of a path. */
static void write_part(const struct path *path, size_t from, size_t to, const struct rule *rule,
                       struct span value, struct buffer *filter)
{
    struct buffer reference;
    buffer_init(&reference);
    path_write(path, from, to, &reference);
    write_item(contents_of(&reference), rule, value, filter);
    buffer_free(&reference);
}

/* Appends one condition, relative to the first `depth` steps of its path. */
static void write_condition(const struct condition *condition, size_t depth, struct buffer *filter)
{
    bool has_several = condition->clauses->next != NULL;
    buffer_text(filter, condition->is_negated ? "not:" : "");
    buffer_text(filter, !has_several ? "" : condition->needs_all ? "and:{ " : "or:{ ");
    for (const struct clause *clause = condition->clauses; clause; clause = clause->next) {
        write_part(&clause->path, depth, clause->path.count, clause->rule, clause->value, filter);
        buffer_text(filter, clause->next ? ", " : "");
    }
    buffer_text(filter, has_several ? " }" : "");
}

/* Appends a group as a filter on the members of the innermost list that all of it is about. */
static void write_group(const struct condition **group, size_t size, size_t depth,
                        struct buffer *filter)
{
    const struct path *path = &group[0]->path;
    size_t list = next_list(path, depth);
    for (size_t inner;
         (inner = next_list(path, list + 1)) < path->count && gather(group, size, inner) == size;)
        list = inner;
    struct buffer nested;
    buffer_init(&nested);
    write_all(group, size, list + 1, &nested);
    write_part(path, depth, list + 1, nesting_rule(), contents_of(&nested), filter);
    buffer_free(&nested);
}

/* Appends the conjunction of conditions that share their first `depth` steps. */
static void write_all(const struct condition **conditions, size_t count, size_t depth,
                      struct buffer *filter)
{
    struct buffer operands;
    size_t operand_count = 0;
    buffer_init(&operands);
    for (size_t at = 0, size; at < count; at += size) {
        size = gather(conditions + at, count - at, next_list(&conditions[at]->path, depth));
        buffer_text(&operands, operand_count++ ? ", " : "");
        if (size == 1)
            write_condition(conditions[at], depth, &operands);
        else
            write_group(conditions + at, size, depth, &operands);
    }
    buffer_text(filter, operand_count > 1 ? "and:{ " : "");
    buffer_append(filter, contents_of(&operands));
    buffer_text(filter, operand_count > 1 ? " }" : "");
    buffer_free(&operands);
}

/* Appends the disjunction, for which it is all the same which member meets a condition. */
static void write_any(const struct condition *const *conditions, size_t count,
                      struct buffer *filter)
{
    for (size_t i = 0; i < count; i++) {
        buffer_text(filter, i ? ", " : "or:{ ");
        write_condition(conditions[i], 0, filter);
    }
    buffer_text(filter, " }");
}

void conjunction_write(const struct condition **conditions, size_t count, bool is_any,
                       struct buffer *filter)
{
    if (is_any && count > 1) {
        write_any(conditions, count, filter);
        return;
    }
    /* Negated conditions come last: they can narrow a group, but not begin one. */
    for (size_t i = 0, placed = 0; i < count; i++)
        if (!conditions[i]->is_negated)
            move_up(conditions, i, placed++);
    write_all(conditions, count, 0, filter);
}

bool are_about_one_member(const struct condition *a, const struct condition *b)
{
    return !(a->is_negated && b->is_negated) &&
           relate(a, b, next_list(&a->path, 0)) == STANDING_TOGETHER;
}
