#include "overlay/directives.h"

#include "catalog/syntaxes.h"
#include "ldapstr/syntax_table.h"
#include "match/signature.h"
#include "overlay/alias/alias.h"
#include "overlay/index/builder.h"
#include "overlay/source.h"
#include "slapd/config_hook.h"
#include "syntaxes/binding.h"

static ConfigDriver handle_index, handle_alias;
static ConfigDriver *next_syntax_handler, *next_attribute_handler, *next_class_handler;

#define SETTING(number, name, text)                                                                \
    "( " GSER_ARC ".5.1." #number " NAME '" name "' DESC '" text                                   \
    "' EQUALITY caseExactMatch SYNTAX " LDAP_SYNTAX_OID(15) " )"

static ConfigTable directives[] = {
    {"gser-index",
     "attribute> <component reference> <equality rule> <[range]",
     4,
     5,
     0,
     ARG_MAGIC,
     (void *)handle_index,
     SETTING(1, "olcGserIndex", "An index on a component"),
     NULL,
     {0}},
    {"gser-alias",
     "alias attribute> <attribute> <component reference",
     4,
     4,
     0,
     ARG_MAGIC,
     (void *)handle_alias,
     SETTING(2, "olcGserAlias", "An attribute computed from a component"),
     NULL,
     {0}},
    {NULL, NULL, 0, 0, 0, ARG_IGNORED, NULL, NULL, NULL, {0}},
};

static ConfigOCs classes[] = {
    {"( " GSER_ARC
     ".5.2.1 NAME 'olcGserConfig' DESC 'Component indexes and aliases' SUP olcOverlayConfig "
     "MAY ( olcGserIndex $ olcGserAlias ) )",
     Cft_Overlay, .co_table = directives},
    {NULL, 0, .co_table = NULL},
};

/* Once at the end of a change to cn=config, so that a replace rebuilds nothing that it keeps. */
static int review_databases(ConfigArgs *c)
{
    (void)c;
    for (struct database *database = databases; database; database = database->next)
        if (database->is_open)
            builder_review(database);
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

static bool read_attribute(const char *name, AttributeDescription **attribute, struct error *error)
{
    const char *unused;
    *attribute = NULL;
    if (slap_str2ad(name, attribute, &unused) != LDAP_SUCCESS)
        return fail(error, 0, "there is no attribute type %s", quote(span_of(name)).text);
    if ((*attribute)->ad_tags.bv_len)
        return fail(error, 0, "name %s without options; that covers them all",
                    quote(span_of(name)).text);
    /* Without ;binary, it stands for values with and without that. */
    AttributeType *type = (*attribute)->ad_type;
    *attribute = NULL;
    return slap_bv2ad(&type->sat_cname, attribute, &unused) == LDAP_SUCCESS ||
           fail(error, 0, "%s", unused);
}

static const struct step *read_source(const char *attribute, const char *reference,
                                      const struct rule *rule, struct source *source,
                                      struct error *error)
{
    source->reference = ch_strdup(reference);
    for (const char *c = reference; *c; c++) {
        if ((uint8_t)*c <= ' ' || *c == '"' || *c == '\\') {
            error_set(error, 0, "a reference here cannot hold spaces, quotes or backslashes");
            return NULL;
        }
    }
    return read_attribute(attribute, &source->attribute, error)
               ? source_resolve(source, rule, error)
               : NULL;
}

static bool is_same_source(const struct source *a, const struct source *b)
{
    return a->attribute == b->attribute && a->signature && b->signature &&
           strcmp(a->signature, b->signature) == 0;
}

static bool is_source(const struct database *database, AttributeDescription *attribute)
{
    for (const struct component_index *index = database->indexes; index; index = index->next)
        if (is_ad_subtype(attribute, index->source.attribute))
            return true;
    for (const struct alias *alias = database->aliases; alias; alias = alias->next)
        if (is_ad_subtype(attribute, alias->source.attribute))
            return true;
    return false;
}

static bool check_not_alias(const struct database *database, const struct source *source,
                            struct error *error)
{
    for (const struct alias *alias = database->aliases; alias; alias = alias->next)
        if (is_ad_subtype(alias->attribute, source->attribute))
            return fail(error, 0, "%s is an alias; name its source instead",
                        alias->attribute->ad_cname.bv_val);
    return true;
}

static bool read_index(const ConfigArgs *c, const struct database *database,
                       struct component_index *index, struct error *error)
{
    index->rule = rule_find(span_of(c->argv[3]));
    index->has_ranges = c->argc > 4;
    if (!index->rule || index->rule->test != TEST_EQUAL) {
        const struct step *steps =
            read_source(c->argv[1], c->argv[2], &rule_for_any_value, &index->source, error);
        return steps &&
               fail(error, 0, "%s is not an equality rule; the rules for this component are %s",
                    quote(span_of(c->argv[3])).text,
                    rule_list_for(signature_last_step(steps)->type).text);
    }
    if (index->has_ranges && strcasecmp(c->argv[4], "range") != 0)
        return fail(error, 0, "expected range or nothing after the rule, found %s",
                    quote(span_of(c->argv[4])).text);
    if (index->has_ranges && index->rule->key != KEY_TIME && index->rule->key != KEY_INTEGER)
        return fail(error, 0, "range needs integerMatch, generalizedTimeMatch or uTCTimeMatch");
    if (!read_source(c->argv[1], c->argv[2], index->rule, &index->source, error))
        return false;
    for (const struct component_index *other = database->indexes; other; other = other->next)
        if (is_same_source(&other->source, &index->source) && other->rule == index->rule &&
            other->has_ranges == index->has_ranges)
            return fail(error, 0, "this is the same index as %s", quote(span_of(other->text)).text);
    return check_not_alias(database, &index->source, error);
}

static bool read_alias(const ConfigArgs *c, const struct database *database, struct alias *alias,
                       struct error *error)
{
    if (!read_attribute(c->argv[1], &alias->attribute, error))
        return false;
    const AttributeType *type = alias->attribute->ad_type;
    const struct syntax *syntax = binding_find(type->sat_syntax);
    const struct step *steps =
        read_source(c->argv[2], c->argv[3], &rule_for_any_value, &alias->source, error);
    if (!steps || !check_not_alias(database, &alias->source, error))
        return false;
    if (type->sat_flags & (SLAP_AT_HARDCODE | SLAP_AT_ORDERED))
        return fail(error, 0, "%s is slapd's own or ordered, and cannot be an alias",
                    type->sat_cname.bv_val);
    if (is_source(database, alias->attribute) ||
        is_ad_subtype(alias->attribute, alias->source.attribute))
        return fail(error, 0, "%s is a source, and cannot be an alias too", type->sat_cname.bv_val);
    const struct asn1_type *component = signature_last_step(steps)->type;
    if (!syntax || (!signature_has_open_type(span_of(alias->source.signature)) &&
                    !syntax_can_hold(syntax, component)))
        return fail(error, 0, "the syntax of %s, %s, cannot hold a component of type %s",
                    type->sat_cname.bv_val,
                    type->sat_syntax->ssyn_desc ? type->sat_syntax->ssyn_desc
                                                : type->sat_syntax->ssyn_oid,
                    asn1_type_name(component));
    for (const struct alias *other = database->aliases; other; other = other->next)
        if (other->attribute == alias->attribute && is_same_source(&other->source, &alias->source))
            return fail(error, 0, "this is the same alias as %s", quote(span_of(other->text)).text);
    return true;
}

static void emit(ConfigArgs *c, const char *text)
{
    struct berval value;
    value_add_one(&c->rvalue_vals, ber_str2bv(text, 0, 0, &value));
}

/* Both directives keep a list in the order of their attribute's values. */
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

LIST_HANDLER(handle_index, component_index, indexes, read_index, component_index_free)
LIST_HANDLER(handle_alias, alias, aliases, read_alias, alias_free)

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
