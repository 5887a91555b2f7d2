#include "matching-rules/whole_value.h"

#include "match/stored.h"
#include "matching-rules/registry.h"
#include "slapd/berval.h"
#include "syntaxes/binding.h"
#include "syntaxes/refusal.h"

/* The syntax that assertions are written in: the rule's own, or else the attribute's. */
static const struct syntax *assertion_syntax(const MatchingRule *rule,
                                             const Syntax *attribute_syntax)
{
    const struct syntax *own = binding_find(rule->smr_syntax);
    return own ? own : binding_find(attribute_syntax);
}

static bool normalize(const struct syntax *syntax, const struct rule *rule, bool is_assertion,
                      struct span value, struct buffer *normal, struct error *error)
{
    if (stored_has_normal_form(syntax, rule))
        return stored_normal_form(syntax, rule, value, normal, error);
    /* What slapd's own validator lets in stays writable, even if it has no key. */
    if (is_assertion && !stored_key(syntax, rule, value, normal, error))
        return false;
    normal->length = 0;
    buffer_append(normal, value);
    return !normal->failed || fail_memory(error);
}

int whole_value_normalize(slap_mask_t use, Syntax *slapd_syntax, MatchingRule *rule,
                          struct berval *in, struct berval *out, void *context)
{
    bool is_assertion = !SLAP_MR_IS_VALUE_OF_ATTRIBUTE_SYNTAX(use);
    const struct syntax *syntax =
        is_assertion ? assertion_syntax(rule, slapd_syntax) : binding_find(slapd_syntax);
    /* In an extensible match slapd does not always say what syntax a value has. Matching does. */
    if (!syntax && (!slapd_syntax || slapd_syntax == rule->smr_syntax))
        return berval_copy(span_of_berval(in), out, context);
    struct buffer normal;
    struct error error;
    buffer_init(&normal);
    if (!syntax)
        error_set(&error, 0, "this syntax was deleted");
    int result =
        syntax && normalize(syntax, rule_behind(rule), is_assertion, span_of_berval(in), &normal,
                            &error)
            ? berval_copy(buffer_span(&normal), out, context)
            : refusal_note(is_assertion ? REFUSED_FILTER : REFUSED_VALUE, slapd_syntax, in, &error);
    buffer_free(&normal);
    return result;
}

/* A value without a key equals only the same bytes, and sorts after all that have one. */
static bool comparable(const struct syntax *syntax, const struct rule *rule, struct span value,
                       struct buffer *form)
{
    bool has_key = syntax && stored_key(syntax, rule, value, form, NULL);
    if (!has_key) {
        form->length = 0;
        buffer_append(form, value);
    }
    uint8_t *mark = buffer_insert(form, 0, 1);
    if (mark)
        *mark = !has_key;
    return has_key;
}

static bool is_kept_normalized(const struct syntax *syntax, const MatchingRule *rule)
{
    return syntax && stored_has_normal_form(syntax, rule_behind(rule));
}

int whole_value_match(int *match, slap_mask_t use, Syntax *slapd_syntax, MatchingRule *rule,
                      struct berval *stored, void *assertion)
{
    const struct syntax *syntax = binding_find(slapd_syntax);
    /* mdb asks with no flag which stored values a modify has left, and drops the others' keys. */
    if (!use && !(rule->smr_usage & SLAP_MR_ORDERING) &&
        bvmatch(stored, (struct berval *)assertion)) {
        *match = 0;
        return LDAP_SUCCESS;
    }
    /* The matched-values control sets no flag at all for an extensible match. Nor does sorting,
     * so there an ordering rule has a context. */
    bool is_extensible = (use & SLAP_MR_EXT) ||
                         (!use && (!(rule->smr_usage & SLAP_MR_ORDERING) || rule_context(rule)));
    if (!is_extensible && is_kept_normalized(syntax, rule)) {
        *match = span_compare(span_of_berval(stored), span_of_berval(assertion));
        return LDAP_SUCCESS;
    }
    const struct rule *behind = rule_behind(rule);
    struct buffer left, right;
    buffer_init(&left);
    buffer_init(&right);
    bool is_defined = comparable(syntax, behind, rule_stored_value(rule, stored), &left);
    is_defined &=
        comparable(rule_compares_two_values(use) ? syntax : assertion_syntax(rule, slapd_syntax),
                   behind, span_of_berval(assertion), &right);
    int result = left.failed || right.failed ? LDAP_OTHER : LDAP_SUCCESS;
    int order = *match =
        result == LDAP_SUCCESS ? span_compare(buffer_span(&left), buffer_span(&right)) : 1;
    if (result == LDAP_SUCCESS && is_extensible)
        result =
            rule_answer(rule,
                        is_defined ? truth_of(behind->test == TEST_LESS ? order < 0 : order == 0)
                                   : TRUTH_UNDEFINED,
                        match);
    else if (result == LDAP_SUCCESS && use == SLAP_MR_ORDERING && !is_defined)
        result = LDAP_INAPPROPRIATE_MATCHING;
    buffer_free(&left);
    buffer_free(&right);
    return result;
}

/* The bytes that an equality index hashes for a value that is not stored in a normal form. */
static int index_form(const struct syntax *syntax, MatchingRule *rule, const struct berval *value,
                      struct berval *copy, void *context)
{
    struct buffer form;
    buffer_init(&form);
    comparable(syntax, rule_behind(rule), span_of_berval(value), &form);
    int result = form.failed ? LDAP_OTHER : berval_copy(buffer_span(&form), copy, context);
    buffer_free(&form);
    return result;
}

int whole_value_indexer(slap_mask_t use, slap_mask_t mask, Syntax *syntax, MatchingRule *rule,
                        struct berval *prefix, BerVarray values, BerVarray *keys, void *context)
{
    if (is_kept_normalized(binding_find(syntax), rule))
        return octetStringIndexer(use, mask, syntax, rule, prefix, values, keys, context);
    size_t count = 0;
    while (values[count].bv_val)
        count++;
    BerVarray forms = slap_sl_calloc(count + 1, sizeof *forms, context);
    int result = LDAP_SUCCESS;
    for (size_t i = 0; i < count && result == LDAP_SUCCESS; i++)
        result = index_form(binding_find(syntax), rule, &values[i], &forms[i], context);
    if (result == LDAP_SUCCESS)
        result = octetStringIndexer(use, mask, syntax, rule, prefix, forms, keys, context);
    ber_bvarray_free_x(forms, context);
    return result;
}

int whole_value_index_filter(slap_mask_t use, slap_mask_t mask, Syntax *syntax, MatchingRule *rule,
                             struct berval *prefix, void *assertion, BerVarray *keys, void *context)
{
    if (is_kept_normalized(binding_find(syntax), rule))
        return octetStringFilter(use, mask, syntax, rule, prefix, assertion, keys, context);
    struct berval form = BER_BVNULL;
    int result = index_form(assertion_syntax(rule, syntax), rule, assertion, &form, context);
    if (result == LDAP_SUCCESS)
        result = octetStringFilter(use, mask, syntax, rule, prefix, &form, keys, context);
    ber_memfree_x(form.bv_val, context);
    return result;
}
