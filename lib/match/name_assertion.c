#include "match/name_assertion.h"

#include "dn/dn.h"
#include "match/ascii.h"

struct asserted_rdn {
    struct span key;
    /* For the usual RDN, one attribute with ASCII text; otherwise `oid` is empty. */
    struct span oid, prepared;
    enum preparation preparation;
};

static bool prepare_rdn(struct span pairs, struct arena *arena, struct buffer *scratch,
                        struct asserted_rdn *rdn)
{
    struct span oid;
    struct tlv value;
    scratch->length = 0;
    if (!dn_write_rdn(pairs, DN_KEY, scratch) || !arena_keep(arena, scratch, &rdn->key))
        return false;
    if (!dn_next_pair(&pairs, &oid, &value) || pairs.length)
        return true;
    struct attribute attribute = dn_attribute(oid);
    if (!dn_value_is_text(&attribute, &value) || !is_ascii_string(value.tag, &value))
        return true;
    *rdn = (struct asserted_rdn){rdn->key, oid, .preparation = attribute.preparation};
    scratch->length = 0;
    return prepare_string(value.contents, attribute.preparation, ROLE_WHOLE, scratch) &&
           arena_keep(arena, scratch, &rdn->prepared);
}

bool name_assertion_prepare(struct assertion *assertion, struct arena *arena)
{
    struct span rest = assertion->value.tlv.contents, pairs = rest;
    bool is_rdn = assertion->rule->key == KEY_RDN;
    assertion->count = 1;
    if (!is_rdn && !tlv_count(rest, &assertion->count))
        return false;
    assertion->rdns = arena_allocate(arena, assertion->count * sizeof *assertion->rdns);
    bool is_prepared = assertion->rdns != NULL;
    struct buffer scratch;
    buffer_init(&scratch);
    size_t most = assertion->count;
    assertion->count = 0;
    for (size_t i = 0; is_prepared && i < most; i++)
        is_prepared = (is_rdn || dn_next_rdn(&rest, &pairs)) &&
                      (pairs.length == 0 ||
                       prepare_rdn(pairs, arena, &scratch, &assertion->rdns[assertion->count++]));
    buffer_free(&scratch);
    return is_prepared;
}

static OWN_FRAME enum truth test_rdn_key(const struct asserted_rdn *rdn, struct span pairs)
{
    struct buffer key;
    buffer_init(&key);
    enum truth truth = dn_write_rdn(pairs, DN_KEY, &key)
                           ? truth_of(span_equal(buffer_span(&key), rdn->key))
                           : TRUTH_UNDEFINED;
    buffer_free(&key);
    return truth;
}

static ALWAYS_INLINE enum truth test_rdn(const struct asserted_rdn *rdn, struct span pairs)
{
    struct span rest = pairs, oid;
    struct tlv value = {0};
    if (!dn_next_pair(&rest, &oid, &value))
        return TRUTH_UNDEFINED;
    if (rdn->oid.length && (rest.length || !span_equal_short(oid, rdn->oid)))
        return TRUTH_FALSE;
    enum truth truth = rdn->oid.length && is_ascii_string(value.tag, &value)
                           ? ascii_equals_prepared(value.contents, rdn->preparation, rdn->prepared)
                           : TRUTH_UNDEFINED;
    return truth == TRUTH_UNDEFINED ? test_rdn_key(rdn, pairs) : truth;
}

enum truth name_assertion_test(const struct assertion *assertion, const struct value *component)
{
    if (assertion->rule->key == KEY_RDN)
        return test_rdn(assertion->rdns, component->tlv.contents);
    struct value name = value_unwrap_choice(component);
    struct span rest = name.tlv.contents, pairs;
    if (name.type->kind == ASN1_CHOICE)
        return TRUTH_UNDEFINED;
    for (size_t i = 0; i < assertion->count; i += pairs.length != 0) {
        if (!dn_next_rdn(&rest, &pairs))
            return rest.length ? TRUTH_UNDEFINED : TRUTH_FALSE;
        enum truth truth = pairs.length ? test_rdn(&assertion->rdns[i], pairs) : TRUTH_TRUE;
        if (truth != TRUTH_TRUE)
            return truth;
    }
    return truth_of(dn_skip_empty_rdns(rest).length == 0);
}
