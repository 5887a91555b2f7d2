#include "tools/setup/native_index.h"

/* A value such as `cn,uid eq,sub`, as it concerns one attribute. */
struct index_line {
    const char *text;   /* NULL if no value names the attribute */
    const char *others; /* the other attributes; may be empty */
    const char *types;  /* empty for the default ones */
};

/* Is the word in a list with commas? `others` gets the rest of the list. */
static bool split_list(struct connection *connection, const char *list, const char *word,
                       const char **others)
{
    bool is_found = false;
    *others = "";
    for (char *rest = connection_keep(connection, span_of(list)), *item;
         (item = strsep(&rest, ",")) != NULL;)
        if (strcasecmp(item, word) == 0)
            is_found = true;
        else if (*item)
            *others = kept_format(connection, "%s%s%s", *others, **others ? "," : "", item);
    return is_found;
}

static struct index_line find_line(const struct setup *setup, const char *attribute)
{
    struct connection *connection = setup->connection;
    struct texts lines = kept_values(connection, setup->database, "olcDbIndex");
    for (size_t i = 0; i < lines.count; i++) {
        char *rest, *copy = connection_keep(connection, span_of(lines.items[i]));
        const char *names = strtok_r(copy, " \t\"", &rest), *types = strtok_r(NULL, " \t\"", &rest);
        struct index_line line = {lines.items[i], "", types ? types : ""};
        if (names && split_list(connection, names, attribute, &line.others))
            return line;
    }
    return (struct index_line){NULL, "", ""};
}

/* Begins a change that takes the attribute out of its line, if it has one. */
static struct change change_without(struct setup *setup, struct index_line line)
{
    struct change change = {CHANGE_MODIFY, .dn = setup->database->dn};
    if (line.text)
        change_remove_value(setup, &change, "olcDbIndex", line.text);
    if (*line.others)
        change_add_value(setup, &change, "olcDbIndex",
                         kept_format(setup->connection, "%s%s%s", line.others,
                                     *line.types ? " " : "", line.types));
    return change;
}

bool native_index_add_equality(struct setup *setup, const char *attribute)
{
    struct connection *connection = setup->connection;
    struct index_line line = find_line(setup, attribute);
    const char *types = line.text && !*line.types ? find_line(setup, "default").types : line.types;
    if (split_list(connection, types, "eq", &types))
        return true;
    struct change change = change_without(setup, line);
    change.summary = kept_format(connection, "Index %s", attribute);
    change_add_value(setup, &change, "olcDbIndex",
                     kept_format(connection, "%s %s%seq", attribute, types, *types ? "," : ""));
    return change_make(setup, &change);
}

bool native_index_remove(struct setup *setup, const char *attribute)
{
    struct change change = change_without(setup, find_line(setup, attribute));
    change.summary = kept_format(setup->connection, "Stop indexing %s", attribute);
    return change_make(setup, &change);
}
