#include "overlay/directives.h"

#include "ldapstr/syntax_table.h"
#include "overlay/acl_review.h"
#include "overlay/alias/alias.h"
#include "overlay/alias/directive.h"
#include "overlay/alias/evaluator.h"
#include "overlay/alias/same_value.h"
#include "overlay/index/builder.h"
#include "overlay/index/directive.h"
#include "overlay/neighbours.h"
#include "overlay/source.h"
#include "overlay/unique.h"
#include "slapd/acl_hook.h"
#include "slapd/config_hook.h"
#include "slapd/config_undo.h"
#include "syntaxes/binding.h"

static ConfigDriver handle_index, handle_alias, handle_same_value, handle_unique;
static ConfigDriver *next_syntax_handler, *next_attribute_handler, *next_class_handler;

#define SETTING(number, name, text)                                                                \
    "( " GSER_ARC ".5.1." #number " NAME '" name "' DESC '" text                                   \
    "' EQUALITY caseExactMatch SYNTAX " LDAP_SYNTAX_OID(15) " )"

static ConfigTable directives[] = {
    {"gser-index",
     "attribute> <component reference> <[word ...]> <equality rule> <[range or substr]",
     4,
     0,
     0,
     ARG_MAGIC,
     (void *)handle_index,
     SETTING(1, "olcGserIndex", "An index on a component"),
     NULL,
     {0}},
    {"gser-alias",
     "alias attribute> <attribute> <component reference> <[word ...]",
     4,
     0,
     0,
     ARG_MAGIC,
     (void *)handle_alias,
     SETTING(2, "olcGserAlias", "An attribute computed from a component"),
     NULL,
     {0}},
    {"gser-same-value",
     "attribute",
     2,
     2,
     0,
     ARG_MAGIC,
     (void *)handle_same_value,
     SETTING(3, "olcGserSameValue", "One value must meet the alias terms of an and"),
     NULL,
     {0}},
    {"gser-unique",
     "alias attribute",
     2,
     2,
     0,
     ARG_MAGIC,
     (void *)handle_unique,
     SETTING(4, "olcGserUnique", "An alias of which no two entries share a value"),
     NULL,
     {0}},
    {NULL, NULL, 0, 0, 0, ARG_IGNORED, NULL, NULL, NULL, {0}},
};

static ConfigOCs classes[] = {
    {"( " GSER_ARC
     ".5.2.1 NAME 'olcGserConfig' DESC 'Component indexes and aliases' SUP olcOverlayConfig "
     "MAY ( olcGserIndex $ olcGserAlias $ olcGserSameValue $ olcGserUnique ) )",
     Cft_Overlay, .co_table = directives},
    {NULL, 0, .co_table = NULL},
};

/* Once at the end of a change to cn=config, so that a replace rebuilds nothing that it keeps. */
static int review_databases(ConfigArgs *c)
{
    (void)c;
    for (struct database *database = databases; database; database = database->next) {
        aliases_flag_types(database);
        if (database->is_open) {
            builder_review(database);
            unique_review(database);
        }
    }
    return 0;
}

static void review_later(ConfigArgs *c)
{
    if (c->op == LDAP_MOD_ADD || c->op == LDAP_MOD_DELETE)
        config_push_cleanup(c, review_databases);
}

static struct database *database_being_configured(const ConfigArgs *c)
{
    return ((slap_overinst *)c->bi)->on_bi.bi_private;
}

/* The arguments as one line that reads back the same from slapd.conf and from cn=config. */
static char *line_of(const ConfigArgs *c)
{
    struct buffer line;
    buffer_init(&line);
    for (int i = 1; i < c->argc; i++) {
        buffer_text(&line, i > 1 ? " " : "");
        buffer_text(&line, c->argv[i][0] ? c->argv[i] : "\"\"");
    }
    char *text = ch_strdup(buffer_string(&line));
    buffer_free(&line);
    return text;
}

static void emit(ConfigArgs *c, const char *text)
{
    struct berval value;
    value_add_one(&c->rvalue_vals, ber_str2bv(text, 0, 0, &value));
}

/* Each directive keeps a list in the order of its attribute's values. */
#define LIST_HANDLER(handler, type, list, read, release)                                           \
    static int handler(ConfigArgs *c)                                                              \
    {                                                                                              \
        struct database *database = database_being_configured(c);                                  \
        struct type **link = &database->list;                                                      \
        struct error error;                                                                        \
        for (int i = 0; *link; i++) {                                                              \
            struct type *item = *link;                                                             \
            if (c->op == SLAP_CONFIG_EMIT)                                                         \
                emit(c, item->text);                                                               \
            if (c->op == LDAP_MOD_DELETE && (c->valx < 0 || c->valx == i)) {                       \
                *link = item->next;                                                                \
                release(item);                                                                     \
            } else {                                                                               \
                link = &item->next;                                                                \
            }                                                                                      \
        }                                                                                          \
        schema_generation += c->op != SLAP_CONFIG_EMIT;                                            \
        review_later(c);                                                                           \
        if (!config_is_adding(c))                                                                  \
            return c->op == SLAP_CONFIG_EMIT && !c->rvalue_vals;                                   \
        struct type *item = ch_calloc(1, sizeof *item);                                            \
        item->text = line_of(c);                                                                   \
        if (!read(c, database, item, &error)) {                                                    \
            release(item);                                                                         \
            return config_refuse(c, "%s: %s", c->argv[0], error.message);                          \
        }                                                                                          \
        *link = item;                                                                              \
        return 0;                                                                                  \
    }

LIST_HANDLER(handle_index, component_index, indexes, index_read, component_index_free)
LIST_HANDLER(change_aliases, alias, aliases, alias_read, alias_free)
LIST_HANDLER(handle_same_value, attribute_line, same_values, same_value_read, attribute_line_free)
LIST_HANDLER(change_unique, attribute_line, unique_aliases, unique_read, attribute_line_free)

/* Does a line of this setting begin with the alias, in the entry as it will be after the whole
 * change? A replace deletes lines only to add them again. */
static bool will_name(const ConfigArgs *c, const char *setting, const AttributeDescription *alias)
{
    const Entry *entry = config_entry_to_be(c);
    const Attribute *lines = entry ? entry->e_attrs : NULL;
    while (lines && strcasecmp(lines->a_desc->ad_cname.bv_val, setting) != 0)
        lines = lines->a_next;
    for (unsigned i = 0; lines && i < lines->a_numvals; i++) {
        char *start = lines->a_vals[i].bv_val + strspn(lines->a_vals[i].bv_val, " \t\"");
        struct berval name = {strcspn(start, " \t\";"), start};
        if (at_bvfind(&name) == alias->ad_type)
            return true;
    }
    return false;
}

static int review_alias_removal(ConfigArgs *c, const struct database *database)
{
    int result = 0, place = 0;
    for (const struct alias *alias = database->aliases; alias && result == 0;
         alias = alias->next, place++) {
        if ((c->valx >= 0 && c->valx != place) || will_name(c, "olcGserAlias", alias->attribute))
            continue;
        result = will_name(c, "olcGserUnique", alias->attribute)
                     ? config_refuse(c, "the alias %s is used by olcGserUnique; change that first",
                                     alias->attribute->ad_cname.bv_val)
                     : acls_review_removal(c, database, alias);
    }
    return result;
}

/* Lines read at start may come in any order, and are checked at the opening. A new entry cannot
 * wait for that: older slapds log freed memory when an overlay that was added fails to open. */
static int handle_unique(ConfigArgs *c)
{
    AttributeDescription *alias;
    if (config_is_adding(c) && config_entry_to_be(c) && !config_is_undoing(c, "olcGserUnique") &&
        source_read_attribute(c->argv[1], &alias, NULL) && !will_name(c, "olcGserAlias", alias))
        return config_refuse(c, "%s: %s is not an alias of this database", c->argv[0],
                             alias->ad_cname.bv_val);
    return change_unique(c);
}

static int review_new_alias(ConfigArgs *c, const struct database *database)
{
    struct alias named = {0};
    return source_read_attribute(c->argv[1], &named.attribute, NULL)
               ? neighbours_review_alias(c, database, &named)
               : 0;
}

static int handle_alias(ConfigArgs *c)
{
    const struct database *database = database_being_configured(c);
    int result = 0;
    if (c->op != SLAP_CONFIG_EMIT && !config_is_undoing(c, "olcGserAlias"))
        result =
            config_is_adding(c) ? review_new_alias(c, database) : review_alias_removal(c, database);
    if (result == 0)
        result = change_aliases(c);
    if (config_is_adding(c)) {
        aliases_flag_types(database);
        acls_read_again(filter_needs_module);
    }
    return result;
}

#define SCHEMA_HANDLER(handler, next)                                                              \
    static int handler(ConfigArgs *c)                                                              \
    {                                                                                              \
        if (databases)                                                                             \
            review_later(c);                                                                       \
        return next(c);                                                                            \
    }

SCHEMA_HANDLER(handle_syntax, next_syntax_handler)
SCHEMA_HANDLER(handle_attribute, next_attribute_handler)
SCHEMA_HANDLER(handle_class, next_class_handler)

bool directives_register(slap_overinst *overlay)
{
    overlay->on_bi.bi_cf_ocs = classes;
    return config_register_schema(directives, classes) == 0 &&
           config_hook("ldapsyntax", handle_syntax, &next_syntax_handler) &&
           config_hook("attribute", handle_attribute, &next_attribute_handler) &&
           config_hook("objectclass", handle_class, &next_class_handler);
}
