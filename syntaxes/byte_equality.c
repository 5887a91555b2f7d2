#include "syntaxes/byte_equality.h"

#include "ldapstr/syntax_table.h"
#include "slapd/berval.h"
#include "slapd/exact_rules.h"
#include "syntaxes/armor.h"
#include "syntaxes/refusal.h"

#define SYNTAX_OID GSER_ARC ".1.9"
#define RULE_OID GSER_ARC ".2.9"

static MatchingRule *rule;

static int validate_assertion(Syntax *syntax, struct berval *assertion)
{
    struct error error;
    (void)syntax;
    if (exact_rules_take_value(assertion))
        return LDAP_SUCCESS;
    if (!armor_explain(span_of_berval(assertion), &error))
        error_set(&error, 0,
                  "this attribute type has no equality rule; assert a whole value in DER, or name "
                  "a rule such as certificateListExactMatch");
    return refusal_note(REFUSED_FILTER, NULL, assertion, &error);
}

void byte_equality_supply(void)
{
    AttributeType *type;
    if (!rule)
        return;
    for (at_start(&type); type; at_next(&type))
        if (!type->sat_equality && exact_rules_take_syntax(type->sat_syntax))
            type->sat_equality = rule;
}

const MatchingRule *stated_equality(const AttributeType *type)
{
    return type->sat_equality == rule ? NULL : type->sat_equality;
}

bool byte_equality_start(void)
{
    slap_syntax_defs_rec syntax = {.sd_desc = "( " SYNTAX_OID " DESC 'Whole Signed Value' )",
                                   .sd_flags = SLAP_SYNTAX_HIDE,
                                   .sd_validate = validate_assertion};
    slap_mrule_defs_rec record = {
        .mrd_desc = "( " RULE_OID " NAME 'wholeSignedValueMatch' SYNTAX " SYNTAX_OID " )",
        .mrd_usage = SLAP_MR_EQUALITY | SLAP_MR_EXT | SLAP_MR_HIDE,
        .mrd_match = octetStringMatch,
        .mrd_indexer = octetStringIndexer,
        .mrd_filter = octetStringFilter};
    if (register_syntax(&syntax) != 0 || register_matching_rule(&record) != 0)
        return false;
    rule = mr_find(RULE_OID);
    byte_equality_supply();
    return true;
}
