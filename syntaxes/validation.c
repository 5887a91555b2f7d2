#include "syntaxes/validation.h"

#include "match/stored.h"
#include "slapd/berval.h"
#include "syntaxes/binding.h"
#include "syntaxes/refusal.h"

static int check(Syntax *slapd_syntax, struct berval *value, struct buffer *strict)
{
    const struct syntax *syntax = binding_find(slapd_syntax);
    struct error error;
    if (!syntax)
        error_set(&error, 0, "this syntax was deleted");
    else if (stored_check(syntax, span_of_berval(value), strict, &error))
        return LDAP_SUCCESS;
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
