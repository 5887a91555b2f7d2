/* Each filter stands behind a door, except while it is written out. */
#include "slapd/acl_hook.h"

#include "base/buffer.h"
#include "slapd/berval.h"
#include "slapd/config_hook.h"
#include "slapd/door.h"

static acl_review *review_acl;
static ConfigDriver *slapd_access_handler;

const Filter *acl_filter_of(const AccessControl *acl)
{
    return acl->acl_filter ? door_contents(acl->acl_filter) : NULL;
}

static void wrap_filters(BackendDB *be)
{
    for (AccessControl *acl = be ? be->be_acl : NULL; acl; acl = acl->acl_next)
        if (acl->acl_filter && acl_filter_of(acl) == acl->acl_filter)
            acl->acl_filter = door_around(acl->acl_filter);
}

static bool names_unknown_type(const Filter *term, const void *unused)
{
    const AttributeDescription *attribute = attribute_named_in(term);
    (void)unused;
    return attribute && (attribute->ad_type == slap_schema.si_at_undefined ||
                         attribute->ad_type == slap_schema.si_at_proxied);
}

/* slapd writes such a term as (?name=value), and any other "(" in a value as \28. */
static void read_again(AccessControl *acl, bool (*is_wanted)(const Filter *filter))
{
    struct berval text;
    if (!acl->acl_filter || !filter_has_term(acl_filter_of(acl), names_unknown_type, NULL))
        return;
    filter2bv((Filter *)acl_filter_of(acl), &text);
    for (char *mark = text.bv_val; (mark = strstr(mark, "(?")); mark++)
        memmove(mark + 1, mark + 2, strlen(mark + 1));
    Filter *filter = str2filter(text.bv_val), *unused = filter;
    ch_free(text.bv_val);
    if (filter && is_wanted(filter)) {
        unused = acl->acl_filter;
        acl->acl_filter = door_around(filter);
    }
    if (unused)
        filter_free(unused);
}

void acls_read_again(bool (*is_wanted)(const Filter *filter))
{
    BackendDB *be;
    for (AccessControl *acl = frontendDB->be_acl; acl; acl = acl->acl_next)
        read_again(acl, is_wanted);
    LDAP_STAILQ_FOREACH(be, &backendDB, be_next)
    for (AccessControl *acl = be->be_acl; acl; acl = acl->acl_next)
        read_again(acl, is_wanted);
}

/* slapd writes filter="..." without escaping the quotes inside, and then cannot read it back. */
static void escape_quotes(const Filter *filter, struct berval *line)
{
    struct berval text;
    struct buffer escaped;
    filter2bv((Filter *)filter, &text);
    struct span whole = span_of_berval(line);
    const uint8_t *place = memmem(whole.data, whole.length, text.bv_val, text.bv_len);
    size_t start = span_offset_of(whole, place), end = place ? start + text.bv_len : 0;
    buffer_init(&escaped);
    for (size_t i = 0; i < whole.length; i++)
        buffer_append(&escaped, i >= start && i < end && whole.data[i] == '"'
                                    ? span_of("\\22")
                                    : span_slice(whole, i, i + 1));
    if (!escaped.failed)
        ber_bvreplace(line, &(struct berval){escaped.length, (char *)escaped.data});
    buffer_free(&escaped);
    ch_free(text.bv_val);
}

/* From copies of the ACLs, since other threads may be using them. */
static int emit_acls(ConfigArgs *c)
{
    BackendDB *be = c->be, plain = *be;
    AccessControl **end = &plain.be_acl;
    for (const AccessControl *acl = be->be_acl; acl; acl = acl->acl_next) {
        *end = ch_malloc(sizeof **end);
        **end = *acl;
        (*end)->acl_filter = (Filter *)acl_filter_of(acl);
        end = &(*end)->acl_next;
    }
    c->be = &plain;
    int result = slapd_access_handler(c);
    c->be = be;
    struct berval *line = c->rvalue_vals;
    for (AccessControl *acl = plain.be_acl, *next; acl; acl = next) {
        bool has_line = line && line->bv_val;
        if (acl->acl_filter && has_line)
            escape_quotes(acl->acl_filter, line);
        line = has_line ? line + 1 : NULL;
        next = acl->acl_next;
        ch_free(acl);
    }
    return result;
}

/* What follows "filter=" in the ACL's "to" clause, or NULL. */
static const char *filter_argument(const ConfigArgs *c)
{
    static const char key[] = "filter=";
    for (int i = 1; i < c->argc && strcasecmp(c->argv[i], "by") != 0; i++)
        if (strncasecmp(c->argv[i], key, sizeof key - 1) == 0)
            return c->argv[i] + sizeof key - 1;
    return NULL;
}

static int handle_access(ConfigArgs *c)
{
    if (c->op == SLAP_CONFIG_EMIT)
        return c->be ? emit_acls(c) : slapd_access_handler(c);
    const char *filter = config_is_adding(c) ? filter_argument(c) : NULL;
    int result = filter ? review_acl(c, filter) : 0;
    if (result == 0)
        result = slapd_access_handler(c);
    wrap_filters(c->be);
    return result;
}

static bool has_clause_on_values(const Access *clause)
{
    for (; clause; clause = clause->a_next) {
#ifdef SLAP_DYNACL
        if (clause->a_dynacl)
            return true;
#endif
        if (clause->a_dn.a_self || clause->a_realdn.a_self)
            return true;
    }
    return false;
}

static bool list_tells_values_apart(const AccessControl *acl, AttributeDescription *attribute)
{
    for (; acl; acl = acl->acl_next) {
        AttributeDescription *named = acl->acl_attrs ? acl->acl_attrs[0].an_desc : NULL;
        bool is_related = !attribute || !named ||
                          is_at_subtype(named->ad_type, attribute->ad_type) ||
                          is_at_subtype(attribute->ad_type, named->ad_type);
        if ((acl->acl_attrval.bv_val && is_related) || has_clause_on_values(acl->acl_access))
            return true;
    }
    return false;
}

bool acl_tells_values_apart(const BackendDB *be, AttributeDescription *attribute)
{
    return list_tells_values_apart(be->be_acl, attribute) ||
           list_tells_values_apart(frontendDB->be_acl, attribute);
}

bool acl_hook_start(acl_review *review)
{
    BackendDB *be;
    review_acl = review;
    wrap_filters(frontendDB);
    LDAP_STAILQ_FOREACH(be, &backendDB, be_next)
    wrap_filters(be);
    return config_hook("access", handle_access, &slapd_access_handler);
}
