#include "x509/name_constraints.h"

#include "ber/integer.h"
#include "dn/dn.h"
#include "x509/names.h"

/* In these, `*distance` is how many levels the name lies below the base. */

static enum truth directory_is_below(const struct value *name, const struct value *base,
                                     size_t *distance)
{
    struct span rdns;
    enum truth truth = x509_rdns(name, &rdns) ? x509_take_base(&rdns, base) : TRUTH_UNDEFINED;
    struct tlv rdn;
    for (*distance = 0; truth == TRUTH_TRUE && rdns.length; rdns = dn_skip_empty_rdns(rdns)) {
        if (!tlv_read(&rdns, &rdn))
            return TRUTH_UNDEFINED;
        ++*distance;
    }
    return truth;
}

/* A base with a dot in front means the hosts under it, and an empty one all hosts. */
static bool host_is_below(struct span host, struct span base, bool takes_subdomains,
                          size_t *distance)
{
    bool is_domain = span_byte(base, 0) == '.';
    base = span_from(base, is_domain);
    if (host.length < base.length || !hosts_equal(span_from(host, host.length - base.length), base))
        return false;
    struct span labels = span_slice(host, 0, host.length - base.length);
    *distance = labels.length && !base.length;
    for (size_t i = 0; i < labels.length; i++)
        *distance += labels.data[i] == '.';
    if (labels.length == 0)
        return !is_domain;
    return base.length == 0 ||
           ((is_domain || takes_subdomains) && labels.data[labels.length - 1] == '.');
}

static enum truth text_is_below(size_t form, struct span name, struct span base, size_t *distance)
{
    if (form == NAME_DNS)
        return truth_of(host_is_below(name, base, true, distance));
    if (form == NAME_URI)
        return uri_host(name).length
                   ? truth_of(host_is_below(uri_host(name), base, false, distance))
                   : TRUTH_UNDEFINED;
    size_t host = mail_host_offset(name), base_host = mail_host_offset(base);
    if (host == 0)
        return TRUTH_UNDEFINED;
    if (base_host)
        return truth_of(span_equal(span_slice(name, 0, host), span_slice(base, 0, base_host)) &&
                        hosts_equal(name, base));
    return truth_of(host_is_below(span_from(name, host), base, false, distance));
}

/* The base is an address and then a mask, of IPv4 or IPv6. */
static enum truth address_is_in(struct span address, struct span base)
{
    if ((address.length != 4 && address.length != 16) || (base.length != 8 && base.length != 32))
        return TRUTH_UNDEFINED;
    if (base.length != 2 * address.length)
        return TRUTH_FALSE;
    for (size_t i = 0; i < address.length; i++)
        if ((address.data[i] ^ base.data[i]) & base.data[address.length + i])
            return TRUTH_FALSE;
    return TRUTH_TRUE;
}

static enum truth string_is_below(const struct general_name *name, const struct value *base,
                                  size_t *distance)
{
    struct buffer name_scratch, base_scratch;
    struct span held, wanted;
    enum truth truth = TRUTH_UNDEFINED;
    buffer_init(&name_scratch);
    buffer_init(&base_scratch);
    if (tlv_octets(&name->value.tlv, &name_scratch, &held) &&
        tlv_octets(&base->tlv, &base_scratch, &wanted))
        truth = name->form == NAME_IP_ADDRESS ? address_is_in(held, wanted)
                                              : text_is_below(name->form, held, wanted, distance);
    buffer_free(&name_scratch);
    buffer_free(&base_scratch);
    return truth;
}

static enum truth is_below(const struct general_name *name, const struct general_name *base,
                           size_t *distance)
{
    *distance = 0;
    switch (name->form) {
    case NAME_DIRECTORY:
        return directory_is_below(&name->value, &base->value, distance);
    case NAME_EMAIL:
    case NAME_DNS:
    case NAME_URI:
    case NAME_IP_ADDRESS:
        return string_is_below(name, &base->value, distance);
    default: /* RFC 5280 does not say what lies below a name of the other forms. */
        return general_names_equal(name, base) == TRUTH_TRUE ? TRUTH_TRUE : TRUTH_UNDEFINED;
    }
}

static enum truth is_at_distance(const struct value *subtree, size_t distance)
{
    struct buffer octets;
    buffer_init(&octets);
    integer_from_int64((int64_t)distance, &octets);
    struct value number = {asn1_universal_type(ASN1_INTEGER),
                           {.tag = ASN1_INTEGER, .contents = buffer_span(&octets)},
                           NULL};
    return truth_both(
        x509_compare_field(subtree, "minimum", TRUTH_TRUE, x509_integer_at_most, &number),
        x509_compare_field(subtree, "maximum", TRUTH_TRUE, x509_integer_at_least, &number));
}

/* Is the name in one of a list's subtrees? `if_unconstrained` if none is of the name's form. */
static enum truth is_in_subtrees(const struct general_name *name, const struct value *constraints,
                                 const char *list_name, enum truth if_unconstrained)
{
    struct value list, subtree, choice;
    struct general_name base;
    enum truth truth = TRUTH_FALSE;
    bool is_constrained = false;
    size_t distance;
    enum found found = value_field_named(constraints, list_name, &list);
    if (found != FOUND)
        return found == ABSENT ? if_unconstrained : TRUTH_UNDEFINED;
    for (struct span rest = list.tlv.contents; rest.length && truth != TRUTH_TRUE;) {
        if (!value_next_member(&list, &rest, &subtree) ||
            value_field(&subtree, 0, &choice) != FOUND || !general_name_open(&choice, &base))
            return TRUTH_UNDEFINED;
        enum truth is_within = general_names_share_form(name, &base);
        is_constrained |= is_within != TRUTH_FALSE;
        if (is_within == TRUTH_TRUE)
            is_within = is_below(name, &base, &distance);
        if (is_within == TRUTH_TRUE)
            is_within = is_at_distance(&subtree, distance);
        truth = truth_either(truth, is_within);
    }
    return is_constrained ? truth : if_unconstrained;
}

static enum truth is_allowed(const struct general_name *name, const struct value *constraints)
{
    return truth_both(
        is_in_subtrees(name, constraints, "permittedSubtrees", TRUTH_TRUE),
        truth_opposite(is_in_subtrees(name, constraints, "excludedSubtrees", TRUTH_FALSE)));
}

/* An empty name is no name, so nothing constrains it. */
enum truth x509_constraints_allow_name(const struct value *stored, const struct value *asserted)
{
    struct span rdns;
    if (x509_rdns(asserted, &rdns) && rdns.length == 0)
        return TRUTH_TRUE;
    return is_allowed(&(struct general_name){NAME_DIRECTORY, *asserted}, stored);
}

static enum truth is_forbidden(const struct value *choice, const struct value *constraints)
{
    struct general_name name;
    return general_name_open(choice, &name) ? truth_opposite(is_allowed(&name, constraints))
                                            : TRUTH_UNDEFINED;
}

/* Without alternative names, the subject's emailAddress attributes count as mail addresses. */
static enum truth mail_in_name_is_allowed(const struct value *name, const struct value *constraints)
{
    static const uint8_t email_address[] = {0x2A, 0x86, 0x48, 0x86, 0xF7, 0x0D, 1, 9, 1};
    struct general_name mail = {NAME_EMAIL, {.type = asn1_universal_type(ASN1_IA5_STRING)}};
    struct span rdns, pairs = {0}, oid;
    enum truth truth = x509_rdns(name, &rdns) ? TRUTH_TRUE : TRUTH_UNDEFINED;
    while (truth == TRUTH_TRUE && (rdns.length || pairs.length)) {
        if ((!pairs.length && !dn_next_rdn(&rdns, &pairs)) ||
            !dn_next_pair(&pairs, &oid, &mail.value.tlv))
            return TRUTH_UNDEFINED;
        if (span_equal(oid, span_at(email_address, sizeof email_address)))
            truth = is_allowed(&mail, constraints);
        rdns = dn_skip_empty_rdns(rdns);
    }
    return truth;
}

enum truth x509_subject_is_allowed(const struct value *stored, const struct value *asserted)
{
    struct value subject, list;
    struct extension names;
    for (size_t i = 0; i < asserted->type->body->field_count; i++)
        if (value_field(asserted, i, &list) == FOUND && x509_is_too_long(&list))
            return TRUTH_UNDEFINED;
    if (value_field_named(stored, "subject", &subject) != FOUND)
        return TRUTH_UNDEFINED;
    enum found found = x509_find_extension(stored, EXTENSION_SUBJECT_ALT_NAME, &names);
    enum truth others = TRUTH_UNDEFINED;
    if (found == FOUND)
        others = truth_opposite(x509_any_member(&names.value, is_forbidden, asserted));
    else if (found == ABSENT)
        others = mail_in_name_is_allowed(&subject, asserted);
    buffer_free(&names.scratch);
    return truth_both(x509_constraints_allow_name(asserted, &subject), others);
}
