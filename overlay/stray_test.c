#include "overlay/stray_test.h"

#include "overlay/alias/alias.h"
#include "overlay/alias/evaluator.h"
#include "slapd/import_hook.h"
#include "slapd/log.h"

enum {
    SECONDS_BETWEEN_WARNINGS = 60
};

const char stray_test_reason[] = "an overlay that is built into slapd cannot test an alias; load "
                                 "it as a module, or use a component filter";

static _Thread_local unsigned count;

bool stray_test_is_at_hand(const Operation *op, AttributeDescription *attribute)
{
    static _Atomic time_t last_warning;
    if (evaluator_is_running() || !(slapMode & SLAP_SERVER_MODE))
        return false;
    const struct database *database = active_database_of(op->o_bd);
    if (!database || !filter_uses_any_alias(
                         database, &(Filter){.f_choice = LDAP_FILTER_PRESENT, .f_desc = attribute}))
        return false;
    count++;
    time_t now = slap_get_time();
    if (now - atomic_load(&last_warning) >= SECONDS_BETWEEN_WARNINGS) {
        atomic_store(&last_warning, now);
        log_always("gser: %s: %s: %s", database_name(database), attribute->ad_cname.bv_val,
                   stray_test_reason);
    }
    return true;
}

unsigned stray_test_count(void)
{
    return count;
}

bool stray_test_looms(const Operation *op, const struct database *database)
{
    const slap_overinst *provider =
        op->o_sync > SLAP_CONTROL_IGNORED && filter_uses_any_alias(database, op->ors_filter)
            ? overlay_find("syncprov")
            : NULL;
    return provider && !import_hook_covers(provider);
}
