#include "matching-rules/x509_rules.h"

#include "catalog/catalog.h"
#include "matching-rules/component_filter.h"
#include "matching-rules/registry.h"
#include "slapd/berval.h"
#include "syntaxes/refusal.h"
#include "x509/rules.h"

enum {
    BER_SEQUENCE_OCTET = 0x30
};

void x509_rule_write_item(const struct rule *rule, struct span assertion, struct buffer *filter)
{
    buffer_text(filter, "item:{ rule ");
    buffer_text(filter, rule->name);
    buffer_text(filter, ", value ");
    buffer_append(filter, assertion);
    buffer_text(filter, " }");
}

int x509_rule_normalize(slap_mask_t use, Syntax *syntax, MatchingRule *rule, struct berval *in,
                        struct berval *out, void *context)
{
    struct error error;
    bool is_stored = SLAP_MR_IS_VALUE_OF_ATTRIBUTE_SYNTAX(use);
    /* Only a filter has a rule with a context, and only there may slapd get the same bytes back. */
    if (is_stored && rule_context(rule)) {
        *out = *in;
        return LDAP_SUCCESS;
    }
    /* Inside a DN, where slapd alone has stored anything. */
    bool is_in_name = use == SLAP_MR_VALUE_OF_ASSERTION_SYNTAX;
    if (!is_stored && !is_in_name &&
        !x509_check_assertion(catalog_type(rule_behind(rule)->assertion_type), span_of_berval(in),
                              &error))
        return refusal_note(REFUSED_FILTER, syntax, in, &error);
    return berval_copy(span_of_berval(in), out, context);
}

int x509_rule_match(int *match, slap_mask_t use, Syntax *syntax, MatchingRule *rule,
                    struct berval *stored, void *assertion)
{
    struct span asserted = span_of_berval(assertion);
    /* As an attribute's equality rule, it is also asked whether two values are the same. */
    if (rule_compares_two_values(use) || span_byte(asserted, 0) == BER_SEQUENCE_OCTET) {
        *match = span_compare(span_of_berval(stored), asserted);
        return LDAP_SUCCESS;
    }
    struct buffer filter;
    buffer_init(&filter);
    x509_rule_write_item(rule_behind(rule), asserted, &filter);
    struct berval text = berval_of_span(buffer_span(&filter));
    int result = filter.failed ? LDAP_OTHER
                               : component_filter_match(match, use, syntax, rule, stored, &text);
    buffer_free(&filter);
    return result;
}
