#include "overlay/alias/alias.h"

#include "slapd/frontend.h"

void aliases_flag_types(const struct database *database)
{
    for (const struct alias *alias = database->aliases; alias; alias = alias->next)
        for (AttributeType *type = alias->attribute->ad_type; type; type = type->sat_sup)
            type->sat_flags |= TYPE_MAY_BE_ALIAS;
}

bool is_alias(const struct database *database, const AttributeDescription *attribute)
{
    const struct alias *alias = may_be_alias(attribute) ? database->aliases : NULL;
    while (alias && alias->attribute->ad_type != attribute->ad_type)
        alias = alias->next;
    return alias != NULL;
}

bool alias_is_first_line(const struct database *database, const struct alias *alias)
{
    const struct alias *first = database->aliases;
    while (first != alias && first->attribute != alias->attribute)
        first = first->next;
    return first == alias;
}

static bool is_term_on(const Filter *term, const void *alias)
{
    return alias_is_under(alias, attribute_of_term(term));
}

bool filter_uses_alias(const Filter *filter, const struct alias *alias)
{
    return filter_has_term(filter, is_term_on, alias);
}

static bool is_term_on_any(const Filter *term, const void *database)
{
    AttributeDescription *attribute = attribute_of_term(term);
    const struct alias *alias =
        may_be_alias(attribute) ? ((const struct database *)database)->aliases : NULL;
    while (alias && !alias_is_under(alias, attribute))
        alias = alias->next;
    return alias != NULL;
}

bool filter_uses_any_alias(const struct database *database, const Filter *filter)
{
    return filter_has_term(filter, is_term_on_any, database);
}

/* A name leads neither to a hidden database, nor through a relay that has rewritten it. */
const struct database *database_of_entry(Entry *entry, const Filter *filter)
{
    BackendDB *be = databases && entry->e_nname.bv_val ? select_backend(&entry->e_nname, 0) : NULL;
    const struct database *database = be ? database_of(be) : NULL;
    if (database)
        return database;
    bool is_foreign_name = !be || backend_is(be, "relay");
    for (database = databases; database; database = database->next) {
        bool may_hold_it = is_foreign_name || (SLAP_DBHIDDEN(database->be) &&
                                               be_issubordinate(database->be, &entry->e_nname));
        if (may_hold_it && filter_uses_any_alias(database, filter))
            return database;
    }
    return NULL;
}
