#include "syntaxes/validation.h"

#include "match/stored.h"
#include "slapd/berval.h"
#include "syntaxes/armor.h"
#include "syntaxes/binding.h"
#include "syntaxes/refusal.h"
#include "x509/framing.h"

static int check(Syntax *slapd_syntax, struct berval *value, struct buffer *strict)
{
    const struct syntax *syntax = binding_find(slapd_syntax);
    struct error error;
    if (!syntax)
        error_set(&error, 0, "this syntax was deleted");
    else if (stored_check(syntax, span_of_berval(value), strict, &error))
        return LDAP_SUCCESS;
    else if (syntax->encoding == ENCODING_BER)
        armor_explain(span_of_berval(value), &error);
    return refusal_note(REFUSED_VALUE, slapd_syntax, value, &error);
}

int validate_bound_value(Syntax *syntax, struct berval *value)
{
    return check(syntax, value, NULL);
}

int pretty_bound_value(Syntax *syntax, struct berval *value, struct berval *pretty, void *context)
{
    struct buffer strict;
    buffer_init(&strict);
    int result = check(syntax, value, &strict);
    if (result == LDAP_SUCCESS)
        result = berval_copy(buffer_span(&strict), pretty, context);
    buffer_free(&strict);
    return result;
}

static bool make_strict(Attribute *attribute, unsigned index)
{
    Syntax *syntax = attribute->a_desc->ad_type->sat_syntax;
    struct berval *value = &attribute->a_vals[index], strict;
    if (!syntax->ssyn_pretty)
        return ordered_value_validate(attribute->a_desc, value, LDAP_MOD_ADD) == LDAP_SUCCESS;
    if (ordered_value_pretty(attribute->a_desc, value, &strict, NULL) != LDAP_SUCCESS)
        return false;
    ber_memfree(value->bv_val);
    *value = strict;
    return true;
}

/* slapadd has always stored these unchecked, and a backup of them must load. */
static void warn_of_unreadable(const Entry *entry, const Attribute *attribute)
{
    const struct syntax *syntax = binding_find(attribute->a_desc->ad_type->sat_syntax);
    struct error error;
    for (unsigned i = 0; i < attribute->a_numvals; i++) {
        struct span value = span_of_berval(&attribute->a_vals[i]);
        if (armor_explain(value, &error) || (syntax && !x509_check_framing(syntax, value, &error)))
            Debug(LDAP_DEBUG_ANY, "gser: %s: %s: value #%u cannot be searched: %s\n",
                  quote(span_of_berval(&entry->e_name)).text, attribute->a_desc->ad_cname.bv_val, i,
                  error_describe(&error).text);
    }
}

bool validate_entry(Entry *entry, struct berval *text)
{
    for (Attribute *attribute = entry->e_attrs; attribute; attribute = attribute->a_next) {
        Syntax *syntax = attribute->a_desc->ad_type->sat_syntax;
        if (syntax->ssyn_validate != validate_bound_value) {
            if (slap_syntax_is_binary(syntax))
                warn_of_unreadable(entry, attribute);
            continue;
        }
        for (unsigned i = 0; i < attribute->a_numvals; i++) {
            if (!make_strict(attribute, i)) {
                (void)snprintf(text->bv_val, text->bv_len, "%s: value #%u invalid per syntax",
                               attribute->a_desc->ad_cname.bv_val, i);
                return false;
            }
        }
    }
    return true;
}
