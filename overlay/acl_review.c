#include "overlay/acl_review.h"

#include "matching-rules/program_cache.h"
#include "matching-rules/registry.h"
#include "overlay/alias/alias.h"
#include "overlay/alias/mistake.h"
#include "slapd/acl_hook.h"
#include "slapd/berval.h"
#include "slapd/config_hook.h"
#include "slapd/config_undo.h"
#include "slapd/frontend.h"
#include "slapd/log.h"
#include "slapd/overlay_deletion.h"
#include "syntaxes/refusal.h"

#define NEVER_TRUE "an ACL's filter has a term that can never be TRUE"

/* The frontend's ACLs hold for every database, and a relay's for one whose name it hides. */
static bool is_guarded_by(const struct database *database, const void *context)
{
    BackendDB *be = (BackendDB *)context;
    return be->be_private == database->be->be_private || be->bd_self == frontendDB ||
           backend_is(be, "relay") ||
           (SLAP_GLUE_INSTANCE(be) && be->be_nsuffix && database->be->be_nsuffix &&
            dnIsSuffix(database->be->be_nsuffix, be->be_nsuffix));
}

static bool has_mistaken_alias(BackendDB *be, const Filter *filter, struct error *error)
{
    for (const struct database *database = databases; database; database = database->next)
        if (is_guarded_by(database, be) && alias_term_mistake(database, filter, error))
            return true;
    return alias_unconfigured(filter, is_guarded_by, be, error);
}

static bool is_undefined_constant(const Filter *term, const void *unused)
{
    (void)unused;
    return term->f_choice == SLAPD_FILTER_COMPUTED && is_undefined_term(term);
}

/* slapd gives an attribute that it does not know the syntax of octets. */
static bool has_unknown_attribute(const char *text, struct error *error)
{
    for (const char *rule = text; (rule = strcasestr(rule, ":componentFilterMatch:")); rule++) {
        const char *start = memrchr(text, '(', (size_t)(rule - text));
        start = start ? start + 1 : text;
        struct berval name = {strcspn(start, ":;"), (char *)start};
        if (name.bv_len && !at_bvfind(&name)) {
            error_set(error, 0, "the attribute %s is not in the schema",
                      quote(span_of_berval(&name)).text);
            return true;
        }
    }
    return false;
}

/* slapd leaves only a constant of an extensible term that it or our rule has refused. */
static bool has_refused_term(const char *text, const Filter *filter, struct error *error)
{
    const char *reason = refusal_take(REFUSED_FILTER);
    if (!reason && strcasestr(text, ":componentFilterMatch:"))
        reason = "an attribute's syntax has no ASN.1 type for componentFilterMatch";
    error_set(error, 0, "%s", reason ? reason : "");
    return has_unknown_attribute(text, error) ||
           (reason && filter_has_term(filter, is_undefined_constant, NULL));
}

/* An item under "or:" may be mistaken while the whole can still be TRUE. */
static bool has_mistaken_item(const Filter *term, const void *context)
{
    const struct rule *rule =
        term->f_choice == LDAP_FILTER_EXT && term->f_mr_desc ? rule_behind(term->f_mr_rule) : NULL;
    const struct program *program =
        rule && rule->test == TEST_FILTER
            ? program_cache_get(term->f_mr_desc->ad_type->sat_syntax,
                                span_of_berval(&term->f_mr_value), NULL, NULL)
                  .program
            : NULL;
    const struct error *mistake = program ? program_mistake(program) : NULL;
    if (mistake)
        error_set((struct error *)context, 0, "%s", error_describe(mistake).text);
    return mistake != NULL;
}

static int review_acl(ConfigArgs *c, const char *text)
{
    struct error error;
    refusal_take(REFUSED_FILTER);
    Filter *filter = str2filter(text);
    if (!filter)
        return 0;
    bool is_fatal = has_refused_term(text, filter, &error);
    bool lacks_alias =
        !is_fatal && (slapMode & SLAP_SERVER_RUNNING) && has_mistaken_alias(c->be, filter, &error);
    bool is_mistaken =
        is_fatal || lacks_alias || filter_has_term(filter, has_mistaken_item, &error);
    filter_free(filter);
    /* A new database's entry must come before its overlay's. */
    is_fatal |= lacks_alias && config_is_modifying(c);
    if (is_fatal && config_is_live(c) && !config_is_undoing(c, "olcAccess"))
        return config_refuse(c, "%s", error.message);
    if (is_mistaken)
        log_always("%s: gser: warning: " NEVER_TRUE ": %s", c->log, error.message);
    return 0;
}

static void review_list(BackendDB *be)
{
    size_t number = 0;
    for (AccessControl *acl = be->be_acl; acl; acl = acl->acl_next, number++) {
        struct error error;
        if (acl->acl_filter && has_mistaken_alias(be, acl_filter_of(acl), &error))
            log_always("gser: %s: warning: ACL {%zu}: " NEVER_TRUE ": %s",
                       be->be_suffix && be != frontendDB ? be->be_suffix[0].bv_val : "frontend",
                       number, error.message);
    }
}

void acls_review_at_start(void)
{
    BackendDB *be;
    review_list(frontendDB);
    LDAP_STAILQ_FOREACH(be, &backendDB, be_next)
    review_list(be);
}

static bool list_uses(const AccessControl *acl, const struct alias *alias, struct error *error)
{
    for (size_t number = 0; acl; acl = acl->acl_next, number++) {
        if (acl->acl_filter && filter_uses_alias(acl_filter_of(acl), alias)) {
            error_set(error, 0, "the alias %s is used by the filter of ACL {%zu}",
                      alias->attribute->ad_cname.bv_val, number);
            return true;
        }
    }
    return false;
}

static bool is_used_by_acl(const struct database *database, const struct alias *alias,
                           struct error *error)
{
    BackendDB *be;
    LDAP_STAILQ_FOREACH(be, &backendDB, be_next)
    if (is_guarded_by(database, be) && list_uses(be->be_acl, alias, error))
        return true;
    return list_uses(frontendDB->be_acl, alias, error);
}

int acls_review_removal(ConfigArgs *c, const struct database *database, const struct alias *alias)
{
    struct error error;
    if (!is_used_by_acl(database, alias, &error))
        return 0;
    if (config_is_live(c))
        return config_refuse(c, "%s; change that first", error.message);
    log_always("gser: %s: warning: %s, and is being removed", database_name(database),
               error.message);
    return 0;
}

static bool allows_deletion(const BackendDB *be, struct error *error)
{
    const struct database *database = database_of(be);
    const struct alias *alias = database ? database->aliases : NULL;
    while (alias && !is_used_by_acl(database, alias, error))
        alias = alias->next;
    return !alias;
}

bool acl_review_start(void)
{
    overlay_deletion_start(allows_deletion);
    return acl_hook_start(review_acl);
}
