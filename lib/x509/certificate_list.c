/* The rules for CRLs. */
#include "dn/dn.h"
#include "x509/names.h"
#include "x509/rules.h"

static enum truth time_is_later(const struct value *stored, const struct value *asserted)
{
    return truth_opposite(x509_time_at_most(stored, asserted));
}

static enum truth covers_a_reason(const struct value *point, const struct value *reasons)
{
    return x509_compare_field(point, "onlySomeReasons", TRUTH_TRUE, x509_has_any_bit, reasons);
}

/* Is a general name the issuer's name with one RDN more? */
static enum truth is_relative_name(const struct value *choice, const struct value *issuer,
                                   const struct value *rdn)
{
    struct general_name name;
    struct span rdns, pairs;
    if (!general_name_open(choice, &name))
        return TRUTH_UNDEFINED;
    if (name.form != NAME_DIRECTORY)
        return TRUTH_FALSE;
    enum truth truth =
        x509_rdns(&name.value, &rdns) ? x509_take_base(&rdns, issuer) : TRUTH_UNDEFINED;
    if (truth != TRUTH_TRUE)
        return truth;
    return dn_next_rdn(&rdns, &pairs) && dn_skip_empty_rdns(rdns).length == 0
               ? x509_same_rdn(pairs, rdn->tlv.contents)
               : TRUTH_FALSE;
}

static enum truth has_relative_name(const struct value *names, const struct value *issuer,
                                    const struct value *rdn)
{
    enum truth truth = TRUTH_FALSE;
    struct value name;
    for (struct span rest = names->tlv.contents; rest.length && truth != TRUTH_TRUE;)
        if (value_next_member(names, &rest, &name))
            truth = truth_either(truth, is_relative_name(&name, issuer, rdn));
        else
            return TRUTH_UNDEFINED;
    return truth;
}

/* The two must agree in at least one name. */
static enum truth is_distribution_point(const struct value *point, const struct value *assertion)
{
    struct value choice, issuer, asserted = value_unwrap_choice(assertion);
    enum found found = value_field_named(point, "distributionPoint", &choice);
    if (found == ABSENT)
        return TRUTH_FALSE;
    if (found == MALFORMED || value_field_named(point->parent, "issuer", &issuer) != FOUND)
        return TRUTH_UNDEFINED;
    struct value stored = value_unwrap_choice(&choice);
    bool is_stored_full = stored.type->kind == ASN1_SEQUENCE_OF;
    bool is_asserted_full = asserted.type->kind == ASN1_SEQUENCE_OF;
    if (stored.type->kind == ASN1_CHOICE)
        return TRUTH_UNDEFINED;
    if (is_stored_full != is_asserted_full)
        return is_stored_full ? has_relative_name(&stored, &issuer, &asserted)
                              : has_relative_name(&asserted, &issuer, &stored);
    return is_stored_full ? x509_share_general_name(&stored, &asserted)
                          : x509_same_rdn(stored.tlv.contents, asserted.tlv.contents);
}

static const struct criterion criteria[] = {
    {"issuer", "issuer", EXTENSION_NONE, TRUTH_FALSE, x509_same_name},
    {"thisUpdate", "thisUpdate", EXTENSION_NONE, TRUTH_FALSE, x509_same_time},
    {"minCRLNumber", NULL, EXTENSION_CRL_NUMBER, TRUTH_FALSE, x509_integer_at_least},
    {"maxCRLNumber", NULL, EXTENSION_CRL_NUMBER, TRUTH_FALSE, x509_integer_at_most},
    {"reasonFlags", NULL, EXTENSION_DISTRIBUTION_POINT, TRUTH_TRUE, covers_a_reason},
    {"dateAndTime", "thisUpdate", EXTENSION_NONE, TRUTH_FALSE, x509_time_at_most},
    {"dateAndTime", "nextUpdate", EXTENSION_NONE, TRUTH_FALSE, time_is_later},
    {"distributionPoint", NULL, EXTENSION_DISTRIBUTION_POINT, TRUTH_FALSE, is_distribution_point},
    {"authorityKeyIdentifier", NULL, EXTENSION_AUTHORITY_KEY, TRUTH_FALSE, x509_same_authority_key},
};

enum truth x509_match_list(const struct value *list, const struct value *assertion)
{
    return x509_meets(list, assertion, criteria, COUNT_OF(criteria));
}
