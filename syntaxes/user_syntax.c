/* slapd never frees a deleted syntax and never takes its OID out of the index. So it refuses to
 * add that OID again, even while it undoes a failed change, and lets attribute types go on using
 * it. This file puts the first right for all syntaxes, since they share entries with ours, and the
 * second for ours. */
#include "syntaxes/user_syntax.h"

#include "ldapstr/syntax_table.h"
#include "slapd/config_hook.h"
#include "slapd/config_undo.h"
#include "syntaxes/binding.h"
#include "syntaxes/byte_equality.h"
#include "syntaxes/definition.h"
#include "syntaxes/validation.h"

struct user_syntax {
    Syntax *found;  /* what syn_find gives, and attribute types point at */
    Syntax *latest; /* what slapd publishes, or did until it was deleted */
    bool is_deleted;
    bool is_ours;                        /* it has X-GSER-TYPE, or is an X-SUBST of one that has */
    struct syntax_definition definition; /* without a type unless it has X-GSER-TYPE */
    struct user_syntax *next;
};

static const char syntaxes_attribute[] = "olcLdapSyntaxes";

/* Oldest first. */
static struct user_syntax *user_syntaxes, **user_syntaxes_end = &user_syntaxes;
static void (*announce_new_syntax)(void);
static ConfigDriver *slapd_syntax_handler, *slapd_attribute_handler, *slapd_class_handler;

static struct user_syntax *find_user_syntax(const char *oid)
{
    struct user_syntax *user = user_syntaxes;
    while (user && strcmp(user->found->ssyn_oid, oid) != 0)
        user = user->next;
    return user;
}

static LDAPSyntax *parse_description(const char *line)
{
    const char *start = line ? strchr(line, '(') : NULL, *unread;
    int code;
    return start ? ldap_str2syntax(start, &code, &unread, LDAP_SCHEMA_ALLOW_ALL) : NULL;
}

static struct user_syntax *remember(Syntax *syntax)
{
    struct user_syntax *user = ch_calloc(1, sizeof *user);
    user->found = user->latest = syntax;
    *user_syntaxes_end = user;
    user_syntaxes_end = &user->next;
    return user;
}

/* The OID that X-SUBST names, or "". */
static const char *substitute_of(const LDAPSyntax *description)
{
    char **other = description_extension(description, "X-SUBST");
    return other && other[0] ? other[0] : "";
}

static bool is_ours_and_deleted(const char *oid)
{
    const struct user_syntax *user = find_user_syntax(oid);
    return user && user->is_ours && user->is_deleted;
}

/* Makes the record that attribute types see behave as the latest description says. */
static void activate(struct user_syntax *user, const struct syntax_definition *definition)
{
    Syntax *found = user->found, *latest = user->latest;
    description_modernize(&latest->ssyn_syn);
    user->is_deleted = false;
    user->definition = *definition;
    user->definition.syntax.oid = found->ssyn_oid;
    if (definition->syntax.type) {
        bool is_ber = definition->syntax.encoding == ENCODING_BER;
        latest->ssyn_validate = validate_bound_value;
        latest->ssyn_pretty = is_ber ? NULL : pretty_bound_value;
        latest->ssyn_flags = is_ber ? SLAP_SYNTAX_BER : 0;
    }
    found->ssyn_validate = latest->ssyn_validate;
    found->ssyn_pretty = latest->ssyn_pretty;
    found->ssyn_flags = latest->ssyn_flags;
    user->is_ours = definition->syntax.type != NULL;
    if (user->is_ours || binding_find(found))
        binding_set(found, user->is_ours ? &user->definition.syntax : NULL);
}

/* X-SUBST copies the other syntax's validator, so it needs that syntax's type as well. */
static void follow_substitutes(void)
{
    for (struct user_syntax *user = user_syntaxes; user; user = user->next) {
        const char *oid = substitute_of(&user->latest->ssyn_syn);
        const Syntax *substitute = user->is_deleted ? NULL : syn_find(oid);
        if (!substitute || !binding_find(substitute))
            continue;
        const struct user_syntax *other = find_user_syntax(oid);
        user->is_ours = other && other->is_ours;
        user->found->ssyn_validate = substitute->ssyn_validate;
        user->found->ssyn_pretty = substitute->ssyn_pretty;
        binding_set(user->found, binding_find(substitute));
    }
}

/* The name of an attribute type or syntax that depends on this one, or NULL. */
static const char *first_user_of(const struct user_syntax *user)
{
    AttributeType *attribute;
    for (at_start(&attribute); attribute; at_next(&attribute))
        if (attribute->sat_syntax == user->found)
            return attribute->sat_cname.bv_val;
    for (const struct user_syntax *other = user_syntaxes; other; other = other->next)
        if (!other->is_deleted &&
            strcmp(substitute_of(&other->latest->ssyn_syn), user->found->ssyn_oid) == 0)
            return other->found->ssyn_oid;
    return NULL;
}

static int refuse_if_used(ConfigArgs *c, const struct user_syntax *user)
{
    const char *dependent = first_user_of(user);
    if (!dependent)
        return 0;
    config_refuse(c, "syntax %s cannot be changed or deleted while %s uses it",
                  user->found->ssyn_oid, dependent);
    return LDAP_UNWILLING_TO_PERFORM;
}

/* slapd frees neither a deleted syntax nor its OID, and may still point at them. */
static void keep_for_good(Syntax *record)
{
    static struct kept {
        Syntax *record;
        char *oid;
        struct kept *next;
    } *volatile all; /* or the compiler drops what is never read */
    struct kept *kept = ch_malloc(sizeof *kept);
    *kept = (struct kept){record, record->ssyn_oid, all};
    all = kept;
}

/* Has slapd list the description under a spare OID, then gives the new record the real one. */
static int list_again(ConfigArgs *c, struct user_syntax *user, LDAPSyntax *description)
{
    static unsigned long spares_used;
    char spare[sizeof GSER_ARC ".1.0." + 20], *line = c->line, *oid = description->syn_oid;
    (void)snprintf(spare, sizeof spare, GSER_ARC ".1.0.%lu", ++spares_used);
    description->syn_oid = spare;
    c->line = ldap_syntax2str(description);
    description->syn_oid = oid;
    int result = c->line ? slapd_syntax_handler(c) : LDAP_OTHER;
    ldap_memfree(c->line);
    c->line = line;
    if (result == 0) {
        user->latest = syn_find(spare);
        keep_for_good(user->latest);
        user->latest->ssyn_oid = ch_strdup(oid);
        ber_str2bv(user->latest->ssyn_oid, 0, 0, &user->latest->ssyn_bvoid);
    }
    return result;
}

/* slapd crashes when it deletes a syntax from the entry cn=config itself. */
static bool modifies_root_entry(const ConfigArgs *c)
{
    return c->ca_entry && c->ca_op && c->ca_op->o_tag == LDAP_REQ_MODIFY &&
           strcmp(c->ca_entry->e_ndn, "cn=config") == 0;
}

/* X-SUBST copies the flag that files a syntax among slapd's own. Filed there, it breaks the range
 * that slapd takes for an entry's syntaxes, and deleting that range deletes other entries'. */
static int list_in_place(ConfigArgs *c, struct user_syntax *user, LDAPSyntax *description)
{
    Syntax *substitute = syn_find(substitute_of(description));
    unsigned flags = substitute ? substitute->ssyn_flags : 0;
    if (substitute)
        substitute->ssyn_flags &= ~SLAP_SYNTAX_HARDCODE;
    int result =
        user && user->is_deleted ? list_again(c, user, description) : slapd_syntax_handler(c);
    if (substitute)
        substitute->ssyn_flags = flags;
    return result;
}

static int check_addition(ConfigArgs *c, const struct user_syntax *user,
                          const LDAPSyntax *description)
{
    if (config_is_undoing(c, syntaxes_attribute))
        return 0;
    if (modifies_root_entry(c) && description_has_gser(description))
        return config_refuse(c, "add this syntax to an entry under cn=schema,cn=config");
    if (is_ours_and_deleted(substitute_of(description)))
        return config_refuse(c, "X-SUBST: syntax %s was deleted", substitute_of(description));
    if (user && user->is_deleted && !descriptions_agree(description, &user->latest->ssyn_syn))
        return refuse_if_used(c, user);
    return 0;
}

static int add_described(ConfigArgs *c, LDAPSyntax *description)
{
    struct user_syntax *user = find_user_syntax(description->syn_oid);
    struct syntax_definition definition = {0};
    struct error error;
    int result = check_addition(c, user, description);
    if (result != 0)
        return result;
    if (description_has_gser(description) && !definition_load(description, &definition, &error))
        return config_refuse(c, "%s", error.message);
    result = list_in_place(c, user, description);
    if (result != 0) {
        asn1_library_free(definition.library);
        return result;
    }
    activate(user ? user : remember(syn_find(description->syn_oid)), &definition);
    /* All of them, since this may be the return of a syntax that others stand for. */
    follow_substitutes();
    announce_new_syntax();
    return 0;
}

static int add_syntax(ConfigArgs *c)
{
    LDAPSyntax *description = parse_description(c->line);
    int result = description && description->syn_oid ? add_described(c, description)
                                                     : slapd_syntax_handler(c);
    if (description)
        ldap_syntax_free(description);
    return result;
}

/* A replace deletes values only to add them again. */
static bool stays_in_entry(const ConfigArgs *c, const struct user_syntax *user)
{
    const Attribute *attribute = c->ca_entry->e_attrs;
    while (attribute && strcasecmp(attribute->a_desc->ad_cname.bv_val, syntaxes_attribute) != 0)
        attribute = attribute->a_next;
    bool stays = false;
    for (unsigned i = 0; attribute && i < attribute->a_numvals && !stays; i++) {
        LDAPSyntax *description = parse_description(attribute->a_vals[i].bv_val);
        stays = description && description->syn_oid &&
                descriptions_agree(description, &user->latest->ssyn_syn);
        if (description)
            ldap_syntax_free(description);
    }
    return stays;
}

static int check_deletion(ConfigArgs *c, const char *line)
{
    LDAPSyntax *description = parse_description(line);
    const struct user_syntax *user =
        description && description->syn_oid ? find_user_syntax(description->syn_oid) : NULL;
    if (description)
        ldap_syntax_free(description);
    return user && user->is_ours && !stays_in_entry(c, user) ? refuse_if_used(c, user) : 0;
}

static int check_deletions(ConfigArgs *c)
{
    if (modifies_root_entry(c))
        return config_refuse(c, "a syntax cannot be deleted from cn=config itself");
    if (config_is_undoing(c, syntaxes_attribute))
        return 0;
    ConfigArgs emit = {
        .op = SLAP_CONFIG_EMIT, .type = c->type, .ca_private = c->ca_private, .be = c->be};
    int result = 0;
    slapd_syntax_handler(&emit);
    for (int i = 0; result == 0 && emit.rvalue_vals && emit.rvalue_vals[i].bv_val; i++)
        if (c->valx < 0 || c->valx == i)
            result = check_deletion(c, emit.rvalue_vals[i].bv_val);
    ber_bvarray_free(emit.rvalue_vals);
    return result;
}

static bool is_listed(const Syntax *wanted)
{
    Syntax *syntax;
    for (syn_start(&syntax); syntax && syntax != wanted;)
        syn_next(&syntax);
    return syntax != NULL;
}

/* slapd lets a syntax that is not ours be deleted in use, and it must go on working then. */
static void retire(struct user_syntax *user)
{
    user->is_deleted = true;
    if (!user->is_ours)
        return;
    Syntax *syntax;
    for (size_t i = 0; (syntax = binding_syntax_at(i)); i++)
        if (binding_find(syntax) == &user->definition.syntax)
            binding_set(syntax, NULL);
    binding_set(user->found, NULL);
    asn1_library_free(user->definition.library);
    user->definition.library = NULL;
}

static int delete_syntaxes(ConfigArgs *c)
{
    int result = check_deletions(c);
    if (result == 0)
        result = slapd_syntax_handler(c);
    for (struct user_syntax *user = user_syntaxes; user; user = user->next)
        if (!user->is_deleted && !is_listed(user->latest))
            retire(user);
    return result;
}

static int handle_syntax(ConfigArgs *c)
{
    if (c->op == SLAP_CONFIG_EMIT)
        return slapd_syntax_handler(c);
    return c->op == LDAP_MOD_DELETE ? delete_syntaxes(c) : add_syntax(c);
}

static bool names_deleted_syntax(const char *line)
{
    const char *start = line ? strchr(line, '(') : NULL, *unread;
    int code;
    LDAPAttributeType *type =
        start ? ldap_str2attributetype(start, &code, &unread, LDAP_SCHEMA_ALLOW_ALL) : NULL;
    if (!type)
        return false;
    char *oid = type->at_syntax_oid ? oidm_find(type->at_syntax_oid) : NULL;
    bool is_deleted = oid && is_ours_and_deleted(oid);
    if (oid != type->at_syntax_oid)
        ch_free(oid);
    ldap_attributetype_free(type);
    return is_deleted;
}

static int handle_attribute_type(ConfigArgs *c)
{
    if (config_is_adding(c) && user_syntaxes && !config_is_undoing(c, "olcAttributeTypes") &&
        names_deleted_syntax(c->line))
        return config_refuse(c, "%s: Syntax not found: it was deleted", c->argv[0]);
    schema_generation += c->op != SLAP_CONFIG_EMIT;
    int result = slapd_attribute_handler(c);
    if (result == 0 && config_is_adding(c))
        byte_equality_supply();
    return result;
}

static int handle_object_class(ConfigArgs *c)
{
    schema_generation += c->op != SLAP_CONFIG_EMIT;
    return slapd_class_handler(c);
}

static bool adopt_earlier_syntaxes(void)
{
    Syntax *syntax;
    for (syn_start(&syntax); syntax; syn_next(&syntax)) {
        struct syntax_definition definition = {0};
        struct error error;
        /* X-SUBST copies the flags of a syntax that is slapd's own. */
        if ((syntax->ssyn_flags & SLAP_SYNTAX_HARDCODE) && !*substitute_of(&syntax->ssyn_syn))
            continue;
        if (description_has_gser(&syntax->ssyn_syn) &&
            !definition_load(&syntax->ssyn_syn, &definition, &error)) {
            Debug(LDAP_DEBUG_ANY, "gser: syntax %s: %s\n", syntax->ssyn_oid, error.message);
            return false;
        }
        activate(remember(syntax), &definition);
    }
    follow_substitutes();
    return true;
}

bool user_syntaxes_start(void (*on_new_syntax)(void))
{
    announce_new_syntax = on_new_syntax;
    return adopt_earlier_syntaxes() &&
           config_hook("ldapsyntax", handle_syntax, &slapd_syntax_handler) &&
           config_hook("attribute", handle_attribute_type, &slapd_attribute_handler) &&
           config_hook("objectclass", handle_object_class, &slapd_class_handler);
}
