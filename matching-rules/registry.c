#include "matching-rules/registry.h"

#include <stddef.h>

#include "gser/scanner.h"
#include "ldapstr/syntax_table.h"
#include "matching-rules/address_rules.h"
#include "matching-rules/component_filter.h"
#include "matching-rules/whole_value.h"
#include "matching-rules/x509_rules.h"
#include "slapd/berval.h"
#include "syntaxes/binding.h"

#define COMPONENT_SYNTAX(number) "1.2.36.79672281.1.5." #number
#define X509_SYNTAX(number) "1.3.6.1.1.15." #number

struct callbacks {
    slap_mr_normalize_func *normalize;
    slap_mr_match_func *match;
    slap_mr_indexer_func *indexer;
    slap_mr_filter_func *index_filter;
};

static const struct callbacks by_filter = {component_filter_normalize, component_filter_match, NULL,
                                           NULL};
static const struct callbacks by_presence = {present_normalize, present_match, NULL, NULL};
static const struct callbacks by_key = {whole_value_normalize, whole_value_match,
                                        whole_value_indexer, whole_value_index_filter};
static const struct callbacks by_address = {NULL, address_rule_match, address_rule_indexer,
                                            address_rule_index_filter};
static const struct callbacks by_x509 = {x509_rule_normalize, x509_rule_match, NULL, NULL};

static const struct offer {
    const char *name;
    const char *syntax_oid;
    const char *syntax_description; /* if the assertion syntax is one that only this file knows */
    slap_mask_t usage;
    const struct callbacks *callbacks;
} offers[] = {
    {"componentFilterMatch", COMPONENT_SYNTAX(2), "ComponentFilter", 0, &by_filter},
    {"presentMatch", COMPONENT_SYNTAX(1), "NULL", 0, &by_presence},
    {"allComponentsMatch", COMPONENT_SYNTAX(3), "OpenAssertionType", SLAP_MR_EQUALITY, &by_key},
    {"directoryComponentsMatch", COMPONENT_SYNTAX(3), "OpenAssertionType", SLAP_MR_EQUALITY,
     &by_key},
    {"x500NameMatch", NAME_SYNTAX_OID, NULL, SLAP_MR_EQUALITY, &by_key},
    {"caseExactListMatch", LDAP_SYNTAX_OID(41), NULL, SLAP_MR_EQUALITY, &by_key},
    /* An ordering rule follows its equality rule. */
    {"uTCTimeMatch", LDAP_SYNTAX_OID(53), NULL, SLAP_MR_EQUALITY, &by_key},
    {"uTCTimeOrderingMatch", LDAP_SYNTAX_OID(53), NULL, SLAP_MR_ORDERING, &by_key},
    {"presentationAddressMatch", LDAP_SYNTAX_OID(43), NULL, SLAP_MR_EQUALITY, &by_address},
    {"protocolInformationMatch", LDAP_SYNTAX_OID(42), NULL, SLAP_MR_EQUALITY, &by_address},
    {"certificateMatch", X509_SYNTAX(2), "X.509 Certificate Assertion", SLAP_MR_EQUALITY, &by_x509},
    {"certificatePairExactMatch", X509_SYNTAX(3), "X.509 Certificate Pair Exact Assertion",
     SLAP_MR_EQUALITY, &by_x509},
    {"certificatePairMatch", X509_SYNTAX(4), "X.509 Certificate Pair Assertion", SLAP_MR_EQUALITY,
     &by_x509},
    {"certificateListMatch", X509_SYNTAX(6), "X.509 Certificate List Assertion", SLAP_MR_EQUALITY,
     &by_x509},
    {"algorithmIdentifierMatch", X509_SYNTAX(7), "X.509 Algorithm Identifier", SLAP_MR_EQUALITY,
     &by_x509},
};

static struct registered {
    MatchingRule *original;
    const struct rule *rule;
    MatchingRule copies[CONTEXT_COUNT];
} registered[COUNT_OF(offers)];

static struct registered *find_registered(const MatchingRule *rule)
{
    size_t offset = (uintptr_t)rule - (uintptr_t)registered;
    if (offset < sizeof registered)
        return &registered[offset / sizeof *registered];
    for (size_t i = 0; i < COUNT_OF(registered); i++)
        if (registered[i].original == rule)
            return &registered[i];
    return NULL;
}

const struct rule *rule_behind(const MatchingRule *rule)
{
    const struct registered *found = rule ? find_registered(rule) : NULL;
    return found ? found->rule : NULL;
}

unsigned rule_context(const MatchingRule *rule)
{
    const struct registered *found = find_registered(rule);
    return found && rule != found->original ? (unsigned)(rule - found->copies) : 0;
}

MatchingRule *rule_in_context(MatchingRule *rule, unsigned context)
{
    struct registered *found = rule ? find_registered(rule) : NULL;
    return !found ? rule : context ? &found->copies[context] : found->original;
}

bool rule_as_component_filter(const MatchingRule *rule, const struct berval *assertion,
                              struct buffer *filter)
{
    const struct rule *behind = rule_behind(rule);
    struct scanner scanner = {span_of_berval(assertion), .depth = 0};
    if (!behind || rule->smr_match != x509_rule_match || !scan_space(&scanner, SPACE_NONE) ||
        !scan_any_value(&scanner, NULL) || !scan_end(&scanner))
        return false;
    x509_rule_write_item(behind, scanner.text, filter);
    return !filter->failed;
}

struct span rule_stored_value(const MatchingRule *rule, const struct berval *value)
{
    if (rule_context(rule) & CONTEXT_ENTRY_DN)
        value = &((const Entry *)((const char *)value - offsetof(Entry, e_nname)))->e_name;
    return span_of_berval(value);
}

int rule_answer(const MatchingRule *rule, enum truth truth, int *match)
{
    *match = truth != TRUTH_TRUE;
    bool is_error = truth == TRUTH_UNDEFINED && (rule_context(rule) & CONTEXT_NEGATED);
    return is_error ? LDAP_INAPPROPRIATE_MATCHING : LDAP_SUCCESS;
}

static void admit(struct registered *entry, Syntax *slapd_syntax)
{
    const struct syntax *syntax = binding_find(slapd_syntax);
    enum rule_test test = entry->rule->test;
    bool takes_any_type =
        test == TEST_FILTER || entry->rule->key == KEY_EXACT || entry->rule->key == KEY_DIRECTORY;
    if (test == TEST_PRESENT || (syntax && (takes_any_type || entry->rule->applies(syntax->type))))
        mr_make_syntax_compat_with_mr(slapd_syntax, entry->original);
}

void rules_admit_syntaxes(void)
{
    for (struct registered *entry = registered; entry < registered + COUNT_OF(registered);
         entry++) {
        Syntax *syntax;
        if (!entry->original)
            continue;
        for (syn_start(&syntax); syntax; syn_next(&syntax))
            admit(entry, syntax);
        for (size_t i = 0; (syntax = binding_syntax_at(i)); i++)
            admit(entry, syntax);
        for (size_t context = 0; context < CONTEXT_COUNT; context++)
            entry->copies[context] = *entry->original;
    }
}

/* Each rule's normalizer checks its assertions, since only that sees the attribute's syntax. */
static int leave_to_normalizer(Syntax *syntax, struct berval *value)
{
    (void)syntax, (void)value;
    return LDAP_SUCCESS;
}

static bool register_assertion_syntax(const struct offer *offer)
{
    char definition[256];
    slap_syntax_defs_rec record = {.sd_desc = definition, .sd_validate = leave_to_normalizer};
    if (!offer->syntax_description)
        return true;
    (void)snprintf(definition, sizeof definition, "( %s DESC '%s' )", offer->syntax_oid,
                   offer->syntax_description);
    if (!syn_find(offer->syntax_oid) && register_syntax(&record) != 0)
        return false;
    Syntax *syntax = syn_find(offer->syntax_oid);
    if (!syntax->ssyn_validate)
        syntax->ssyn_validate = leave_to_normalizer;
    syntax->ssyn_flags &= ~SLAP_SYNTAX_HIDE;
    return true;
}

/* slapd has records without functions for some rules; those are filled in. */
static bool register_rule(const struct offer *offer, struct registered *entry)
{
    char definition[256];
    slap_mrule_defs_rec record = {.mrd_desc = definition, .mrd_usage = offer->usage | SLAP_MR_EXT};
    entry->rule = rule_find(span_of(offer->name));
    (void)snprintf(definition, sizeof definition, "( %s NAME '%s' SYNTAX %s )", entry->rule->oid,
                   offer->name, offer->syntax_oid);
    if (!register_assertion_syntax(offer) ||
        (!mr_find(entry->rule->oid) && register_matching_rule(&record) != 0))
        return false;
    MatchingRule *rule = mr_find(entry->rule->oid);
    if (rule->smr_match) {
        Debug(LDAP_DEBUG_ANY,
              "gser: this slapd has %s already, from comp_match or another module\n", offer->name);
        return false;
    }
    rule->smr_usage = record.mrd_usage;
    rule->smr_normalize = offer->callbacks->normalize;
    rule->smr_match = offer->callbacks->match;
    if (offer->usage & SLAP_MR_EQUALITY) {
        rule->smr_indexer = offer->callbacks->indexer;
        rule->smr_filter = offer->callbacks->index_filter;
    }
    if (offer->usage & SLAP_MR_ORDERING)
        rule->smr_associated = entry[-1].original;
    entry->original = rule;
    return true;
}

bool rules_register(void)
{
    for (size_t i = 0; i < COUNT_OF(offers); i++)
        if (!register_rule(&offers[i], &registered[i]))
            return false;
    rules_admit_syntaxes();
    return true;
}
