/* The steps that concern the whole server: its databases, modules and schema. */
#include <ldap_schema.h>
#include <unistd.h>

#include "tools/output/output.h"
#include "tools/setup/shipped.h"
#include "tools/setup/steps.h"

#define MODULE_FILE "gser.la"

static bool read_config(struct setup *setup, struct lookup lookup, struct kept_entry **entries)
{
    int code = lookup_run(setup->connection, lookup, entries);
    return code == LDAP_SUCCESS ||
           connection_fail_with(setup->connection, code, "cannot read cn=config");
}

/* Is there a configuration to change? */
static bool check_access(struct setup *setup)
{
    struct connection *connection = setup->connection;
    struct kept_entry *top;
    struct lookup lookup = {"cn=config", LDAP_SCOPE_BASE,
                            .attributes = "olcConfigFile,olcConfigDir"};
    if (!read_config(setup, lookup, &top) || !top)
        return complain("setup needs the right to manage cn=config; on Debian, run: "
                        "sudo gser setup -Y EXTERNAL -H ldapi:///");
    if (kept_values(connection, top, "olcConfigFile").count &&
        !kept_values(connection, top, "olcConfigDir").count)
        print_message("warning: this slapd reads slapd.conf, so changes last only until it stops; "
                      "getting-started.md has the lines for that file");
    return true;
}

/* The length of the database's suffix that `base` lies within; -1 if there is none. */
static int depth_of(struct setup *setup, const struct kept_entry *database, const char *base)
{
    struct texts suffixes = kept_values(setup->connection, database, "olcSuffix");
    for (size_t i = 0; base && i < suffixes.count; i++)
        if (dn_is_within(base, suffixes.items[i]))
            return (int)strlen(suffixes.items[i]);
    return -1;
}

enum status setup_find_database(struct setup *setup)
{
    struct connection *connection = setup->connection;
    struct kept_entry *databases;
    struct lookup lookup = {"cn=config", LDAP_SCOPE_ONELEVEL, "(objectClass=olcMdbConfig)",
                            .attributes = "olcSuffix,olcDbIndex"};
    if (!check_access(setup) || !read_config(setup, lookup, &databases))
        return STATUS_UNKNOWN;
    if (!databases) {
        print_message("this server has no mdb database, which the overlay needs");
        return STATUS_UNKNOWN;
    }
    const char *base = connection_base(connection);
    int deepest = -1;
    setup->database = connection->base || databases->next ? NULL : databases;
    for (const struct kept_entry *database = databases; database; database = database->next) {
        int depth = depth_of(setup, database, base);
        if (depth > deepest) {
            deepest = depth;
            setup->database = database;
        }
    }
    if (setup->database)
        return STATUS_OK;
    if (connection->base)
        print_message("no mdb database holds %s; choose one:", quote(span_of(base)).text);
    else
        print_message("there are several databases; choose one:");
    for (const struct kept_entry *database = databases; database; database = database->next) {
        struct texts suffixes = kept_values(connection, database, "olcSuffix");
        print_message("  -b '%s'", suffixes.count ? suffixes.items[0] : "");
    }
    return STATUS_USAGE;
}

/* A value without the `{3}` that gives its place. */
static const char *unnumbered(const char *value)
{
    const char *end = *value == '{' ? strchr(value, '}') : NULL;
    return end ? end + 1 : value;
}

static bool is_our_module(const char *load)
{
    const char *slash = strrchr(load, '/'), *name = slash ? slash + 1 : unnumbered(load);
    name += *name == '"';
    return span_is(span_at(name, strcspn(name, ".\" ")), "gser");
}

/* The bare name where slapd will find it, since that suits a replicated configuration best. */
static const char *usual_module(struct connection *connection, struct texts paths)
{
    const char *installed = kept_format(connection, "%s/" MODULE_FILE, shipped_module_folder);
    bool is_on_path = paths.count && strstr(kept_format(connection, ":%s:", paths.items[0]),
                                            kept_format(connection, ":%s:", shipped_module_folder));
    return is_on_path || access(installed, F_OK) != 0 ? MODULE_FILE : installed;
}

bool setup_module(struct setup *setup, const char *file)
{
    struct connection *connection = setup->connection;
    struct kept_entry *lists, *last = NULL;
    struct lookup lookup = {"cn=config", LDAP_SCOPE_ONELEVEL, "(objectClass=olcModuleList)",
                            .attributes = "olcModuleLoad,olcModulePath"};
    if (!read_config(setup, lookup, &lists))
        return false;
    for (struct kept_entry *list = lists; list; last = list, list = list->next) {
        struct texts loads = kept_values(connection, list, "olcModuleLoad");
        for (size_t i = 0; i < loads.count; i++)
            if (is_our_module(loads.items[i]))
                return true;
    }
    if (!file)
        file = usual_module(connection, kept_values(connection, last, "olcModulePath"));
    struct change change = {
        last ? CHANGE_MODIFY : CHANGE_ADD, last ? last->dn : "cn=module,cn=config",
        kept_format(connection, "Load the module %s", file),
        .advice = "slapd's log has the cause. The module must be installed on the server and built "
                  "for its slapd; --module FILE says where it is"};
    if (!last) {
        change_add_value(setup, &change, "objectClass", "olcModuleList");
        change_add_value(setup, &change, "cn", "module");
    }
    change_add_value(setup, &change, "olcModuleLoad",
                     strpbrk(file, " \t") ? kept_format(connection, "\"%s\"", file) : file);
    return change_make(setup, &change);
}

/* Attribute types, as far as they can clash. */
struct type_names {
    struct texts names, oids; /* side by side */
};

static void add_names(struct connection *connection, const char *definition,
                      struct type_names *known)
{
    int code;
    const char *place;
    LDAPAttributeType *type =
        ldap_str2attributetype(unnumbered(definition), &code, &place, LDAP_SCHEMA_ALLOW_ALL);
    for (char **name = type ? type->at_names : NULL; name && *name; name++) {
        texts_add(&connection->arena, &known->names, connection_keep(connection, span_of(*name)));
        texts_add(&connection->arena, &known->oids,
                  connection_keep(connection, span_of(type->at_oid ? type->at_oid : "")));
    }
    if (type)
        ldap_attributetype_free(type);
}

/* The OID of the type with this name; or NULL. */
static const char *oid_of(const struct type_names *known, const char *name)
{
    for (size_t i = 0; i < known->names.count; i++)
        if (strcasecmp(known->names.items[i], name) == 0)
            return known->oids.items[i];
    return NULL;
}

bool setup_schema(struct setup *setup, struct texts *taken)
{
    struct connection *connection = setup->connection;
    struct kept_entry *schemas;
    struct lookup lookup = {"cn=config", LDAP_SCOPE_SUBTREE,
                            "(|(objectClass=olcSchemaConfig)(objectClass=olcGlobal))",
                            .attributes = "cn,olcAttributeTypes"};
    if (!read_config(setup, lookup, &schemas))
        return false;
    struct change change = {CHANGE_ADD, .dn = "cn=cert-aliases,cn=schema,cn=config"};
    struct type_names known = {0};
    for (const struct kept_entry *schema = schemas; schema; schema = schema->next) {
        struct texts names = kept_values(connection, schema, "cn");
        struct texts types = kept_values(connection, schema, "olcAttributeTypes");
        if (names.count && strcasecmp(unnumbered(names.items[0]), "cert-aliases") == 0)
            change = (struct change){CHANGE_MODIFY, .dn = schema->dn};
        for (size_t i = 0; i < types.count; i++)
            add_names(connection, types.items[i], &known);
    }
    if (change.kind == CHANGE_ADD) {
        change_add_value(setup, &change, "objectClass", "olcSchemaConfig");
        change_add_value(setup, &change, "cn", "cert-aliases");
    }
    struct texts shipped = shipped_values(connection, "olcAttributeTypes");
    size_t count = 0;
    for (size_t i = 0; i < shipped.count; i++) {
        struct type_names ours = {0};
        add_names(connection, shipped.items[i], &ours);
        const char *oid = ours.names.count ? oid_of(&known, ours.names.items[0]) : NULL;
        if (!oid) {
            change_add_value(setup, &change, "olcAttributeTypes", shipped.items[i]);
            count++;
        } else if (strcmp(oid, ours.oids.items[0]) != 0) {
            texts_add(&connection->arena, taken, ours.names.items[0]);
        }
    }
    change.summary = kept_format(connection, "Add %zu attribute types for aliases", count);
    change.advice = RESTART_ADVICE;
    return count == 0 || change_make(setup, &change);
}
