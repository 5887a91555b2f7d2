/* Where slapd's normalizer fails or is unsafe, it is run with a stand-in for the issuer, and the
 * issuer's text is then put in its place. What slapd accepts keeps its normal form. */
#include "slapd/slapd.h"

#include "base/utf8.h"
#include "ber/value.h"
#include "catalog/attributes.h"
#include "catalog/syntaxes.h"
#include "dn/dn.h"
#include "gser/scanner.h"
#include "ldapstr/syntax_table.h"
#include "matching-rules/issuer_fallback.h"
#include "matching-rules/issuer_text.h"
#include "slapd/berval.h"

#define STAND_IN "cn=x"

static struct exact_rule {
    const char *name, *value_syntax, *signed_part;
    MatchingRule *rule;
    slap_mr_normalize_func *normalize;
    slap_syntax_transform_func *pretty;
} exact_rules[] = {
    {"certificateExactMatch", LDAP_SYNTAX_OID(8), "tbsCertificate", NULL, NULL, NULL},
    {"certificateListExactMatch", LDAP_SYNTAX_OID(9), "tbsCertList", NULL, NULL, NULL},
};

/* Opens a stored value as far as its issuer. */
static bool find_issuer(const struct exact_rule *exact, struct span stored,
                        struct value *signed_part, struct value *issuer)
{
    struct value whole;
    bool is_found = syntax_open(builtin_syntax(exact->value_syntax), stored, NULL, &whole, NULL) &&
                    value_field_named(&whole, exact->signed_part, signed_part) == FOUND &&
                    value_field_named(signed_part, "issuer", issuer) == FOUND;
    signed_part->parent = NULL;
    return is_found;
}

/* slapd hands an issuer's values to its validators and normalizers with no NUL after them. Those
 * for numbers then overrun the heap, and those for names abort. So does an issuer of empty RDNs. */
static bool is_unsafe_for_slapd(const struct exact_rule *exact, struct span stored)
{
    struct value signed_part, issuer;
    struct span pairs, oid;
    struct tlv value;
    if (!find_issuer(exact, stored, &signed_part, &issuer))
        return false;
    for (struct span rdns = issuer.tlv.contents; dn_next_rdn(&rdns, &pairs);) {
        do {
            const struct naming_attribute *naming =
                dn_next_pair(&pairs, &oid, &value) ? naming_attribute_with_oid(oid) : NULL;
            if (!naming || naming->traits.preparation != PREPARE_CASE_IGNORE)
                return true;
        } while (pairs.length);
    }
    return false;
}

/* `stub` gets the value with the stand-in, and `rdns` the contents of the real issuer. */
static bool split_value(const struct exact_rule *exact, struct span stored, struct buffer *stub,
                        struct buffer *rdns)
{
    struct value signed_part, issuer;
    struct tlv next;
    if (!find_issuer(exact, stored, &signed_part, &issuer))
        return false;
    struct span fields = signed_part.tlv.contents;
    size_t start = span_offset_of(fields, issuer.tlv.whole.data);
    struct span rest = span_from(fields, start + issuer.tlv.whole.length);
    if (!tlv_read(&rest, &next))
        return false;
    size_t outer = tlv_begin(stub, ASN1_SEQUENCE, true),
           inner = tlv_begin(stub, ASN1_SEQUENCE, true);
    buffer_append(stub, span_slice(fields, 0, start));
    size_t name = tlv_begin(stub, ASN1_SEQUENCE, true);
    bool is_split = dn_parse(span_of(STAND_IN), stub, NULL, NULL);
    tlv_end(stub, name);
    buffer_append(stub, next.whole);
    tlv_end(stub, inner);
    tlv_end(stub, outer);
    buffer_append(rdns, issuer.tlv.contents);
    return is_split;
}

/* The same for `{ ..., issuer rdnSequence:"..." }` and the older `serial$issuer`. */
static bool split_assertion(struct span text, struct buffer *stub, struct buffer *rdns)
{
    bool is_gser = span_byte(text, 0) == '{';
    const uint8_t *mark =
        is_gser ? memmem(text.data, text.length, "issuer", 6) : memchr(text.data, '$', text.length);
    if (mark && is_gser)
        mark = memchr(mark, '"', text.length - span_offset_of(text, mark));
    if (!mark)
        return false;
    struct scanner scanner = {text, span_offset_of(text, mark), .depth = 0};
    struct span name = span_from(text, scanner.at + 1);
    struct buffer scratch;
    buffer_init(&scratch);
    buffer_append(stub, span_slice(text, 0, scanner.at + 1));
    buffer_text(stub, STAND_IN);
    bool is_split =
        (!is_gser || scan_string(&scanner, &scratch, &name)) && dn_parse(name, rdns, NULL, NULL);
    if (is_gser)
        buffer_append(stub, span_from(text, scanner.at - 1));
    buffer_free(&scratch);
    return is_split;
}

/* Gives slapd's normal form with the real issuer where the stand-in was. */
static int put_issuer(struct span with_stand_in, struct span rdns, struct berval *out,
                      void *context)
{
    const uint8_t *place =
        memmem(with_stand_in.data, with_stand_in.length, "\"" STAND_IN "\"", sizeof STAND_IN + 1);
    if (!place)
        return LDAP_INVALID_SYNTAX;
    size_t start = span_offset_of(with_stand_in, place) + 1;
    struct buffer text;
    buffer_init(&text);
    buffer_append(&text, span_slice(with_stand_in, 0, start));
    bool is_written = issuer_text(rdns, &text);
    buffer_append(&text, span_from(with_stand_in, start + sizeof STAND_IN - 1));
    int result = is_written && !text.failed ? berval_copy(buffer_span(&text), out, context)
                                            : LDAP_INVALID_SYNTAX;
    buffer_free(&text);
    return result;
}

/* Normalizes a value or an assertion without showing slapd its issuer. */
static int normalize_with_stand_in(const struct exact_rule *exact, slap_mask_t use, Syntax *syntax,
                                   struct berval *in, struct berval *out, void *context)
{
    struct buffer stub, rdns;
    struct berval normal = BER_BVNULL;
    int result = LDAP_INVALID_SYNTAX;
    buffer_init(&stub);
    buffer_init(&rdns);
    bool is_split = SLAP_MR_IS_VALUE_OF_ASSERTION_SYNTAX(use)
                        ? split_assertion(span_of_berval(in), &stub, &rdns)
                        : split_value(exact, span_of_berval(in), &stub, &rdns);
    struct berval stand_in = {stub.length, (char *)buffer_string(&stub)};
    if (is_split && !stub.failed && !rdns.failed &&
        exact->normalize(use, syntax, exact->rule, &stand_in, &normal, NULL) == LDAP_SUCCESS) {
        result = put_issuer(span_of_berval(&normal), buffer_span(&rdns), out, context);
        ber_memfree(normal.bv_val);
    }
    buffer_free(&stub);
    buffer_free(&rdns);
    return result;
}

/* slapd escapes UTF-8 in a stored issuer but not in an asserted one, so the two never match. */
static int escape_as_stored(struct berval *normal, void *context)
{
    if (is_ascii(span_of_berval(normal)))
        return LDAP_SUCCESS;
    struct buffer text;
    buffer_init(&text);
    issuer_append_ascii(span_of_berval(normal), &text);
    ber_memfree_x(normal->bv_val, context);
    BER_BVZERO(normal);
    int result = text.failed ? LDAP_OTHER : berval_copy(buffer_span(&text), normal, context);
    buffer_free(&text);
    return result;
}

/* Takes the place of both rules' normalizers. */
static int normalize(slap_mask_t use, Syntax *syntax, MatchingRule *rule, struct berval *in,
                     struct berval *out, void *context)
{
    const struct exact_rule *exact =
        &exact_rules[rule->smr_syntax == exact_rules[1].rule->smr_syntax];
    bool is_assertion = SLAP_MR_IS_VALUE_OF_ASSERTION_SYNTAX(use);
    if (!is_assertion && is_unsafe_for_slapd(exact, span_of_berval(in)) &&
        normalize_with_stand_in(exact, use, syntax, in, out, context) == LDAP_SUCCESS)
        return LDAP_SUCCESS;
    if (exact->normalize(use, syntax, rule, in, out, context) != LDAP_SUCCESS)
        return normalize_with_stand_in(exact, use, syntax, in, out, context);
    return is_assertion ? escape_as_stored(out, context) : LDAP_SUCCESS;
}

/* slapd's own reports success with no output when it cannot read the issuer. */
static int pretty(Syntax *syntax, struct berval *in, struct berval *out, void *context)
{
    const struct exact_rule *exact = &exact_rules[syntax == exact_rules[1].rule->smr_syntax];
    BER_BVZERO(out);
    int result = exact->pretty(syntax, in, out, context);
    if (result == LDAP_SUCCESS && !BER_BVISEMPTY(out))
        return result;
    /* The normalizer comes next, and must see the issuer as it was written. */
    struct berval normal = BER_BVNULL;
    result = normalize_with_stand_in(exact, SLAP_MR_VALUE_OF_ASSERTION_SYNTAX, syntax, in, &normal,
                                     NULL);
    ber_memfree(normal.bv_val);
    return result == LDAP_SUCCESS ? berval_copy(span_of_berval(in), out, context) : result;
}

bool issuer_fallback_start(void)
{
    for (struct exact_rule *exact = exact_rules; exact < exact_rules + COUNT_OF(exact_rules);
         exact++) {
        exact->rule = mr_find(exact->name);
        if (!exact->rule || !exact->rule->smr_normalize || !exact->rule->smr_syntax->ssyn_pretty) {
            Debug(LDAP_DEBUG_ANY, "gser: this slapd has no %s\n", exact->name);
            return false;
        }
    }
    for (struct exact_rule *exact = exact_rules; exact < exact_rules + COUNT_OF(exact_rules);
         exact++) {
        exact->normalize = exact->rule->smr_normalize;
        exact->pretty = exact->rule->smr_syntax->ssyn_pretty;
        exact->rule->smr_normalize = normalize;
        exact->rule->smr_syntax->ssyn_pretty = pretty;
    }
    return true;
}
