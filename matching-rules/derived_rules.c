#include "matching-rules/derived_rules.h"

#include "ber/oid.h"
#include "catalog/catalog.h"
#include "derive/ip_address.h"
#include "ldapstr/syntax_table.h"
#include "slapd/berval.h"
#include "syntaxes/refusal.h"

/* `is_piece` is for a part of a substring assertion, which slapd gives to the equality rule. */
typedef bool spelling(struct span text, bool is_piece, struct buffer *normal, struct error *error);

static bool spell_hex(struct span text, bool is_piece, struct buffer *normal, struct error *error)
{
    return hex_normalize(text, is_piece ? HEX_DIGITS : HEX_OCTETS, normal, error);
}

static bool spell_number(struct span text, bool is_piece, struct buffer *normal,
                         struct error *error)
{
    return hex_normalize(text, is_piece ? HEX_DIGITS : HEX_NUMBER, normal, error);
}

static void append_lower(struct buffer *out, struct span text)
{
    for (size_t i = 0; i < text.length; i++)
        buffer_byte(out, to_lower(text.data[i]));
}

static bool spell_address(struct span text, bool is_piece, struct buffer *normal,
                          struct error *error)
{
    if (is_piece)
        append_lower(normal, text);
    return is_piece || ip_address_normalize(text, normal, error);
}

static size_t find_any(struct span text, size_t at, const char *set)
{
    while (at < text.length && !is_one_of(text.data[at], set))
        at++;
    return at;
}

/* Case does not count in the scheme and the host (RFC 5280, 7.4). */
static bool spell_uri(struct span text, bool is_piece, struct buffer *normal, struct error *error)
{
    size_t scheme = is_piece ? text.length : find_any(text, 0, ":/?#"), host, end;
    (void)error;
    if (!is_piece && span_byte(text, scheme) != ':')
        scheme = 0;
    host = end = scheme;
    if (span_starts_with(span_from(text, scheme), span_of("://"))) {
        end = find_any(text, scheme + strlen("://"), "/?#");
        for (host = end; host > scheme && text.data[host - 1] != '@';)
            host--;
    }
    append_lower(normal, span_slice(text, 0, scheme));
    buffer_append(normal, span_slice(text, scheme, host));
    append_lower(normal, span_slice(text, host, end));
    buffer_append(normal, span_from(text, end));
    return true;
}

/* The built-in names go first: here `dsa` is the algorithm, and not the server's object class. */
static bool spell_oid(struct span text, bool is_piece, struct buffer *normal, struct error *error)
{
    if (is_piece) {
        buffer_append(normal, text);
        return true;
    }
    struct buffer oid;
    buffer_init(&oid);
    bool is_read = is_digit(span_byte(text, 0))
                       ? oid_from_text(text, false, &oid, error)
                       : current_schema->oid_of_descriptor(text, catalog_library(), &oid) ||
                             fail(error, 0, "no OID is known by the name %s", quote(text).text);
    is_read = is_read && (oid_to_text(buffer_span(&oid), false, normal) ||
                          fail(error, 0, "the OID is too long"));
    normal->failed |= oid.failed;
    buffer_free(&oid);
    return is_read;
}

static int normalize_with(spelling *spell, slap_mask_t use, struct berval *in, struct berval *out,
                          void *context)
{
    struct buffer normal;
    struct error error;
    int result = LDAP_INVALID_SYNTAX;
    buffer_init(&normal);
    bool is_spelled = spell(span_of_berval(in), use & SLAP_MR_SUBSTR, &normal, &error);
    if (normal.failed)
        result = LDAP_OTHER;
    else if (is_spelled)
        result = berval_copy(buffer_span(&normal), out, context);
    else if (SLAP_MR_IS_VALUE_OF_ASSERTION_SYNTAX(use))
        result = refusal_note(REFUSED_FILTER, NULL, in, &error);
    buffer_free(&normal);
    return result;
}

#define NORMALIZER(kind)                                                                           \
    static int normalize_##kind(slap_mask_t use, Syntax *syntax, MatchingRule *rule,               \
                                struct berval *in, struct berval *out, void *context)              \
    {                                                                                              \
        (void)syntax, (void)rule;                                                                  \
        return normalize_with(spell_##kind, use, in, out, context);                                \
    }

NORMALIZER(hex)
NORMALIZER(number)
NORMALIZER(address)
NORMALIZER(oid)
NORMALIZER(uri)

static char *oid_syntax[] = {LDAP_SYNTAX_OID(38), NULL};

#define DEFINITION(number, name, syntax)                                                           \
    "( " GSER_ARC ".2." #number " NAME '" name "' SYNTAX " LDAP_SYNTAX_OID(syntax) " )"

static const struct offer {
    char *definition;
    slap_mr_normalize_func *normalize;
    char **other_syntaxes;
} offers[] = {
    {DEFINITION(20, "hexMatch", 26), normalize_hex, NULL},
    {DEFINITION(21, "hexNumberMatch", 26), normalize_number, NULL},
    {DEFINITION(22, "ipAddressMatch", 26), normalize_address, NULL},
    {DEFINITION(23, "x509OidMatch", 26), normalize_oid, oid_syntax},
    {DEFINITION(24, "uriMatch", 26), normalize_uri, NULL},
};

static slap_mr_match_func *match_octet_substrings;

/* A piece does not tell which part of a URI it is from, so case counts nowhere. */
static int match_uri_substrings(int *match, slap_mask_t use, Syntax *syntax, MatchingRule *rule,
                                struct berval *value, void *assertion)
{
    struct buffer lower;
    buffer_init(&lower);
    append_lower(&lower, span_of_berval(value));
    struct berval searched = berval_of_span(buffer_span(&lower));
    int result = lower.failed
                     ? LDAP_OTHER
                     : match_octet_substrings(match, use, syntax, rule, &searched, assertion);
    buffer_free(&lower);
    return result;
}

bool derived_rules_register(void)
{
    for (size_t i = 0; i < COUNT_OF(offers); i++) {
        slap_mrule_defs_rec record = {.mrd_desc = offers[i].definition,
                                      .mrd_usage = SLAP_MR_EQUALITY | SLAP_MR_EXT,
                                      .mrd_compat_syntaxes = offers[i].other_syntaxes,
                                      .mrd_normalize = offers[i].normalize,
                                      .mrd_match = octetStringMatch,
                                      .mrd_indexer = octetStringIndexer,
                                      .mrd_filter = octetStringFilter};
        if (register_matching_rule(&record) != 0)
            return false;
    }
    const MatchingRule *octets = mr_find("octetStringSubstringsMatch");
    slap_mrule_defs_rec substrings = {.mrd_desc = DEFINITION(25, "uriSubstringsMatch", 26),
                                      .mrd_usage = SLAP_MR_SUBSTR,
                                      .mrd_match = match_uri_substrings,
                                      .mrd_associated = "uriMatch"};
    match_octet_substrings = octets ? octets->smr_match : NULL;
    return match_octet_substrings && register_matching_rule(&substrings) == 0;
}

bool is_derived_rule(const MatchingRule *rule)
{
    for (size_t i = 0; rule && i < COUNT_OF(offers); i++)
        if (rule->smr_normalize == offers[i].normalize)
            return true;
    return rule && rule->smr_match == match_uri_substrings;
}

bool is_hex_rule(const MatchingRule *rule, enum hex_form *form)
{
    *form = rule && rule->smr_normalize == normalize_number ? HEX_NUMBER : HEX_OCTETS;
    return *form == HEX_NUMBER || (rule && rule->smr_normalize == normalize_hex);
}
