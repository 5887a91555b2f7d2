#include "slapd/slapd.h"

#include "slapd/config_hook.h"
#include "slapd/main_file.h"

/* A stretch of one of slapd's lists of definitions. */
struct range {
    void *first, *last;
};

/* slapd's record of what one file defines. No header has it; 2.5 and 2.6 lay it out like this. */
struct config_file {
    struct config_file *next, *included;
    struct berval name;
    struct range attributes, content_rules, classes, macros, syntaxes;
    BerVarray root_dse_files;
};

static schema_test *needs_module;
static ConfigDriver *syntax_handler, *attribute_handler, *class_handler, *content_rule_handler;
/* What takes the main file's definitions, from the first that needs the module on. */
static struct config_file *stand_in;

/* The config database is the first, and its private data begins with the main file's record. */
static struct config_file *find_main_file(void)
{
    const BackendDB *config = LDAP_STAILQ_FIRST(&backendDB);
    return config && config->be_private ? *(struct config_file **)config->be_private : NULL;
}

static void move_range(struct range *from, struct range *to)
{
    if (from->first)
        *to = (struct range){to->first ? to->first : from->first, from->last};
    *from = (struct range){0};
}

/* After an include a new record begins, so that the entries keep the order of the lines. */
static void move_definitions(struct config_file *main_file)
{
    struct config_file **end = &main_file->included;
    while (*end)
        end = &(*end)->next;
    if (!stand_in || stand_in->next) {
        stand_in = *end = ch_calloc(1, sizeof *stand_in);
        ber_str2bv("slapd", 0, 1, &stand_in->name);
    }
    move_range(&main_file->syntaxes, &stand_in->syntaxes);
    move_range(&main_file->attributes, &stand_in->attributes);
    move_range(&main_file->classes, &stand_in->classes);
    move_range(&main_file->content_rules, &stand_in->content_rules);
}

static int handle(ConfigArgs *c, ConfigDriver *handler)
{
    int result = handler(c);
    bool is_in_main_file = c->op == SLAP_CONFIG_ADD && c->depth == 0;
    struct config_file *main_file = result == 0 && is_in_main_file ? find_main_file() : NULL;
    if (main_file &&
        (stand_in || needs_module(main_file->syntaxes.last, main_file->attributes.last)))
        move_definitions(main_file);
    return result;
}

static int handle_syntax(ConfigArgs *c)
{
    return handle(c, syntax_handler);
}

static int handle_attribute(ConfigArgs *c)
{
    return handle(c, attribute_handler);
}

static int handle_class(ConfigArgs *c)
{
    return handle(c, class_handler);
}

static int handle_content_rule(ConfigArgs *c)
{
    return handle(c, content_rule_handler);
}

bool main_file_start(schema_test *is_dependent)
{
    needs_module = is_dependent;
    return config_hook("ldapsyntax", handle_syntax, &syntax_handler) &&
           config_hook("attribute", handle_attribute, &attribute_handler) &&
           config_hook("objectclass", handle_class, &class_handler) &&
           config_hook("ditcontentrule", handle_content_rule, &content_rule_handler);
}
