#include "overlay/alias/alias.h"

#include "overlay/alias/compute.h"
#include "slapd/backend_call.h"
#include "slapd/filter.h"
#include "slapd/mdb.h"

bool is_alias(const struct database *database, const AttributeDescription *attribute)
{
    const struct alias *alias = database->aliases;
    while (alias && alias->attribute->ad_type != attribute->ad_type)
        alias = alias->next;
    return alias != NULL;
}

/* An alias may have several sources, each on a line of its own. */
static bool is_first_line(const struct database *database, const struct alias *alias)
{
    const struct alias *first = database->aliases;
    while (first != alias && first->attribute != alias->attribute)
        first = first->next;
    return first == alias;
}

bool filter_uses_alias(const Filter *filter, const struct alias *alias)
{
    if (!has_operands(filter)) {
        AttributeDescription *attribute = attribute_of_term(filter);
        return attribute && is_ad_subtype(alias->attribute, attribute);
    }
    const Filter *operand = filter->f_list;
    while (operand && !filter_uses_alias(operand, alias))
        operand = operand->f_next;
    return operand != NULL;
}

bool filter_uses_any_alias(const struct database *database, const Filter *filter)
{
    const struct alias *alias = database->aliases;
    while (alias && !filter_uses_alias(filter, alias))
        alias = alias->next;
    return alias != NULL;
}

/* An entry as a filter should see it. It shares the stored values, and ends in the aliases. */
struct view {
    Entry entry;
    Attribute *stored, *computed;
};

static void open_view(Operation *op, const struct database *database, Entry *entry,
                      const Filter *filter, slap_access_t access, struct view *view)
{
    size_t count = 1;
    for (const Attribute *a = entry->e_attrs; a; a = a->a_next)
        count++;
    *view = (struct view){*entry, op->o_tmpalloc(count * sizeof(Attribute), op->o_tmpmemctx), NULL};
    for (const struct alias *alias = database->aliases; alias; alias = alias->next) {
        if (!is_first_line(database, alias) || !filter_uses_alias(filter, alias))
            continue;
        /* A compare tells an absent attribute from a false one, so it needs every value. */
        Attribute *computed = access == ACL_SEARCH
                                  ? alias_compute_for_filter(op, database, entry, alias, filter)
                                  : alias_compute(op, database, entry, alias->attribute, access);
        if (computed) {
            computed->a_next = view->computed;
            view->computed = computed;
        }
    }
    /* Values stored before the attribute became an alias are left out. */
    Attribute **end = &view->entry.e_attrs, *copy = view->stored;
    for (const Attribute *a = entry->e_attrs; a; a = a->a_next) {
        if (!is_alias(database, a->a_desc)) {
            *copy = *a;
            *end = copy++;
            end = &(*end)->a_next;
        }
    }
    *end = view->computed;
}

static void close_view(Operation *op, struct view *view)
{
    attrs_free(view->computed);
    op->o_tmpfree(view->stored, op->o_tmpmemctx);
}

/* Each term reads all of an alias's values, of which a CRL gives very many. */
static int test_in_time(Operation *op, Entry *entry, Filter *filter, struct deadline *deadline)
{
    if (filter->f_choice == LDAP_FILTER_NOT) {
        int truth = test_in_time(op, entry, filter->f_not, deadline);
        return truth == LDAP_COMPARE_TRUE    ? LDAP_COMPARE_FALSE
               : truth == LDAP_COMPARE_FALSE ? LDAP_COMPARE_TRUE
                                             : truth;
    }
    if (!has_operands(filter))
        return test_filter(op, entry, filter);
    bool is_and = filter->f_choice == LDAP_FILTER_AND;
    int neutral = is_and ? LDAP_COMPARE_TRUE : LDAP_COMPARE_FALSE, result = neutral;
    int decisive = is_and ? LDAP_COMPARE_FALSE : LDAP_COMPARE_TRUE;
    for (Filter *operand = filter->f_list; operand && result != decisive;
         operand = operand->f_next) {
        if (deadline_has_passed(deadline))
            return SLAPD_COMPARE_UNDEFINED;
        int truth = test_in_time(op, entry, operand, deadline);
        result = truth == neutral ? result : truth;
    }
    return result;
}

int alias_test_filter(Operation *op, Entry *entry, Filter *filter, struct deadline *deadline)
{
    const struct database *database = active_database_of(op->o_bd);
    if (!database || !filter_uses_any_alias(database, filter))
        return test_filter(op, entry, filter);
    struct view view;
    open_view(op, database, entry, filter, ACL_SEARCH, &view);
    int truth = deadline ? test_in_time(op, &view.entry, filter, deadline)
                         : test_filter(op, &view.entry, filter);
    close_view(op, &view);
    return truth;
}

int alias_test(Operation *op, Entry *entry, Filter *filter)
{
    return alias_test_filter(op, entry, filter, NULL);
}

/* Whatever is not a plain entry is left to mdb, which answers before it compares. */
static int compare_with_aliases(Operation *op, SlapReply *rs)
{
    const struct database *database = active_database_of(op->o_bd);
    Filter term = {.f_choice = LDAP_FILTER_EQUALITY, .f_ava = op->orc_ava};
    Entry *entry = NULL;
    if (!filter_uses_any_alias(database, &term) ||
        mdb.backend.bi_entry_get_rw(op, &op->o_req_ndn, NULL, NULL, 0, &entry) != LDAP_SUCCESS)
        return mdb.backend.bi_op_compare(op, rs);
    bool is_referral = !get_manageDSAit(op) && is_entry_referral(entry);
    if (!is_referral) {
        struct view view;
        open_view(op, database, entry, &term, ACL_COMPARE, &view);
        rs->sr_err = slap_compare_entry(op, &view.entry, op->orc_ava);
        close_view(op, &view);
    }
    mdb.backend.bi_entry_release_rw(op, entry, 0);
    if (is_referral)
        return mdb.backend.bi_op_compare(op, rs);
    send_ldap_result(op, rs);
    if (rs->sr_err == LDAP_COMPARE_TRUE || rs->sr_err == LDAP_COMPARE_FALSE)
        rs->sr_err = LDAP_SUCCESS;
    return rs->sr_err;
}

int alias_compare(Operation *op, SlapReply *rs)
{
    struct backend_call call = {.test = alias_test};
    const struct database *database = active_database_of(op->o_bd);
    if (!database || !database->aliases)
        return mdb.backend.bi_op_compare(op, rs);
    return backend_call(&call, compare_with_aliases, op, rs);
}

static bool is_named(const AttributeName *names, const AttributeDescription *alias)
{
    while (names->an_name.bv_val && names->an_desc != alias)
        names++;
    return names->an_name.bv_val != NULL;
}

void alias_add_requested(Operation *op, SlapReply *rs, const struct database *database)
{
    for (const struct alias *alias = database->aliases; alias; alias = alias->next) {
        if (!is_named(rs->sr_attrs, alias->attribute) || !is_first_line(database, alias) ||
            attr_find(rs->sr_entry->e_attrs, alias->attribute))
            continue;
        Attribute *computed = alias_compute(op, database, rs->sr_entry, alias->attribute, ACL_READ);
        if (computed) {
            computed->a_next = rs->sr_operational_attrs;
            rs->sr_operational_attrs = computed;
        }
    }
}

Attribute *alias_attach(Operation *op, SlapReply *rs, const struct database *database,
                        AttributeDescription *alias, slap_access_t access)
{
    if (attr_find(rs->sr_entry->e_attrs, alias) ||
        !access_allowed(op, rs->sr_entry, alias, NULL, access, NULL))
        return NULL;
    Attribute *computed = alias_compute(op, database, rs->sr_entry, alias, access);
    if (computed) {
        rs_entry2modifiable(op, rs, NULL);
        computed->a_next = rs->sr_entry->e_attrs;
        rs->sr_entry->e_attrs = computed;
    }
    return computed;
}
