#include "overlay/alias/comparison.h"

#include "ber/integer.h"
#include "ber/oid.h"
#include "catalog/syntaxes.h"
#include "ldapstr/syntax_table.h"
#include "match/ascii.h"
#include "matching-rules/registry.h"
#include "overlay/alias/value.h"
#include "slapd/berval.h"
#include "slapd/filter.h"
#include "syntaxes/binding.h"

enum {
    LONGEST_QUICK_NUMBER = 64
};

static const struct {
    const char *syntax, *equality, *ordering;
    enum key_form form;
} quick_rules[] = {
    {LDAP_SYNTAX_OID(27), "2.5.13.14", "2.5.13.15", FORM_INTEGER},
    {LDAP_SYNTAX_OID(24), "2.5.13.27", "2.5.13.28", FORM_TIME},
    {LDAP_SYNTAX_OID(15), "2.5.13.2", "", FORM_FOLDED_TEXT},
    {LDAP_SYNTAX_OID(26), "1.3.6.1.4.1.1466.109.114.2", "", FORM_FOLDED_TEXT},
    {LDAP_SYNTAX_OID(15), "2.5.13.5", "", FORM_TEXT},
    {LDAP_SYNTAX_OID(26), "1.3.6.1.4.1.1466.109.114.1", "", FORM_TEXT},
    {LDAP_SYNTAX_OID(40), "2.5.13.17", "", FORM_OCTETS},
    {LDAP_SYNTAX_OID(38), GSER_ARC ".2.23", "", FORM_OID},
};

static bool is_order(ber_tag_t choice)
{
    return choice == LDAP_FILTER_GE || choice == LDAP_FILTER_LE;
}

static enum key_form form_of(const AttributeType *type, const Filter *term)
{
    const MatchingRule *equality = type->sat_equality;
    ber_tag_t choice = term->f_choice;
    /* The assertion was normalized by the rule of the attribute that the term names. */
    if (!equality || attribute_of_term(term)->ad_type->sat_equality != equality ||
        choice == LDAP_FILTER_EXT || (choice == LDAP_FILTER_APPROX && type->sat_approx))
        return FORM_NONE;
    for (size_t i = 0; i < COUNT_OF(quick_rules); i++) {
        enum key_form form = quick_rules[i].form;
        if (strcmp(equality->smr_oid, quick_rules[i].equality) != 0 ||
            strcmp(type->sat_syntax->ssyn_oid, quick_rules[i].syntax) != 0)
            continue;
        if (is_order(choice))
            return type->sat_ordering &&
                           strcmp(type->sat_ordering->smr_oid, quick_rules[i].ordering) == 0
                       ? form
                       : FORM_NONE;
        return choice != LDAP_FILTER_SUBSTRINGS || (type->sat_substr && form < FORM_INTEGER)
                   ? form
                   : FORM_NONE;
    }
    if (choice != LDAP_FILTER_EQUALITY && choice != LDAP_FILTER_APPROX)
        return FORM_NONE;
    if (rule_behind(equality) && rule_behind(equality)->key == KEY_NAME)
        return FORM_NAME;
    return equality->smr_match == octetStringMatch || equality->smr_match == dnMatch ? FORM_NORMAL
                                                                                     : FORM_NONE;
}

/* slapd changes nothing but the case of printable ASCII with single spaces inside. */
static bool text_key(const struct value *component, bool folds_case, struct buffer *key)
{
    struct value string = value_unwrap_choice(component);
    struct span text = string.tlv.contents;
    if (!asn1_is_string(component->type) ||
        !is_ascii_string(value_string_kind(&string), &string.tlv) || text.length == 0 ||
        text.data[text.length - 1] == ' ')
        return false;
    uint8_t *out = buffer_extend(key, text.length), last = ' ';
    for (size_t i = 0; out && i < text.length; last = text.data[i++]) {
        uint8_t c = text.data[i];
        if (c < ' ' || c > '~' || (c == ' ' && last == ' '))
            return false;
        out[i] = folds_case ? to_lower(c) : c;
    }
    return out != NULL;
}

/* Most values differ from the key in a way that no normalization could mend. */
static bool plainly_differs(const struct comparison *comparison, const struct value *component)
{
    if (comparison->form == FORM_OID)
        return component->type->kind == ASN1_OID &&
               !span_equal_short(component->tlv.contents, comparison->keys[0]);
    struct value string = value_unwrap_choice(component);
    enum preparation preparation =
        comparison->form == FORM_FOLDED_TEXT ? PREPARE_CASE_IGNORE : PREPARE_CASE_EXACT;
    return asn1_is_string(component->type) &&
           is_ascii_string(value_string_kind(&string), &string.tlv) &&
           ascii_equals_prepared(string.tlv.contents, preparation, comparison->keys[0]) ==
               TRUTH_FALSE;
}

/* False where the component must be converted after all. */
static bool quick_key(const struct comparison *comparison, const struct value *component,
                      struct buffer *scratch, struct span *key)
{
    bool is_made = false;
    switch (comparison->form) {
    case FORM_INTEGER:
        *key = integer_trim(component->tlv.contents);
        return component->type->kind == ASN1_INTEGER && key->length - 1 < LONGEST_QUICK_NUMBER;
    case FORM_OID:
        *key = component->tlv.contents;
        return component->type->kind == ASN1_OID && key->length <= LONGEST_QUICK_NUMBER &&
               oid_is_valid(*key);
    case FORM_OCTETS:
        *key = component->tlv.contents;
        return component->type->kind == ASN1_OCTET_STRING && !component->tlv.is_constructed;
    case FORM_TEXT:
    case FORM_FOLDED_TEXT:
        is_made = text_key(component, comparison->form == FORM_FOLDED_TEXT, scratch);
        break;
    case FORM_TIME:
        is_made = asn1_is_time(component->type) && value_instant(component, scratch);
        break;
    case FORM_NAME:
        is_made =
            asn1_is_name(component->type) &&
            rule_key(rule_behind(comparison->alias->ad_type->sat_equality), component, scratch);
        break;
    default:
        break;
    }
    *key = buffer_span(scratch);
    return is_made && !scratch->failed;
}

/* Reads the assertion as a value of the alias's syntax, and gives it the same kind of key. */
static bool key_of_term(struct comparison *comparison, const Filter *term, struct arena *arena,
                        struct span *key)
{
    const AttributeType *type = comparison->alias->ad_type;
    const struct syntax *syntax = binding_find(type->sat_syntax);
    struct span text = span_of_berval(&term->f_av_value), ber;
    if (comparison->form < FORM_INTEGER) {
        *key = text;
        return true;
    }
    struct buffer scratch;
    struct value value;
    buffer_init(&scratch);
    bool is_made = syntax && syntax->decode(syntax, text, &scratch, NULL) &&
                   arena_keep(arena, &scratch, &ber) && value_open(syntax->type, ber, NULL, &value);
    scratch.length = 0;
    if (is_made && comparison->form == FORM_NAME && comparison->count == 1)
        is_made = assertion_prepare(rule_behind(type->sat_equality), &value, arena,
                                    &comparison->name, NULL);
    else if (is_made)
        is_made = quick_key(comparison, &value, &scratch, key) &&
                  (scratch.length == 0 || arena_keep(arena, &scratch, key));
    buffer_free(&scratch);
    return is_made;
}

static int order_keys(const void *a, const void *b)
{
    return span_compare(*(const struct span *)a, *(const struct span *)b);
}

bool comparison_prepare(struct comparison *comparison, AttributeDescription *alias, Filter **terms,
                        size_t count, struct arena *arena)
{
    *comparison =
        (struct comparison){alias, terms, count, .form = form_of(alias->ad_type, terms[0])};
    if (comparison->form == FORM_NONE || terms[0]->f_choice == LDAP_FILTER_PRESENT ||
        terms[0]->f_choice == LDAP_FILTER_SUBSTRINGS)
        return true;
    comparison->keys = arena_allocate(arena, count * sizeof *comparison->keys);
    for (size_t i = 0; comparison->keys && i < count; i++) {
        if (!key_of_term(comparison, terms[i], arena, &comparison->keys[i])) {
            *comparison = (struct comparison){alias, terms, count, .form = FORM_NONE};
            return !arena->failed;
        }
    }
    enum key_form form = comparison->form;
    comparison->has_plain_key =
        count == 1 && (form == FORM_TEXT || form == FORM_FOLDED_TEXT || form == FORM_OID);
    if (comparison->keys && count == 1 && form == FORM_INTEGER && !is_order(terms[0]->f_choice))
        comparison->sought_integer = comparison->keys[0];
    if (comparison->keys && count > 1)
        qsort(comparison->keys, count, sizeof *comparison->keys, order_keys);
    return comparison->keys != NULL;
}

static enum truth test_key(const struct comparison *comparison, struct span key)
{
    Filter *term = comparison->terms[0];
    if (term->f_choice == LDAP_FILTER_PRESENT)
        return TRUTH_TRUE;
    if (term->f_choice == LDAP_FILTER_SUBSTRINGS) {
        struct berval normal = berval_of_span(key);
        const char *unused;
        int match;
        return value_match(&match, comparison->alias, comparison->alias->ad_type->sat_substr,
                           SLAP_MR_SUBSTR, &normal, term->f_sub, &unused) == LDAP_SUCCESS
                   ? truth_of(match == 0)
                   : TRUTH_UNDEFINED;
    }
    if (is_order(term->f_choice)) {
        int order = comparison->form == FORM_INTEGER ? integer_compare(key, comparison->keys[0])
                                                     : span_compare(key, comparison->keys[0]);
        return truth_of(term->f_choice == LDAP_FILTER_GE ? order >= 0 : order <= 0);
    }
    if (comparison->count == 1)
        return truth_of(span_equal(key, comparison->keys[0]));
    return truth_of(bsearch(&key, comparison->keys, comparison->count, sizeof key, order_keys) !=
                    NULL);
}

enum truth comparison_test_value(AttributeDescription *alias, Filter *term,
                                 const struct berval *value, const struct berval *normal)
{
    struct berval values[] = {*value, BER_BVNULL}, normals[] = {*normal, BER_BVNULL};
    Attribute attribute = {alias, values, normals, .a_numvals = 1};
    Entry holder = {.e_attrs = &attribute};
    Filter plain = *term;
    MatchingRuleAssertion without_name;
    if (term->f_choice == LDAP_FILTER_EXT) {
        without_name = *term->f_mra;
        without_name.ma_dnattrs = 0;
        plain.f_mra = &without_name;
    }
    int result = test_filter(NULL, &holder, &plain);
    return result == LDAP_COMPARE_TRUE    ? TRUTH_TRUE
           : result == LDAP_COMPARE_FALSE ? TRUTH_FALSE
                                          : TRUTH_UNDEFINED;
}

static OWN_FRAME enum truth test_converted(const struct comparison *comparison,
                                           const struct value *component)
{
    struct berval value, normal;
    enum conversion conversion = alias_value(comparison->alias, component, &value, &normal);
    if (conversion != CONVERSION_DONE)
        return conversion == CONVERSION_REFUSED ? TRUTH_FALSE : TRUTH_UNDEFINED;
    enum truth truth = TRUTH_FALSE;
    if (comparison->form != FORM_NONE && comparison->form < FORM_INTEGER) {
        truth = test_key(comparison, span_of_berval(&normal));
    } else {
        for (size_t i = 0; i < comparison->count && truth != TRUTH_TRUE; i++) {
            enum truth one =
                comparison_test_value(comparison->alias, comparison->terms[i], &value, &normal);
            truth = one == TRUTH_FALSE ? truth : one;
        }
    }
    ber_memfree(value.bv_val);
    ber_memfree(normal.bv_val);
    return truth;
}

enum truth comparison_test(const struct comparison *comparison, const struct value *component)
{
    enum truth truth = TRUTH_UNDEFINED;
    if (comparison->has_plain_key && plainly_differs(comparison, component))
        return TRUTH_FALSE;
    if (comparison->name.rule) {
        if (asn1_is_name(component->type))
            truth = assertion_test(&comparison->name, component);
    } else {
        struct buffer scratch;
        struct span key;
        buffer_init(&scratch);
        if (quick_key(comparison, component, &scratch, &key))
            truth = test_key(comparison, key);
        buffer_free(&scratch);
    }
    return truth == TRUTH_UNDEFINED ? test_converted(comparison, component) : truth;
}
