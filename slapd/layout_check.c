#include "slapd/slapd.h"

#include "slapd/layout_check.h"

#include <stdbool.h>
#include <stddef.h>

/* No check follows a pointer before it has shown that the member is where we think. Each looks at
 * a late member, since a change before it moves it. */

/* Zeroed, and large enough for a slapd whose structure has grown. */
static void *allocate_with_room(size_t size)
{
    return ch_calloc(1, 2 * size + 4096);
}

static bool check_internal_schema(void)
{
    return slap_schema.si_syn_objectClassDesc == syn_find("1.3.6.1.4.1.1466.115.121.1.37");
}

static bool check_control_ids(void)
{
    int assertion, values;
    return slap_find_control_id(LDAP_CONTROL_ASSERT, &assertion) == LDAP_SUCCESS &&
           slap_find_control_id(LDAP_CONTROL_VALUESRETURNFILTER, &values) == LDAP_SUCCESS &&
           slap_cids.sc_assert == assertion && slap_cids.sc_valuesReturnFilter == values;
}

static bool check_syntax(void)
{
    return slap_schema.si_syn_distinguishedName->ssyn_pretty == dnPretty;
}

static bool check_matching_rule(void)
{
    return mr_find("octetStringMatch")->smr_filter == octetStringFilter;
}

static bool check_attribute_type(void)
{
    return at_find("objectClass")->sat_ad == slap_schema.si_ad_objectClass;
}

static bool check_attribute_description(void)
{
    return slap_schema.si_ad_objectClass->ad_type == at_find("objectClass") &&
           slap_schema.si_ad_objectClass->ad_cname.bv_len == STRLENOF("objectClass");
}

static Entry *new_entry(void)
{
    struct berval value = BER_BVC("x");
    Entry *entry = entry_alloc();
    attr_merge_one(entry, slap_schema.si_ad_cn, &value, &value);
    attr_merge_one(entry, slap_schema.si_ad_description, &value, &value);
    return entry;
}

static bool check_entry(void)
{
    Entry *entry = new_entry();
    bool is_same = entry->e_attrs != NULL; /* all else is zero */
    entry_free(entry);
    return is_same;
}

static bool check_attribute(void)
{
    Entry *entry = new_entry();
    Attribute *first = entry->e_attrs;
    bool is_same =
        first->a_numvals == 1 && first->a_next == attr_find(first, slap_schema.si_ad_description);
    entry_free(entry);
    return is_same;
}

static bool check_filter(void)
{
    Filter *filter = str2filter("(objectClass=*)");
    bool is_same = filter && filter->f_choice == LDAP_FILTER_PRESENT &&
                   filter->f_desc == slap_schema.si_ad_objectClass;
    filter_free(filter);
    return is_same;
}

static bool check_backend(void)
{
    return LDAP_STAILQ_NEXT(backend_info("config"), bi_next) == backend_info("ldif");
}

/* The list ends at the last member of its last database. */
static bool check_database(void)
{
    BackendDB *last = (BackendDB *)((char *)backendDB.stqh_last - offsetof(BackendDB, be_next));
    return frontendDB->bd_self == frontendDB && last->bd_self == last;
}

static bool check_overlay(void)
{
    slap_overinst *overlay = allocate_with_room(sizeof *overlay);
    overlay->on_next = overlay;
    bool is_same = overlay_next(overlay) == overlay;
    ch_free(overlay);
    return is_same;
}

static bool check_access_control(void)
{
    AccessControl *list = NULL;
    AccessControl *first = allocate_with_room(sizeof *first);
    AccessControl *second = allocate_with_room(sizeof *second);
    acl_append(&list, first, -1);
    acl_append(&list, second, -1);
    bool is_same = first->acl_next == second;
    ch_free(first);
    ch_free(second);
    return is_same;
}

typedef bool operation_test(const Connection *connection, const OperationBuffer *buffer);

static bool holds_for_new_operation(operation_test *test)
{
    Connection *connection = allocate_with_room(sizeof *connection);
    OperationBuffer *buffer = allocate_with_room(sizeof *buffer);
    connection_fake_init2(connection, buffer, ldap_pvt_thread_pool_context(), 0);
    bool is_same = test(connection, buffer);
    ch_free(connection);
    ch_free(buffer);
    return is_same;
}

static bool has_our_operation(const Connection *connection, const OperationBuffer *buffer)
{
    return buffer->ob_op.o_hdr == &buffer->ob_hdr &&
           buffer->ob_op.o_controls == buffer->ob_controls &&
           buffer->ob_hdr.oh_conn == connection && buffer->ob_hdr.oh_tmpmfuncs == &slap_sl_mfuncs;
}

static bool has_our_connection(const Connection *connection, const OperationBuffer *buffer)
{
    (void)buffer;
    return connection->c_send_ldap_result == slap_send_ldap_result;
}

static bool check_operation(void)
{
    return holds_for_new_operation(has_our_operation);
}

static bool check_connection(void)
{
    return holds_for_new_operation(has_our_connection);
}

static bool check_reply(void)
{
    Entry entry = {0};
    SlapReply *reply = allocate_with_room(sizeof *reply);
    reply->sr_flags = REP_ENTRY_MODIFIABLE;
    rs_replace_entry(NULL, reply, NULL, &entry);
    bool is_same = reply->sr_entry == &entry && reply->sr_flags == 0;
    ch_free(reply);
    return is_same;
}

static int never_called(ConfigArgs *c)
{
    (void)c;
    return 0;
}

static bool check_config_arguments(void)
{
    ConfigArgs *c = allocate_with_room(sizeof *c);
    config_push_cleanup(c, never_called);
    bool is_same = c->num_cleanups == 1 && c->cleanups[0] == never_called;
    ch_free(c);
    return is_same;
}

static bool check_config_table(void)
{
    char *words[] = {"second", NULL};
    ConfigArgs *c = allocate_with_room(sizeof *c);
    ConfigTable *table = allocate_with_room(3 * sizeof *table);
    table[0].name = "first";
    table[1].name = "second";
    c->argv = words;
    bool is_same = config_find_keyword(table, c) == &table[1];
    ch_free(c);
    ch_free(table);
    return is_same;
}

const char *slapd_layout_difference(void)
{
    /* A check may rely on those before it. */
    static const struct {
        const char *structure;
        bool (*is_as_in_headers)(void);
    } checks[] = {
        {"slap_internal_schema", check_internal_schema},
        {"slap_control_ids", check_control_ids},
        {"Syntax", check_syntax},
        {"MatchingRule", check_matching_rule},
        {"AttributeType", check_attribute_type},
        {"AttributeDescription", check_attribute_description},
        {"Entry", check_entry},
        {"Attribute", check_attribute},
        {"Filter", check_filter},
        {"BackendInfo", check_backend},
        {"BackendDB", check_database},
        {"slap_overinst", check_overlay},
        {"AccessControl", check_access_control},
        {"Operation", check_operation},
        {"Connection", check_connection},
        {"SlapReply", check_reply},
        {"ConfigArgs", check_config_arguments},
        {"ConfigTable", check_config_table},
    };
    for (size_t i = 0; i < sizeof checks / sizeof *checks; i++)
        if (!checks[i].is_as_in_headers())
            return checks[i].structure;
    return NULL;
}
