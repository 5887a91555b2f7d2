#include "overlay/alias/value.h"

#include "catalog/syntaxes.h"
#include "slapd/berval.h"
#include "syntaxes/binding.h"

/* The steps that slapd takes a written value through. */
static int admit(AttributeDescription *alias, struct berval *text, struct berval *value,
                 struct berval *normal)
{
    Syntax *syntax = alias->ad_type->sat_syntax;
    int result = LDAP_INVALID_SYNTAX;
    BER_BVZERO(value);
    BER_BVZERO(normal);
    if (syntax->ssyn_pretty)
        result = syntax->ssyn_pretty(syntax, text, value, NULL);
    else if (syntax->ssyn_validate && syntax->ssyn_validate(syntax, text) == LDAP_SUCCESS)
        result = berval_copy(span_of_berval(text), value, NULL);
    if (result != LDAP_SUCCESS)
        return result;
    result = attr_normalize_one(alias, value, normal, NULL);
    if (result == LDAP_SUCCESS && !normal->bv_val)
        result = berval_copy(span_of_berval(value), normal, NULL);
    if (result != LDAP_SUCCESS)
        ber_memfree(value->bv_val);
    return result;
}

enum conversion alias_value(AttributeDescription *alias, const struct value *component,
                            struct berval *value, struct berval *normal)
{
    const struct syntax *syntax = binding_find(alias->ad_type->sat_syntax);
    struct buffer text;
    int result = LDAP_INVALID_SYNTAX;
    buffer_init(&text);
    if (syntax && syntax_can_hold(syntax, component->type) &&
        syntax->encode(syntax, component, &text)) {
        struct berval encoded = {text.length, (char *)buffer_string(&text)};
        if (!text.failed)
            result = admit(alias, &encoded, value, normal);
    }
    if (text.failed)
        result = LDAP_OTHER;
    buffer_free(&text);
    return result == LDAP_SUCCESS ? CONVERSION_DONE
           : result == LDAP_OTHER ? CONVERSION_LACKS_MEMORY
                                  : CONVERSION_REFUSED;
}
