#include "overlay/unique.h"

#include "overlay/alias/alias.h"
#include "overlay/alias/compute.h"
#include "overlay/alias/evaluator.h"
#include "overlay/duplicates.h"
#include "overlay/plan/lookup.h"
#include "overlay/source.h"
#include "slapd/berval.h"
#include "slapd/log.h"

bool unique_read(const ConfigArgs *c, const struct database *database, struct attribute_line *line,
                 struct error *error)
{
    if (!source_read_attribute(c->argv[1], &line->attribute, error))
        return false;
    const char *name = line->attribute->ad_cname.bv_val;
    if (!line->attribute->ad_type->sat_equality)
        return fail(error, 0, "%s has no equality rule", name);
    for (const struct attribute_line *other = database->unique_aliases; other; other = other->next)
        if (other->attribute == line->attribute)
            return fail(error, 0, "%s is named already", name);
    return true;
}

bool unique_names_aliases(const struct database *database, struct error *error)
{
    for (const struct attribute_line *line = database->unique_aliases; line; line = line->next)
        if (!is_alias(database, line->attribute))
            return fail(error, 0, "gser-unique: %s is not an alias of this database",
                        line->attribute->ad_cname.bv_val);
    return true;
}

void unique_review(const struct database *database)
{
    for (const struct attribute_line *line = database->unique_aliases; line; line = line->next) {
        if (line->was_searched || !(slapMode & SLAP_SERVER_MODE))
            continue;
        if (!lookup_is_indexed(database, line->attribute))
            log_always("gser: %s: warning: gser-unique %s has no index, so a write that brings a "
                       "new value reads the whole database",
                       database_name(database), line->attribute->ad_cname.bv_val);
        duplicates_search_soon();
    }
}

static bool is_source_of(const struct database *database, const AttributeDescription *alias,
                         AttributeDescription *attribute)
{
    const struct alias *line = database->aliases;
    while (line && !(line->attribute == alias && is_ad_subtype(attribute, line->source.attribute)))
        line = line->next;
    return line != NULL;
}

static Attribute *values_in(Operation *op, Entry *entry, AttributeDescription *alias)
{
    return alias_compute(op, entry, (struct alias_request){alias, ACL_NONE, false});
}

/* The source values that the changes bring, as attributes that share them. */
static Attribute *brought_by(const struct database *database, Modifications *changes,
                             AttributeDescription *alias)
{
    Attribute *brought = NULL;
    for (Modifications *change = changes; change; change = change->sml_next) {
        if (!change->sml_values || change->sml_op == LDAP_MOD_DELETE ||
            change->sml_op == SLAP_MOD_SOFTDEL || !is_source_of(database, alias, change->sml_desc))
            continue;
        Attribute *attribute = attr_alloc(change->sml_desc);
        attribute->a_vals = change->sml_values;
        attribute->a_nvals = change->sml_nvalues ? change->sml_nvalues : change->sml_values;
        attribute->a_flags = SLAP_ATTR_DONT_FREE_DATA | SLAP_ATTR_DONT_FREE_VALS;
        while (attribute->a_vals[attribute->a_numvals].bv_val)
            attribute->a_numvals++;
        attribute->a_next = brought;
        brought = attribute;
    }
    return brought;
}

/* What it comes to depends on the changes before it, so it is not let through unchecked. */
static bool increments_source(const struct database *database, const Modifications *changes,
                              const AttributeDescription *alias)
{
    while (changes && !(changes->sml_op == LDAP_MOD_INCREMENT &&
                        is_source_of(database, alias, changes->sml_desc)))
        changes = changes->sml_next;
    return changes != NULL;
}

static int order_normal_forms(const void *a, const void *b)
{
    return span_compare(span_of_berval(a), span_of_berval(b));
}

struct claim {
    Filter any; /* an "or" of the values that the entry gains */
    struct evaluator evaluator;
    ID own_id;
    bool is_taken;
};

struct claimed_value {
    Filter term;
    AttributeAssertion assertion;
};

static bool look_at_other(Entry *entry, void *context)
{
    struct claim *claim = context;
    claim->is_taken = entry->e_id != claim->own_id &&
                      evaluator_test(&claim->evaluator, NULL, entry) == LDAP_COMPARE_TRUE;
    return !claim->is_taken && !claim->evaluator.lacks_memory;
}

/* Values that the entry has already are left out, so an old duplicate blocks no change. */
static int check_values(struct database *database, Operation *op, const Attribute *wanted,
                        const Attribute *held, ID own_id)
{
    struct claimed_value *values = ch_calloc(wanted->a_numvals, sizeof *values);
    struct claim claim = {{.f_choice = LDAP_FILTER_OR},
                          {&claim.any, database->be, .access = ACL_SEARCH},
                          .own_id = own_id};
    for (unsigned i = 0; i < wanted->a_numvals; i++) {
        if (held && bsearch(&wanted->a_nvals[i], held->a_nvals, held->a_numvals,
                            sizeof *held->a_nvals, order_normal_forms))
            continue;
        values[i].assertion =
            (AttributeAssertion){.aa_desc = wanted->a_desc, .aa_value = wanted->a_nvals[i]};
        values[i].term = (Filter){.f_choice = LDAP_FILTER_EQUALITY,
                                  .f_ava = &values[i].assertion,
                                  .f_next = claim.any.f_or};
        claim.any.f_or = &values[i].term;
    }
    int failure = 0;
    if (claim.any.f_or) {
        bool uses_keys = false;
        failure = lookup_entries(database, op, &claim.any, look_at_other, &claim, &uses_keys);
        atomic_fetch_add_explicit(&database->counters[uses_keys ? COUNT_INDEXED : COUNT_SCANNED], 1,
                                  memory_order_relaxed);
    }
    evaluator_free(&claim.evaluator);
    ch_free(values);
    return claim.is_taken                            ? LDAP_CONSTRAINT_VIOLATION
           : failure || claim.evaluator.lacks_memory ? LDAP_OTHER
                                                     : LDAP_SUCCESS;
}

static int check_alias(struct database *database, Operation *op, Entry *entry,
                       Modifications *changes, AttributeDescription *alias)
{
    if (increments_source(database, changes, alias))
        return LDAP_UNWILLING_TO_PERFORM;
    Entry incoming = {.e_attrs = brought_by(database, changes, alias)};
    Attribute *wanted = values_in(op, changes ? &incoming : entry, alias);
    Attribute *held = wanted && changes ? values_in(op, entry, alias) : NULL;
    int result = wanted ? check_values(database, op, wanted, held, changes ? entry->e_id : NOID)
                        : LDAP_SUCCESS;
    attrs_free(incoming.e_attrs);
    attrs_free(wanted);
    attrs_free(held);
    return result;
}

static bool may_add_below(Operation *op, struct berval *parent_name)
{
    Entry *parent = NULL;
    if (mdb.backend.bi_entry_get_rw(op, parent_name, NULL, NULL, 0, &parent) != LDAP_SUCCESS)
        return be_isroot(op);
    bool is_allowed = access_allowed(op, parent, slap_schema.si_ad_children, NULL, ACL_WADD, NULL);
    mdb.backend.bi_entry_release_rw(op, parent, 0);
    return is_allowed;
}

/* mdb checks access later. Who may not write must not learn here which values are taken. */
static bool may_write(Operation *op, Entry *entry, Modifications *changes)
{
    struct berval parent_name;
    if (changes)
        return acl_check_modlist(op, entry, changes);
    dnParent(&entry->e_nname, &parent_name);
    return access_allowed(op, entry, slap_schema.si_ad_entry, NULL, ACL_WADD, NULL) &&
           may_add_below(op, &parent_name);
}

static bool exists_already(Operation *op, Entry *entry)
{
    Entry *stored = NULL;
    if (mdb.backend.bi_entry_get_rw(op, &entry->e_nname, NULL, NULL, 0, &stored) != LDAP_SUCCESS)
        return false;
    mdb.backend.bi_entry_release_rw(op, stored, 0);
    return true;
}

int unique_check(struct database *database, Operation *op, Entry *entry, Modifications *changes,
                 struct error *error)
{
    const struct attribute_line *line = be_shadow_update(op) ? NULL : database->unique_aliases;
    int result = LDAP_SUCCESS;
    while (line &&
           (result = check_alias(database, op, entry, changes, line->attribute)) == LDAP_SUCCESS)
        line = line->next;
    /* mdb refuses the add of a name that is taken, which says more. */
    if (!line || (!changes && exists_already(op, entry)))
        return LDAP_SUCCESS;
    error_set(error, 0, "%s: %s", line->attribute->ad_cname.bv_val,
              result == LDAP_CONSTRAINT_VIOLATION
                  ? "another entry has this value, and it must be unique"
              : result == LDAP_OTHER ? "cannot check that its values are unique"
                                     : "it must be unique, so its source cannot be incremented");
    if (get_relax(op) > SLAP_CONTROL_IGNORED &&
        access_allowed(op, entry, slap_schema.si_ad_entry, NULL, ACL_MANAGE, NULL))
        return LDAP_SUCCESS;
    if (may_write(op, entry, changes))
        return result;
    error_set(error, 0, "no write access");
    return LDAP_INSUFFICIENT_ACCESS;
}
