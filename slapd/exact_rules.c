#include "slapd/exact_rules.h"

#include "ber/tlv.h"
#include "slapd/berval.h"
#include "slapd/exact_assertion.h"
#include "slapd/exact_value.h"

static struct exact_rule {
    const char *name, *value_name;
    MatchingRule *rule;
    Syntax *value_syntax;
    slap_syntax_validate_func *slapd_validate;
} exact_rules[EXACT_KIND_COUNT] = {
    [EXACT_CERTIFICATE] = {.name = "certificateExactMatch", .value_name = "a certificate"},
    [EXACT_LIST] = {.name = "certificateListExactMatch", .value_name = "a CRL"},
    [EXACT_ATTRIBUTE_CERTIFICATE] = {.name = "attributeCertificateExactMatch",
                                     .value_name = "an attribute certificate"},
};

static refusal_handler *refuse;
static _Thread_local const struct berval *vouched;

static enum exact_kind kind_of(const MatchingRule *rule)
{
    return rule->smr_syntax == exact_rules[EXACT_CERTIFICATE].rule->smr_syntax ? EXACT_CERTIFICATE
           : rule->smr_syntax == exact_rules[EXACT_LIST].rule->smr_syntax
               ? EXACT_LIST
               : EXACT_ATTRIBUTE_CERTIFICATE;
}

static bool slapd_takes(enum exact_kind kind, struct span value)
{
    struct berval bytes = berval_of_span(value);
    return exact_rules[kind].slapd_validate(exact_rules[kind].value_syntax, &bytes) == LDAP_SUCCESS;
}

/* slapd allows bytes after a CRL, but then normalizes the issuer for its log. It gets that far only
 * if the signature ends where the outer SEQUENCE does, and something follows. */
static bool slapd_takes_list(struct span value)
{
    BerElementBuffer reader;
    struct berval bytes = berval_of_span(value), contents;
    ber_init2((BerElement *)&reader, &bytes, LBER_USE_DER);
    if (ber_peek_element((BerElement *)&reader, &contents) != LBER_SEQUENCE)
        return false;
    size_t start = span_offset_of(value, (const uint8_t *)contents.bv_val);
    if (slapd_takes(EXACT_LIST, span_slice(value, 0, start + contents.bv_len)))
        return true;
    /* It also allows an outer length that is too short. One of 0 never meets the signature's end.
     */
    struct buffer copy;
    buffer_init(&copy);
    buffer_append(&copy, span_at("\x30", 2));
    buffer_append(&copy, span_from(value, start));
    buffer_byte(&copy, '\0');
    bool is_taken = !copy.failed && slapd_takes(EXACT_LIST, span_at(copy.data, copy.length - 1));
    buffer_free(&copy);
    return is_taken;
}

static bool is_valid(enum exact_kind kind, struct span value)
{
    return kind == EXACT_LIST ? slapd_takes_list(value) : slapd_takes(kind, value);
}

static int validate_value(enum exact_kind kind, Syntax *syntax, struct berval *in)
{
    struct span value = span_of_berval(in), rest = value;
    struct tlv first;
    struct error error;
    if (is_valid(kind, value))
        return LDAP_SUCCESS;
    if (tlv_read(&rest, &first) && rest.length && is_valid(kind, first.whole))
        error_set(&error, first.whole.length, "%zu bytes follow the end of %s; store each alone",
                  rest.length, exact_rules[kind].value_name);
    else
        error_set(&error, 0, "expected %s in DER", exact_rules[kind].value_name);
    return refuse(false, syntax, in, &error);
}

static bool write_form(enum exact_kind kind, bool is_text, struct span input, struct buffer *form,
                       struct error *error)
{
    struct exact_parts parts;
    exact_parts_init(&parts);
    bool is_written = (is_text ? exact_assertion_read(kind, input, &parts, error)
                               : exact_value_read(kind, input, &parts, error)) &&
                      (exact_form_write(kind, &parts, form) || fail_memory(error));
    exact_parts_free(&parts);
    return is_written;
}

/* No text passes for a value: where one has its first INTEGER, the other has a number or a type. */
static bool is_whole_value(enum exact_kind kind, struct span assertion)
{
    return span_byte(assertion, 0) == LBER_SEQUENCE && is_valid(kind, assertion);
}

/* A whole value stays as it is, so that a filter can be written out and read again. */
static int normalize(slap_mask_t use, Syntax *syntax, MatchingRule *rule, struct berval *in,
                     struct berval *out, void *context)
{
    bool is_assertion = SLAP_MR_IS_VALUE_OF_ASSERTION_SYNTAX(use);
    bool is_in_name = use == SLAP_MR_VALUE_OF_ASSERTION_SYNTAX;
    enum exact_kind kind = kind_of(rule);
    struct span input = span_of_berval(in);
    if (is_assertion && !is_in_name && is_whole_value(kind, input))
        return berval_copy(input, out, context);
    struct buffer form;
    struct error error;
    buffer_init(&form);
    int result = write_form(kind, is_assertion, input, &form, &error)
                     ? berval_copy(buffer_span(&form), out, context)
                     : refuse(is_assertion, syntax, in, &error);
    buffer_free(&form);
    return result;
}

static int validate_assertion(enum exact_kind kind, Syntax *syntax, struct berval *in)
{
    struct buffer form;
    struct error error;
    buffer_init(&form);
    bool is_read = is_whole_value(kind, span_of_berval(in)) ||
                   write_form(kind, true, span_of_berval(in), &form, &error);
    buffer_free(&form);
    return is_read ? LDAP_SUCCESS : refuse(true, syntax, in, &error);
}

/* A normal form begins with a brace. */
static bool is_der(const struct berval *normalized)
{
    return span_byte(span_of_berval(normalized), 0) == LBER_SEQUENCE;
}

bool exact_rule_has_whole_value(const MatchingRule *rule, const struct berval *assertion)
{
    return rule && rule->smr_normalize == normalize && is_der(assertion);
}

bool exact_rules_take_syntax(const Syntax *syntax)
{
    for (size_t i = 0; i < EXACT_KIND_COUNT; i++)
        if (syntax->ssyn_validate == exact_rules[i].value_syntax->ssyn_validate)
            return true;
    return false;
}

bool exact_rules_take_value(const struct berval *value)
{
    for (enum exact_kind kind = 0; kind < EXACT_KIND_COUNT; kind++)
        if (is_whole_value(kind, span_of_berval(value)))
            return true;
    return false;
}

bool exact_rule_normal_form(const MatchingRule *rule, const struct berval *assertion,
                            struct buffer *form)
{
    return write_form(kind_of(rule), false, span_of_berval(assertion), form, NULL);
}

void exact_rules_vouch_for(const struct berval *assertion)
{
    vouched = assertion;
}

/* The access check passes a filter's assertion as the stored value, so either may be whole. */
static int match_whole_value(int *match, const MatchingRule *rule, struct berval *stored,
                             struct berval *asserted)
{
    struct buffer form;
    buffer_init(&form);
    *match = 1;
    if (exact_rule_normal_form(rule, is_der(stored) ? stored : asserted, &form)) {
        struct berval normal = berval_of_span(buffer_span(&form));
        octetStringMatch(match, 0, NULL, NULL, is_der(stored) ? &normal : stored,
                         is_der(stored) ? asserted : &normal);
    }
    buffer_free(&form);
    if (*match != 0 || is_der(stored) || asserted == vouched)
        return LDAP_SUCCESS;
    /* It may be a forgery with the same serial number and issuer. */
    *match = 1;
    return LDAP_INAPPROPRIATE_MATCHING;
}

static int match(int *match, slap_mask_t use, Syntax *syntax, MatchingRule *rule,
                 struct berval *stored, void *assertion)
{
    return is_der(stored) == is_der(assertion)
               ? octetStringMatch(match, use, syntax, rule, stored, assertion)
               : match_whole_value(match, rule, stored, assertion);
}

static int index_filter(slap_mask_t use, slap_mask_t mask, Syntax *syntax, MatchingRule *rule,
                        struct berval *prefix, void *assertion, BerVarray *keys, void *context)
{
    struct buffer form;
    buffer_init(&form);
    bool is_whole = is_der(assertion) && exact_rule_normal_form(rule, assertion, &form);
    struct berval normal = berval_of_span(buffer_span(&form));
    int result = octetStringFilter(use, mask, syntax, rule, prefix, is_whole ? &normal : assertion,
                                   keys, context);
    buffer_free(&form);
    return result;
}

/* X-SUBST copies a syntax's functions to another, so they cannot tell the kind by the syntax. */
#define VALIDATORS(name, kind)                                                                     \
    static int validate_##name(Syntax *syntax, struct berval *in)                                  \
    {                                                                                              \
        return validate_value(kind, syntax, in);                                                   \
    }                                                                                              \
    static int validate_##name##_assertion(Syntax *syntax, struct berval *in)                      \
    {                                                                                              \
        return validate_assertion(kind, syntax, in);                                               \
    }

VALIDATORS(certificate, EXACT_CERTIFICATE)
VALIDATORS(list, EXACT_LIST)
VALIDATORS(attribute_certificate, EXACT_ATTRIBUTE_CERTIFICATE)

static const struct replacement {
    slap_syntax_validate_func *validate_value, *validate_assertion;
} replacements[EXACT_KIND_COUNT] = {
    {validate_certificate, validate_certificate_assertion},
    {validate_list, validate_list_assertion},
    {validate_attribute_certificate, validate_attribute_certificate_assertion},
};

static void replace(struct exact_rule *exact, const struct replacement *ours)
{
    slap_syntax_validate_func *slapd_validate_assertion = exact->rule->smr_syntax->ssyn_validate;
    Syntax *syntax;
    exact->value_syntax = exact->rule->smr_compat_syntaxes[0];
    exact->slapd_validate = exact->value_syntax->ssyn_validate;
    for (syn_start(&syntax); syntax; syn_next(&syntax)) {
        if (syntax->ssyn_validate == exact->slapd_validate) {
            syntax->ssyn_validate = ours->validate_value;
            /* For the terms that whole_assertion.c makes. */
            mr_make_syntax_compat_with_mr(syntax, mr_find("octetStringMatch"));
        } else if (syntax->ssyn_validate == slapd_validate_assertion) {
            syntax->ssyn_validate = ours->validate_assertion;
            syntax->ssyn_pretty = NULL;
        }
    }
    exact->rule->smr_normalize = normalize;
    exact->rule->smr_match = match;
    exact->rule->smr_filter = index_filter;
}

bool exact_rules_start(refusal_handler *on_refusal)
{
    refuse = on_refusal;
    for (size_t i = 0; i < EXACT_KIND_COUNT; i++) {
        MatchingRule *rule = exact_rules[i].rule = mr_find(exact_rules[i].name);
        if (!rule || rule->smr_match != octetStringMatch || !rule->smr_syntax->ssyn_validate ||
            !rule->smr_compat_syntaxes || !rule->smr_compat_syntaxes[0]->ssyn_validate) {
            Debug(LDAP_DEBUG_ANY, "gser: this slapd's %s is not one that the module knows\n",
                  exact_rules[i].name);
            return false;
        }
    }
    for (size_t i = 0; i < EXACT_KIND_COUNT; i++)
        replace(&exact_rules[i], &replacements[i]);
    return true;
}
