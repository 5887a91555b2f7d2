#include "overlay/alias/retest.h"

#include "overlay/alias/alias.h"
#include "overlay/alias/sorting.h"

/* slapd uses the low bits of a_flags. */
enum {
    ATTRIBUTE_IS_LENT = 1 << 14
};

/* For all databases: dynlist may sit on the frontend, a glued superior, or a relay to this one. */
bool retest_is_possible(void)
{
    return overlay_find("dynlist") != NULL;
}

/* An overlay searches with a copy of the operation, which points at the original's header. */
static bool is_clients_own(const Operation *op)
{
    return (const char *)op->o_hdr == (const char *)op + offsetof(OperationBuffer, ob_hdr);
}

void retest_lend_aliases(Operation *op, SlapReply *rs, const Filter *filter)
{
    const struct database *database = active_database_of(op->o_bd);
    /* An overlay that keeps the entry may pass the values on. */
    slap_access_t access = is_clients_own(op) && !is_sorted_search(op) ? ACL_SEARCH : ACL_READ;
    for (const struct alias *alias = database ? database->aliases : NULL; alias;
         alias = alias->next) {
        Attribute *lent = filter_uses_alias(filter, alias)
                              ? alias_attach(op, rs, database, alias->attribute, access)
                              : NULL;
        if (lent)
            lent->a_flags |= ATTRIBUTE_IS_LENT;
    }
}

void retest_take_back(Entry *entry)
{
    for (Attribute **link = &entry->e_attrs, *attribute; (attribute = *link);) {
        if (attribute->a_flags & ATTRIBUTE_IS_LENT) {
            *link = attribute->a_next;
            attr_free(attribute);
        } else {
            link = &attribute->a_next;
        }
    }
}
