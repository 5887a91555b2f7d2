#include "slapd/status_entries.h"

#include "slapd/berval.h"

static struct status_hooks our_hooks;
static BI_operational *next_for_monitor, *next_for_config;

/* Not through back-monitor's callbacks: with two on one entry, slapd frees one of them twice. */
static int add_to_monitor_entry(Operation *op, SlapReply *rs)
{
    if (rs->sr_entry)
        our_hooks.for_monitor(op, rs);
    return next_for_monitor(op, rs);
}

static int add_to_config_entry(Operation *op, SlapReply *rs)
{
    const CfEntryInfo *info = rs->sr_entry ? rs->sr_entry->e_private : NULL;
    if (info && info->ce_type == Cft_Overlay)
        our_hooks.for_overlay(op, rs, info->ce_bi);
    return next_for_config ? next_for_config(op, rs) : LDAP_SUCCESS;
}

void status_entries_hook(struct status_hooks hooks)
{
    BackendInfo *monitor = backend_info("monitor"), *config = backend_info("config");
    our_hooks = hooks;
    if (monitor && monitor->bi_operational) {
        next_for_monitor = monitor->bi_operational;
        monitor->bi_operational = add_to_monitor_entry;
    }
    if (config) {
        next_for_config = config->bi_operational;
        config->bi_operational = add_to_config_entry;
    }
}

bool is_monitor_entry_of(const Entry *entry, const BackendDB *be)
{
    const Attribute *contexts = attr_find(entry->e_attrs, slap_schema.si_ad_namingContexts);
    struct berval parent;
    dnParent((struct berval *)&entry->e_nname, &parent);
    return contexts && span_is(span_of_berval(&parent), "cn=databases,cn=monitor") &&
           bvmatch(&contexts->a_vals[0], &be->be_suffix[0]);
}
