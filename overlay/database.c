#include "overlay/database.h"

#include "overlay/index/spill.h"
#include "syntaxes/binding.h"

struct database *databases;

struct database *database_add(BackendDB *be, slap_overinst *overlay)
{
    struct database *database = ch_calloc(1, sizeof *database);
    database->be = be->bd_self;
    database->overlay = overlay;
    database->next = databases;
    databases = database;
    return database;
}

static void free_source(struct source *source)
{
    ch_free(source->reference);
    ch_free(source->signature);
}

void component_index_free(struct component_index *index)
{
    free_source(&index->source);
    ch_free(index->keyed_aliases);
    ch_free(index->text);
    ch_free(index);
}

void alias_free(struct alias *alias)
{
    free_source(&alias->source);
    ch_free(alias->text);
    ch_free(alias);
}

void attribute_line_free(struct attribute_line *line)
{
    ch_free(line->text);
    ch_free(line);
}

static void free_lines(struct attribute_line *line)
{
    for (struct attribute_line *next; line; line = next) {
        next = line->next;
        attribute_line_free(line);
    }
}

void database_remove(struct database *database)
{
    struct database **link = &databases;
    while (*link != database)
        link = &(*link)->next;
    *link = database->next;
    for (struct component_index *next; database->indexes; database->indexes = next) {
        next = database->indexes->next;
        component_index_free(database->indexes);
    }
    for (struct alias *next; database->aliases; database->aliases = next) {
        next = database->aliases->next;
        alias_free(database->aliases);
    }
    free_lines(database->same_values);
    free_lines(database->unique_aliases);
    schema_generation++;
    postings_free(&database->backlog);
    spill_free(database->spill);
    ch_free(database);
}
