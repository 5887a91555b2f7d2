#include "overlay/index/key_attribute.h"

#include "ldapstr/syntax_table.h"
#include "overlay/index/key.h"

AttributeDescription *key_attribute;

/* A callback's value is known by this address, which no bytes from outside can imitate. */
static char callback_mark[] = "";

void key_callback_init(struct key_callback *callback, void (*run)(struct key_callback *callback))
{
    _Static_assert(offsetof(struct key_callback, end_of_values) ==
                       offsetof(struct key_callback, term.aa_value) + sizeof(struct berval),
                   "the value and the end must form an array");
    *callback = (struct key_callback){{key_attribute, {0, callback_mark}}, BER_BVNULL, run};
}

static int admit_nothing(Syntax *syntax, struct berval *value)
{
    (void)syntax, (void)value;
    return LDAP_INVALID_SYNTAX;
}

/* slapadd calls no validator, but it does normalize. */
static int normalize_nothing(slap_mask_t use, Syntax *syntax, MatchingRule *rule, struct berval *in,
                             struct berval *out, void *context)
{
    (void)use, (void)rule, (void)out, (void)context;
    return admit_nothing(syntax, in);
}

static int keys_for_term(slap_mask_t use, slap_mask_t mask, Syntax *syntax, MatchingRule *rule,
                         struct berval *prefix, void *assertion, BerVarray *keys, void *context)
{
    struct berval *value = assertion;
    (void)use, (void)mask, (void)syntax, (void)rule, (void)prefix;
    *keys = NULL;
    if (value->bv_len == KEY_BYTES) {
        *keys = slap_sl_calloc(2, sizeof **keys, context);
        ber_dupbv_x(*keys, value, context);
    } else if (value->bv_val == callback_mark) {
        struct key_callback *callback = CONTAINER_OF(value, struct key_callback, term.aa_value);
        callback->run(callback);
    }
    return LDAP_SUCCESS;
}

static int keys_for_values(slap_mask_t use, slap_mask_t mask, Syntax *syntax, MatchingRule *rule,
                           struct berval *prefix, BerVarray values, BerVarray *keys, void *context)
{
    return keys_for_term(use, mask, syntax, rule, prefix, values, keys, context);
}

bool key_attribute_register(void)
{
    slap_syntax_defs_rec syntax = {"( " GSER_ARC ".1.2 DESC 'GSER Index Key' )", SLAP_SYNTAX_HIDE,
                                   .sd_validate = admit_nothing};
    slap_mrule_defs_rec rule = {"( " GSER_ARC ".2.2 NAME 'gserKeyMatch' SYNTAX " GSER_ARC ".1.2 )",
                                SLAP_MR_EQUALITY | SLAP_MR_HIDE,
                                .mrd_normalize = normalize_nothing,
                                .mrd_match = octetStringMatch,
                                .mrd_indexer = keys_for_values,
                                .mrd_filter = keys_for_term};
    if (register_syntax(&syntax) != 0 || register_matching_rule(&rule) != 0 ||
        register_at("( " GSER_ARC
                    ".3.1 NAME 'gserKey' DESC 'Names the index that holds component keys' "
                    "EQUALITY gserKeyMatch SYNTAX " GSER_ARC
                    ".1.2 NO-USER-MODIFICATION USAGE dSAOperation )",
                    &key_attribute, 0) != 0)
        return false;
    key_attribute->ad_type->sat_flags |= SLAP_AT_HIDE;
    return true;
}
