#include "slapd/matched_values.h"

static int run_picker(int *match, slap_mask_t use, Syntax *syntax, MatchingRule *rule,
                      struct berval *value, void *asserted)
{
    const struct value_picker *picker = (void *)((struct berval *)asserted)->bv_val;
    (void)use, (void)syntax, (void)rule;
    *match = picker->picks && !picker->picks(picker, value);
    return LDAP_SUCCESS;
}

/* No client can name it, since it is not in the schema. */
static MatchingRule picking_rule = {.smr_match = run_picker};

static ValuesReturnFilter *first_item(const Operation *op)
{
    return op->o_controls ? op->o_vrFilter : NULL;
}

char *matched_values_of(Operation *op, const Attribute *attribute)
{
    if (!first_item(op))
        return NULL;
    Attribute alone = *attribute;
    char *rows[] = {ch_calloc(attribute->a_numvals + 1, 1)}, **table = rows;
    alone.a_next = NULL;
    filter_matched_values(op, &alone, &table);
    return rows[0];
}

bool matched_values_is_ours(const ValuesReturnFilter *item)
{
    return item->vrf_choice == LDAP_FILTER_EXT && item->vrf_mr_rule == &picking_rule;
}

static bool is_picker(const ValuesReturnFilter *item, const struct value_picker *picker)
{
    const struct value_picker *other =
        matched_values_is_ours(item) ? (void *)item->vrf_mr_value.bv_val : NULL;
    return other && other->attribute == picker->attribute && other->item == picker->item &&
           other->be == picker->be;
}

/* At the end of the list, since this may be a copy of the operation that owns it. */
void matched_values_add(Operation *op, struct value_picker picker)
{
    ValuesReturnFilter *last = first_item(op);
    while (last && !is_picker(last, &picker) && last->vrf_next)
        last = last->vrf_next;
    if (!last || is_picker(last, &picker))
        return;
    MatchingRuleAssertion *assertion = op->o_tmpcalloc(1, sizeof *assertion, op->o_tmpmemctx);
    assertion->ma_rule = &picking_rule;
    assertion->ma_desc = picker.attribute;
    assertion->ma_value =
        (struct berval){sizeof picker, memcpy(ch_malloc(sizeof picker), &picker, sizeof picker)};
    last->vrf_next = op->o_tmpalloc(sizeof *last, op->o_tmpmemctx);
    *last->vrf_next = (ValuesReturnFilter){.vrf_choice = LDAP_FILTER_EXT, .vrf_mra = assertion};
}
