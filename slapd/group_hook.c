/* slapd still decides: it is shown a copy of the group in which each filter that needs the module
 * has given way to its truth for the member in question. */
#include "slapd/group_hook.h"

#include "slapd/frontend.h"

static BI_acl_group *slapd_group_test;
static bool (*needs_module)(const Filter *filter);
static filter_test *test_in_module;

struct held_entry {
    Entry *entry;
    BackendDB *be; /* NULL unless it was fetched */
    void *private_data;
};

/* The entry being accessed may not be stored yet, so it stands for itself. */
static struct held_entry hold(Operation *op, BackendDB *be, Entry *target, struct berval *name)
{
    struct held_entry held = {.entry = target};
    if (target && dn_match(&target->e_nname, name))
        return held;
    BackendDB *own_be = op->o_bd;
    void *own_data = op->o_private;
    op->o_bd = be;
    op->o_private = NULL;
    bool is_found = be && be_entry_get_rw(op, name, NULL, NULL, 0, &held.entry) == LDAP_SUCCESS;
    held = (struct held_entry){is_found ? held.entry : NULL, be, op->o_private};
    op->o_bd = own_be;
    op->o_private = own_data;
    return held;
}

static void release(Operation *op, const struct held_entry *held)
{
    if (!held->be || !held->entry)
        return;
    BackendDB *own_be = op->o_bd;
    void *own_data = op->o_private;
    op->o_bd = held->be;
    op->o_private = held->private_data;
    be_entry_release_r(op, held->entry);
    op->o_bd = own_be;
    op->o_private = own_data;
}

/* NULL if slapd can test the URL by itself. Free it with ldap_memfree. */
static char *decided_url(Operation *op, Entry *target, struct berval *member_name, const char *text)
{
    LDAPURLDesc *url;
    char *decided = NULL;
    if (ldap_url_parse(text, &url) != LDAP_URL_SUCCESS)
        return NULL;
    char *written = url->lud_filter;
    Filter *filter = written && *written ? str2filter(written) : NULL;
    if (filter && needs_module(filter)) {
        struct held_entry member = hold(op, select_backend(member_name, 0), target, member_name);
        bool is_true =
            member.entry && test_in_module(NULL, member.entry, filter) == LDAP_COMPARE_TRUE;
        release(op, &member);
        url->lud_port = 0;
        url->lud_filter = is_true ? "(&)" : "(|)";
        decided = ldap_url_desc2str(url);
        url->lud_filter = written;
        /* What is no URL makes nobody a member. */
        if (!decided)
            decided = ch_strdup("");
    }
    if (filter)
        filter_free(filter);
    ldap_free_urldesc(url);
    return decided;
}

/* A copy of the group with its URLs decided; NULL if none needs that. */
static Entry *decided_group(Operation *op, Entry *target, struct berval *member_name, Entry *group,
                            AttributeDescription *attribute)
{
    const Attribute *urls = attr_find(group->e_attrs, attribute);
    Entry *copy = NULL;
    for (unsigned i = 0; urls && i < urls->a_numvals; i++) {
        char *decided = decided_url(op, target, member_name, urls->a_vals[i].bv_val);
        if (!decided)
            continue;
        if (!copy)
            copy = entry_dup(group);
        struct berval *value = &attr_find(copy->e_attrs, attribute)->a_vals[i];
        ch_free(value->bv_val);
        ber_str2bv(decided, 0, 0, value);
    }
    return copy;
}

static BackendDB *database_of_group(const Operation *op, struct berval *name)
{
    const OpExtra *extra = LDAP_SLIST_FIRST(&op->o_extra);
    while (extra && extra->oe_key != (void *)backend_group)
        extra = LDAP_SLIST_NEXT(extra, oe_next);
    BackendDB *asking = extra ? ((const OpExtraDB *)extra)->oe_db : NULL;
    return asking && SLAP_DBHIDDEN(asking) ? asking : select_backend(name, 0);
}

static bool is_remembered(const Operation *op, const BackendDB *be, const struct berval *name,
                          const ObjectClass *object_class, const AttributeDescription *attribute)
{
    const GroupAssertion *known = op->o_groups;
    while (known &&
           !(known->ga_be == be && known->ga_oc == object_class && known->ga_at == attribute &&
             known->ga_len == name->bv_len && strcmp(known->ga_ndn, name->bv_val) == 0))
        known = known->ga_next;
    return known != NULL;
}

static int test_group(Operation *op, Entry *target, struct berval *name, struct berval *member_name,
                      ObjectClass *object_class, AttributeDescription *attribute)
{
    Entry *decided = NULL;
    BackendDB *be = is_at_subtype(attribute->ad_type, slap_schema.si_ad_labeledURI->ad_type)
                        ? database_of_group(op, name)
                        : NULL;
    if (be && !is_remembered(op, be, name, object_class, attribute)) {
        struct held_entry group = hold(op, be, target, name);
        /* slapd checks the class only of a group that it fetches. */
        if (group.entry &&
            (!group.be || !object_class || is_entry_objectclass(group.entry, object_class, 0)))
            decided = decided_group(op, target, member_name, group.entry, attribute);
        release(op, &group);
    }
    int result = slapd_group_test(op, decided ? decided : target, name, member_name, object_class,
                                  attribute);
    if (decided)
        entry_free(decided);
    return result;
}

void group_hook_start(bool (*is_wanted)(const Filter *filter), filter_test *test)
{
    needs_module = is_wanted;
    test_in_module = test;
    slapd_group_test = frontend_operations()->bi_acl_group;
    frontend_operations()->bi_acl_group = test_group;
}
