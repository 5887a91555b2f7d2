#include "x509/names.h"

#include "dn/dn.h"

enum truth x509_same_rdn(struct span pairs, struct span other_pairs)
{
    if (pairs.length && span_equal(pairs, other_pairs))
        return TRUTH_TRUE;
    struct buffer left, right;
    buffer_init(&left);
    buffer_init(&right);
    enum truth truth =
        dn_write_rdn(pairs, DN_KEY, &left) && dn_write_rdn(other_pairs, DN_KEY, &right)
            ? truth_of(span_equal(buffer_span(&left), buffer_span(&right)))
            : TRUTH_UNDEFINED;
    buffer_free(&left);
    buffer_free(&right);
    return truth;
}

bool x509_rdns(const struct value *name, struct span *rdns)
{
    struct value sequence = value_unwrap_choice(name);
    *rdns = dn_skip_empty_rdns(sequence.tlv.contents);
    return sequence.type->kind == ASN1_SEQUENCE_OF;
}

enum truth x509_take_base(struct span *rdns, const struct value *base)
{
    struct span wanted, pairs, wanted_pairs;
    enum truth truth = x509_rdns(base, &wanted) ? TRUTH_TRUE : TRUTH_UNDEFINED;
    while (truth == TRUTH_TRUE && wanted.length) {
        if (rdns->length == 0)
            return TRUTH_FALSE;
        if (!dn_next_rdn(rdns, &pairs) || !dn_next_rdn(&wanted, &wanted_pairs))
            return TRUTH_UNDEFINED;
        truth = x509_same_rdn(pairs, wanted_pairs);
        *rdns = dn_skip_empty_rdns(*rdns);
        wanted = dn_skip_empty_rdns(wanted);
    }
    return truth;
}

enum truth x509_same_name(const struct value *stored, const struct value *asserted)
{
    struct span rdns;
    enum truth truth = x509_rdns(stored, &rdns) ? x509_take_base(&rdns, asserted) : TRUTH_UNDEFINED;
    return truth == TRUTH_TRUE ? truth_of(rdns.length == 0) : truth;
}

bool hosts_equal(struct span a, struct span b)
{
    if (a.length != b.length)
        return false;
    for (size_t i = 0; i < a.length; i++)
        if (to_lower(a.data[i]) != to_lower(b.data[i]))
            return false;
    return true;
}

size_t mail_host_offset(struct span address)
{
    size_t offset = address.length;
    while (offset && address.data[offset - 1] != '@')
        offset--;
    return offset;
}

static size_t find_any(struct span text, size_t at, const char *stops)
{
    while (at < text.length && !is_one_of(text.data[at], stops))
        at++;
    return at;
}

struct span uri_host(struct span uri)
{
    size_t colon = find_any(uri, 0, ":/?#");
    if (!span_starts_with(span_from(uri, colon), span_of("://")))
        return span_slice(uri, 0, 0);
    struct span authority = span_slice(uri, colon + 3, find_any(uri, colon + 3, "/?#"));
    struct span host = span_from(authority, mail_host_offset(authority));
    return span_byte(host, 0) == '[' ? host : span_slice(host, 0, find_any(host, 0, ":"));
}

/* Letter case counts, except in a host and in a URI's scheme. */
static bool texts_equal(size_t form, struct span a, struct span b)
{
    struct span host = form == NAME_URI     ? uri_host(a)
                       : form == NAME_EMAIL ? span_from(a, mail_host_offset(a))
                                            : a;
    size_t scheme = form == NAME_URI ? find_any(a, 0, ":") : 0;
    size_t from = span_offset_of(a, host.data);
    if (!hosts_equal(a, b))
        return false;
    for (size_t i = scheme; i < a.length; i++)
        if (a.data[i] != b.data[i] && (i < from || i >= from + host.length))
            return false;
    return true;
}

static enum truth same_text(const struct general_name *a, const struct general_name *b)
{
    struct buffer left_scratch, right_scratch;
    struct span left, right;
    buffer_init(&left_scratch);
    buffer_init(&right_scratch);
    enum truth truth =
        value_text(&a->value, &left_scratch, &left) && value_text(&b->value, &right_scratch, &right)
            ? truth_of(texts_equal(a->form, left, right))
            : TRUTH_UNDEFINED;
    buffer_free(&left_scratch);
    buffer_free(&right_scratch);
    return truth;
}

enum truth general_names_share_form(const struct general_name *a, const struct general_name *b)
{
    struct value type;
    if (a->form != b->form || a->form != NAME_OTHER)
        return truth_of(a->form == b->form);
    return value_field_named(&b->value, "type-id", &type) == FOUND
               ? x509_compare_field(&a->value, "type-id", TRUTH_UNDEFINED, x509_same_oid, &type)
               : TRUTH_UNDEFINED;
}

enum truth general_names_equal(const struct general_name *a, const struct general_name *b)
{
    enum truth same_form = general_names_share_form(a, b);
    if (same_form != TRUTH_TRUE)
        return same_form;
    if (a->form == NAME_DIRECTORY)
        return x509_same_name(&a->value, &b->value);
    if (a->value.type->kind == ASN1_IA5_STRING)
        return same_text(a, b);
    return x509_same_value(&a->value, &b->value, a->form != NAME_OTHER);
}

static enum truth same_general_name(const struct value *stored, const struct value *asserted)
{
    struct general_name a, b;
    return general_name_open(stored, &a) && general_name_open(asserted, &b)
               ? general_names_equal(&a, &b)
               : TRUTH_UNDEFINED;
}

static enum truth is_listed(const struct value *name, const struct value *names)
{
    return x509_any_member(names, same_general_name, name);
}

static enum truth is_unlisted(const struct value *name, const struct value *names)
{
    return truth_opposite(is_listed(name, names));
}

enum truth x509_share_general_name(const struct value *stored, const struct value *asserted)
{
    return x509_is_too_long(asserted) ? TRUTH_UNDEFINED
                                      : x509_any_member(stored, is_listed, asserted);
}

enum truth x509_same_general_names(const struct value *stored, const struct value *asserted)
{
    if (x509_is_too_long(asserted))
        return TRUTH_UNDEFINED;
    return truth_opposite(truth_either(x509_any_member(stored, is_unlisted, asserted),
                                       x509_any_member(asserted, is_unlisted, stored)));
}
