#include "overlay/alias/mistake.h"

#include "ber/integer.h"
#include "derive/hex.h"
#include "ldapstr/syntax_table.h"
#include "overlay/alias/alias.h"
#include "slapd/berval.h"
#include "syntaxes/refusal.h"

enum {
    LONGEST_RESPELLING = 200
};

struct inquiry {
    const struct database *database;
    bool (*counts)(const struct database *database, const void *context);
    const void *context;
    struct error *error;
};

/* From a date or time with separators, such as 2031-01-31 or 2031-01-31T12:00:00Z. */
static void respell_time(struct span text, struct buffer *out)
{
    size_t zone = text.length > 10 ? 10 : text.length;
    while (zone < text.length && !is_one_of(text.data[zone], "+-.Z"))
        zone++;
    for (size_t i = 0; i < zone; i++)
        if (is_digit(text.data[i]))
            buffer_byte(out, text.data[i]);
    while (out->length >= 8 && out->length < 14)
        buffer_byte(out, '0');
    bool has_offset = is_one_of(span_byte(text, zone), "+-");
    for (size_t i = zone; has_offset && i < text.length; i++)
        if (text.data[i] != ':')
            buffer_byte(out, text.data[i]);
    buffer_text(out, has_offset ? "" : "Z");
}

/* Digits alone might be decimal or hex, so they get no guess. */
static void respell_integer(struct span text, struct buffer *out)
{
    struct buffer octets;
    size_t digits = 0;
    while (digits < text.length && is_digit(text.data[digits]))
        digits++;
    buffer_init(&octets);
    if (digits < text.length && hex_read(text, HEX_NUMBER, &octets, NULL))
        integer_to_decimal(buffer_span(&octets), out);
    buffer_free(&octets);
}

/* From OpenSSL's /O=Example/CN=Ann, which has the other order. */
static void respell_name(struct span text, struct buffer *out)
{
    if (span_byte(text, 0) != '/')
        return;
    bool has_type = false;
    for (size_t end = text.length, at = end; at--;) {
        has_type |= text.data[at] == '=';
        if (text.data[at] != '/' || !has_type)
            continue;
        buffer_text(out, out->length ? "," : "");
        for (size_t i = at + 1; i < end; i++) {
            buffer_text(out, is_one_of(text.data[i], ",;<>\"") ? "\\" : "");
            buffer_byte(out, text.data[i]);
        }
        end = at;
        has_type = false;
    }
}

static const struct spelling {
    const char *syntax, *form;
    void (*respell)(struct span text, struct buffer *out);
} spellings[] = {
    {LDAP_SYNTAX_OID(24), "a time, as in 20301231235959Z", respell_time},
    {LDAP_SYNTAX_OID(27), "a decimal number without leading zeros", respell_integer},
    {LDAP_SYNTAX_OID(12), "a name with its last part first, as in CN=Name,O=Company", respell_name},
    {NAME_SYNTAX_OID, "a name with its last part first, as in CN=Name,O=Company", respell_name},
};

/* Leaves a reason with refusal_note, if the rule is one of ours. */
static bool takes_value(AttributeDescription *alias, struct berval value)
{
    struct berval normal;
    const char *unused;
    if (asserted_value_validate_normalize(alias, alias->ad_type->sat_equality, SLAP_MR_EQUALITY,
                                          &value, &normal, &unused, NULL) != LDAP_SUCCESS)
        return false;
    ber_memfree(normal.bv_val);
    return true;
}

/* The term with another value, as a filter; empty unless slapd takes that value. */
static void write_respelled(const Filter *term, const struct spelling *spelling, struct buffer *out)
{
    struct buffer text;
    buffer_init(&text);
    if (term->f_av_value.bv_len <= LONGEST_RESPELLING)
        spelling->respell(span_of_berval(&term->f_av_value), &text);
    struct berval value = {text.length, (char *)buffer_string(&text)}, escaped;
    if (text.length && !text.failed && takes_value(term->f_av_desc, value)) {
        ber_tag_t choice = term->f_choice & SLAPD_FILTER_MASK;
        filter_escape_value(&value, &escaped);
        buffer_text(out, "; write (");
        buffer_append(out, span_of_berval(&term->f_av_desc->ad_cname));
        buffer_text(out, choice == LDAP_FILTER_GE ? ">=" : choice == LDAP_FILTER_LE ? "<=" : "=");
        buffer_append(out, span_of_berval(&escaped));
        buffer_byte(out, ')');
        ber_memfree(escaped.bv_val);
    }
    buffer_free(&text);
}

static void explain_value(const Filter *term, struct error *error)
{
    const AttributeType *type = term->f_av_desc->ad_type;
    const struct spelling *spelling = spellings;
    while (spelling < spellings + COUNT_OF(spellings) &&
           strcmp(spelling->syntax, type->sat_syntax->ssyn_oid) != 0)
        spelling++;
    struct quoted given = quote(span_of_berval(&term->f_av_value));
    if (spelling == spellings + COUNT_OF(spellings)) {
        refusal_take(REFUSED_FILTER);
        takes_value(term->f_av_desc, term->f_av_value);
        const char *reason = refusal_take(REFUSED_FILTER);
        error_set(error, 0, "%s is no value of %s for %s%s%s", given.text, type->sat_cname.bv_val,
                  type->sat_equality->smr_names ? type->sat_equality->smr_names[0]
                                                : type->sat_equality->smr_oid,
                  reason ? ": " : "", reason ? reason : "");
        return;
    }
    struct buffer advice;
    buffer_init(&advice);
    write_respelled(term, spelling, &advice);
    error_set(error, 0, "%s takes %s, not %s%s", type->sat_cname.bv_val, spelling->form, given.text,
              buffer_string(&advice));
    buffer_free(&advice);
}

/* An alias with substrings whose component lies within this one's, as a name's parts do. */
static const char *alias_for_part_of(const struct database *database,
                                     const AttributeDescription *whole)
{
    for (const struct alias *outer = database->aliases; outer; outer = outer->next) {
        if (outer->attribute != whole || !outer->source.signature)
            continue;
        size_t length = strlen(outer->source.signature);
        for (const struct alias *inner = database->aliases; inner; inner = inner->next)
            if (inner->attribute->ad_type->sat_substr &&
                inner->source.attribute == outer->source.attribute && inner->source.signature &&
                strncmp(inner->source.signature, outer->source.signature, length) == 0 &&
                inner->source.signature[length] == '.')
                return inner->attribute->ad_cname.bv_val;
    }
    return NULL;
}

static void explain_substrings(const struct database *database, const AttributeDescription *alias,
                               struct error *error)
{
    const char *name = alias->ad_cname.bv_val, *part = alias_for_part_of(database, alias);
    if (alias->ad_type->sat_substr)
        error_set(error, 0, "a substring has a character that %s cannot hold", name);
    else if (part)
        error_set(error, 0,
                  "%s has no rule for substrings; give its whole value, or ask for a part, as in "
                  "(%s=*text*)",
                  name, part);
    else
        error_set(error, 0, "%s has no rule for substrings; give its whole value%s", name,
                  alias->ad_type->sat_ordering ? ", or a range with >= and <=" : "");
}

static bool is_mistaken(const Filter *term, const void *context)
{
    const struct inquiry *inquiry = context;
    const AttributeDescription *alias = attribute_named_in(term);
    ber_tag_t choice = term->f_choice & SLAPD_FILTER_MASK;
    if (!(term->f_choice & SLAPD_FILTER_UNDEFINED) || !alias || !is_alias(inquiry->database, alias))
        return false;
    bool is_order = choice == LDAP_FILTER_GE || choice == LDAP_FILTER_LE;
    if (choice == LDAP_FILTER_SUBSTRINGS)
        explain_substrings(inquiry->database, alias, inquiry->error);
    else if (!alias->ad_type->sat_equality || (is_order && !alias->ad_type->sat_ordering))
        error_set(inquiry->error, 0, "%s has no rule for %s", alias->ad_cname.bv_val,
                  is_order ? ">= and <=; use =" : "equality");
    else
        explain_value(term, inquiry->error);
    return true;
}

bool alias_term_mistake(const struct database *database, const Filter *filter, struct error *error)
{
    return filter_has_term(filter, is_mistaken, &(struct inquiry){database, .error = error});
}

static bool is_unconfigured(const Filter *term, const void *context)
{
    static const char arc[] = GSER_ARC ".3.";
    const struct inquiry *inquiry = context;
    const AttributeDescription *attribute = attribute_named_in(term);
    const AttributeType *type = attribute ? attribute->ad_type : NULL;
    if (!type || !type->sat_oid || strncmp(type->sat_oid, arc, sizeof arc - 1) != 0 ||
        is_at_operational(type))
        return false;
    for (const struct database *database = databases; database; database = database->next)
        if (is_alias(database, attribute) && inquiry->counts(database, inquiry->context))
            return false;
    error_set(inquiry->error, 0,
              "%s is in the schema, but is not configured as an alias in this database; it needs "
              "overlay gser and a line \"gser-alias %s ATTRIBUTE REFERENCE\" (olcGserAlias), as in "
              "cert-overlay.conf",
              type->sat_cname.bv_val, type->sat_cname.bv_val);
    return true;
}

bool alias_unconfigured(const Filter *filter,
                        bool (*counts)(const struct database *database, const void *context),
                        const void *context, struct error *error)
{
    return filter_has_term(filter, is_unconfigured,
                           &(struct inquiry){NULL, counts, context, error});
}
