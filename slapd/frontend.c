#include "slapd/frontend.h"

#include "slapd/name_context.h"
#include "slapd/whole_assertion.h"

static BackendInfo frontend; /* as it was before */
static struct frontend_hooks ours;

static void prepare(Operation *op)
{
    ours.before_operation(op);
    whole_assertions_rewrite(op);
}

static int hook_search(Operation *op, SlapReply *rs)
{
    prepare(op);
    return ours.around_search(frontend.bi_op_search, op, rs);
}

static int hook_compare(Operation *op, SlapReply *rs)
{
    prepare(op);
    return whole_assertion_compare(frontend.bi_op_compare, op, rs);
}

static int hook_add(Operation *op, SlapReply *rs)
{
    prepare(op);
    return refuses_new_rdn(op, rs) || ours.refuses_values(op, rs) ? rs->sr_err
                                                                  : frontend.bi_op_add(op, rs);
}

static int hook_modify(Operation *op, SlapReply *rs)
{
    prepare(op);
    return ours.refuses_values(op, rs) ? rs->sr_err : frontend.bi_op_modify(op, rs);
}

static int hook_modrdn(Operation *op, SlapReply *rs)
{
    prepare(op);
    return refuses_new_rdn(op, rs) ? rs->sr_err : frontend.bi_op_modrdn(op, rs);
}

static int hook_delete(Operation *op, SlapReply *rs)
{
    prepare(op);
    return frontend.bi_op_delete(op, rs);
}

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
