#include "slapd/frontend.h"

static BackendInfo frontend; /* as it was before */
static struct frontend_hooks ours;

static int hook_search(Operation *op, SlapReply *rs)
{
    ours.before_operation(op);
    return ours.around_search(frontend.bi_op_search, op, rs);
}

#define OPERATION_HOOK(operation)                                                                  \
    static int hook_##operation(Operation *op, SlapReply *rs)                                      \
    {                                                                                              \
        ours.before_operation(op);                                                                 \
        return frontend.bi_op_##operation(op, rs);                                                 \
    }

OPERATION_HOOK(add)
OPERATION_HOOK(compare)
OPERATION_HOOK(delete)
OPERATION_HOOK(modify)
OPERATION_HOOK(modrdn)

static int hook_open(BackendDB *be, ConfigReply *reply)
{
    ours.at_start();
    return frontend.bi_db_open ? frontend.bi_db_open(be, reply) : 0;
}

static BackendInfo *beneath_overlays(BackendDB *be)
{
    return overlay_is_over(be) ? ((slap_overinfo *)be->bd_info->bi_private)->oi_orig : be->bd_info;
}

BackendInfo *frontend_operations(void)
{
    return beneath_overlays(frontendDB);
}

bool backend_is(BackendDB *be, const char *type)
{
    return be && strcmp(beneath_overlays(be)->bi_type, type) == 0;
}

void frontend_intercept(struct frontend_hooks hooks)
{
    BackendInfo *info = frontend_operations();
    frontend = *info;
    ours = hooks;
    info->bi_op_search = hook_search;
    info->bi_op_add = hook_add;
    info->bi_op_compare = hook_compare;
    info->bi_op_delete = hook_delete;
    info->bi_op_modify = hook_modify;
    info->bi_op_modrdn = hook_modrdn;
    info->bi_db_open = hook_open;
}
