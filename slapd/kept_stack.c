#include "slapd/kept_stack.h"

/* So that a leak checker can tell them from a mistake. */
static struct kept {
    slap_overinfo *stack;
    struct kept *next;
} * kept_stacks;

void keep_empty_stack(slap_overinst *deleted)
{
    if (deleted->on_info->oi_list)
        return;
    struct kept *kept = ch_malloc(sizeof *kept);
    *kept = (struct kept){deleted->on_info, kept_stacks};
    kept_stacks = kept;
    deleted->on_info = ch_malloc(sizeof *deleted->on_info);
    *deleted->on_info = *kept->stack;
}
