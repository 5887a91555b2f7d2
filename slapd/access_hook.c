/* An overlay's own access hook will not do: inside a backend slapd asks the frontend instead, and
 * wherever it calls the hook directly, it takes "continue" for "allowed". */
#include "slapd/access_hook.h"

#include "base/span.h"
#include "slapd/alias_flag.h"
#include "slapd/backend_call.h"
#include "slapd/frontend.h"
#include "slapd/probe.h"

static BI_access_allowed *frontend_access, *stack_access;
static struct access_hooks ours;

static OWN_FRAME int allow(Operation *op, Entry *entry, AttributeDescription *attribute,
                           slap_mask_t *mask)
{
    if (mask)
        ACL_LVL_ASSIGN_READ(*mask);
    return !is_probe_attribute(attribute) || probe_answer(op, entry, attribute);
}

#define ACCESS_HOOK(hook, next)                                                                    \
    static int hook(Operation *op, Entry *entry, AttributeDescription *attribute,                  \
                    struct berval *value, slap_access_t access, AccessControlState *state,         \
                    slap_mask_t *mask)                                                             \
    {                                                                                              \
        if (is_probe_attribute(attribute) || attribute->ad_type == ours.open_type)                 \
            return allow(op, entry, attribute, mask);                                              \
        if (may_be_alias(attribute) && access == ACL_SEARCH && ours.denies(op, attribute))         \
            return 0;                                                                              \
        return backend_call_access(next, op, entry, attribute, value, access, state, mask);        \
    }

ACCESS_HOOK(decide_for_frontend, frontend_access)
ACCESS_HOOK(decide_for_stack, stack_access)

void access_intercept(BackendInfo *stack, struct access_hooks hooks)
{
    if (!frontend_access) {
        ours = hooks;
        frontend_access = frontend_operations()->bi_access_allowed;
        frontend_operations()->bi_access_allowed = decide_for_frontend;
        stack_access = stack->bi_access_allowed;
    }
    stack->bi_access_allowed = decide_for_stack;
}
