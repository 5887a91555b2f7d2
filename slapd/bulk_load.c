#include "slapd/slapd.h"

#include "slapd/bulk_load.h"
#include "slapd/config_hook.h"
#include "syntaxes/validation.h"

static ConfigDriver *slapd_database_handler;
static BI_tool_entry_put *mdb_put;

static bool make_strict(Attribute *attribute, unsigned index)
{
    Syntax *syntax = attribute->a_desc->ad_type->sat_syntax;
    struct berval *value = &attribute->a_vals[index], strict;
    if (!syntax->ssyn_pretty)
        return ordered_value_validate(attribute->a_desc, value, LDAP_MOD_ADD) == LDAP_SUCCESS;
    if (ordered_value_pretty(attribute->a_desc, value, &strict, NULL) != LDAP_SUCCESS)
        return false;
    ber_memfree(value->bv_val);
    *value = strict;
    return true;
}

static bool check_entry(Entry *entry, struct berval *text)
{
    for (Attribute *attribute = entry->e_attrs; attribute; attribute = attribute->a_next) {
        if (attribute->a_desc->ad_type->sat_syntax->ssyn_validate != validate_bound_value)
            continue;
        for (unsigned i = 0; i < attribute->a_numvals; i++) {
            if (!make_strict(attribute, i)) {
                (void)snprintf(text->bv_val, text->bv_len, "%s: value #%u invalid per syntax",
                               attribute->a_desc->ad_cname.bv_val, i);
                return false;
            }
        }
    }
    return true;
}

static ID put_entry(BackendDB *be, Entry *entry, struct berval *text)
{
    return check_entry(entry, text) ? mdb_put(be, entry, text) : NOID;
}

/* back_mdb may be loaded after this module, but it is there before its first database. */
static void attach_to_mdb(void)
{
    BackendInfo *mdb = backend_info("mdb");
    if (!mdb || mdb_put)
        return;
    mdb_put = mdb->bi_tool_entry_put;
    mdb->bi_tool_entry_put = put_entry;
}

static int handle_database(ConfigArgs *c)
{
    attach_to_mdb();
    return slapd_database_handler(c);
}

bool bulk_load_start(void)
{
    if (!(slapMode & SLAP_TOOL_MODE))
        return true;
    attach_to_mdb();
    return config_hook("database", handle_database, &slapd_database_handler);
}
