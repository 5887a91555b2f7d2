#include "matching-rules/address_rules.h"

#include "catalog/syntaxes.h"
#include "ldapstr/address_match.h"
#include "ldapstr/syntax_table.h"
#include "matching-rules/registry.h"
#include "slapd/berval.h"
#include "slapd/shared_keys.h"
#include "syntaxes/binding.h"

static bool append_keys(const Syntax *slapd_syntax, const struct berval *text, struct buffer *keys)
{
    const struct syntax *syntax = binding_find(slapd_syntax);
    struct buffer scratch;
    struct value value;
    size_t start = keys->length;
    buffer_init(&scratch);
    bool is_made = syntax && syntax_open(syntax, span_of_berval(text), &scratch, &value, NULL) &&
                   address_keys(&value, keys);
    if (!is_made)
        keys->length = start;
    keys->failed |= scratch.failed;
    buffer_free(&scratch);
    return is_made;
}

int address_rule_match(int *match, slap_mask_t use, Syntax *syntax, MatchingRule *rule,
                       struct berval *stored, void *assertion)
{
    bool is_between_values = rule_compares_two_values(use);
    struct buffer held, wanted;
    buffer_init(&held);
    buffer_init(&wanted);
    bool is_defined = append_keys(syntax, stored, &held);
    is_defined &= append_keys(is_between_values ? syntax : rule->smr_syntax, assertion, &wanted);
    int result = LDAP_SUCCESS;
    if (held.failed || wanted.failed)
        result = LDAP_OTHER;
    else if (is_between_values && !held.length && !wanted.length)
        *match = span_compare(span_of_berval(stored), span_of_berval(assertion));
    else if (is_between_values)
        *match = span_compare(buffer_span(&held), buffer_span(&wanted));
    else if (is_defined)
        *match = !address_keys_include(buffer_span(&held), buffer_span(&wanted));
    else
        result = rule_answer(rule, TRUTH_UNDEFINED, match);
    buffer_free(&held);
    buffer_free(&wanted);
    return result;
}

/* slapd hashes each key as if it were a value, and looks for entries that have all it is given. */
static int hash_keys(slap_mask_t use, slap_mask_t mask, MatchingRule *rule, struct berval *prefix,
                     struct buffer *keys, BerVarray *hashes, void *context)
{
    struct span rest = buffer_span(keys);
    struct tlv key;
    size_t count;
    int result = LDAP_OTHER;
    *hashes = NULL;
    if (!keys->failed && tlv_count(rest, &count)) {
        BerVarray values = slap_sl_calloc(count + 1, sizeof *values, context);
        for (size_t i = 0; tlv_read(&rest, &key); i++)
            values[i] = berval_of_span(key.whole);
        result = count ? octetStringIndexer(use, mask, rule->smr_syntax, rule, prefix, values,
                                            hashes, context)
                       : LDAP_SUCCESS;
        slap_sl_free(values, context);
    }
    buffer_free(keys);
    return result;
}

int address_rule_indexer(slap_mask_t use, slap_mask_t mask, Syntax *syntax, MatchingRule *rule,
                         struct berval *prefix, BerVarray values, BerVarray *keys, void *context)
{
    struct buffer all;
    buffer_init(&all);
    for (; values->bv_val; values++)
        append_keys(syntax, values, &all);
    return hash_keys(use, mask, rule, prefix, &all, keys, context);
}

/* An address that two values hold must find both, so no key for it can be one value's alone. */
static bool values_share_keys(const MatchingRule *rule)
{
    return strcmp(rule->smr_syntax->ssyn_oid, LDAP_SYNTAX_OID(43)) == 0;
}

int address_rule_index_filter(slap_mask_t use, slap_mask_t mask, Syntax *syntax, MatchingRule *rule,
                              struct berval *prefix, void *assertion, BerVarray *keys,
                              void *context)
{
    struct buffer wanted;
    (void)syntax;
    buffer_init(&wanted);
    /* Without keys, slapd tests every entry. */
    if (!values_share_keys(rule) || index_keeps_shared_keys())
        append_keys(rule->smr_syntax, assertion, &wanted);
    return hash_keys(use, mask, rule, prefix, &wanted, keys, context);
}
