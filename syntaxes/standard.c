#include "slapd/slapd.h"

#include "catalog/syntaxes.h"
#include "ldapstr/syntax_table.h"
#include "slapd/berval.h"
#include "slapd/name_context.h"
#include "syntaxes/armor.h"
#include "syntaxes/binding.h"
#include "syntaxes/refusal.h"
#include "syntaxes/standard.h"
#include "syntaxes/validation.h"

/* slapd keeps its own validator wherever it has one, so that stored values stay writable. */
static const struct {
    const char *oid, *description;
} supplied[] = {
    {NAME_SYNTAX_OID, "X.500 Name"},
    {LDAP_SYNTAX_OID(3), "Attribute Type Description"},
    {LDAP_SYNTAX_OID(16), "DIT Content Rule Description"},
    {LDAP_SYNTAX_OID(17), "DIT Structure Rule Description"},
    {LDAP_SYNTAX_OID(18), "DL Submit Permission"},
    {LDAP_SYNTAX_OID(21), "Enhanced Guide"},
    {LDAP_SYNTAX_OID(23), "Fax"},
    {LDAP_SYNTAX_OID(25), "Guide"},
    {LDAP_SYNTAX_OID(30), "Matching Rule Description"},
    {LDAP_SYNTAX_OID(31), "Matching Rule Use Description"},
    {LDAP_SYNTAX_OID(32), "Mail Preference"},
    {LDAP_SYNTAX_OID(33), "MHS OR Address"},
    {LDAP_SYNTAX_OID(35), "Name Form Description"},
    {LDAP_SYNTAX_OID(37), "Object Class Description"},
    {LDAP_SYNTAX_OID(42), "Protocol Information"},
    {LDAP_SYNTAX_OID(43), "Presentation Address"},
    {LDAP_SYNTAX_OID(51), "Teletex Terminal Identifier"},
    {LDAP_SYNTAX_OID(53), "UTC Time"},
    {LDAP_SYNTAX_OID(54), "LDAP Syntax Description"},
};

static int accept_value(Syntax *syntax, struct berval *value)
{
    (void)syntax, (void)value;
    return LDAP_SUCCESS;
}

static int pretty_outside_names(Syntax *syntax, struct berval *in, struct berval *out,
                                void *context)
{
    return is_called_for_name(__builtin_return_address(0))
               ? berval_copy(span_of_berval(in), out, context)
               : pretty_bound_value(syntax, in, out, context);
}

/* slapd checks what is written or asserted with the pretty function, if there is one. It calls the
 * validator when it normalizes a DN or a certificate's issuer, where a syntax without one lets
 * anything pass; stored normal forms depend on that. */
static bool supply(const char *oid, const char *description)
{
    char definition[256];
    slap_syntax_defs_rec record = {.sd_desc = definition,
                                   .sd_validate = validate_bound_value,
                                   .sd_pretty = pretty_bound_value};
    Syntax *syntax = syn_find(oid);
    (void)snprintf(definition, sizeof definition, "( %s DESC '%s' )", oid, description);
    if (!syntax)
        return register_syntax(&record) == 0;
    if (!syntax->ssyn_validate) {
        syntax->ssyn_validate = accept_value;
        syntax->ssyn_pretty = pretty_outside_names;
    }
    return true;
}

/* slapd takes an OID only in numbers, and those stay as they are. RFC 1778's other forms become
 * numbers, so that slapd's own rule and indexes serve them. */
static int pretty_oid(Syntax *slapd_syntax, struct berval *in, struct berval *out, void *context)
{
    if (slapd_syntax->ssyn_validate(slapd_syntax, in) == LDAP_SUCCESS)
        return berval_copy(span_of_berval(in), out, context);
    const struct syntax *syntax = builtin_syntax(LDAP_SYNTAX_OID(38));
    struct buffer ber, numbers;
    struct value value;
    struct error error;
    int result = LDAP_OTHER;
    buffer_init(&ber);
    buffer_init(&numbers);
    if (!syntax_open(syntax, span_of_berval(in), &ber, &value, &error))
        result = refusal_note(REFUSED_VALUE, slapd_syntax, in, &error);
    else if (syntax->encode(syntax, &value, &numbers))
        result = berval_copy(buffer_span(&numbers), out, context);
    buffer_free(&ber);
    buffer_free(&numbers);
    return result;
}

static slap_syntax_validate_func *slapd_validate_sequence;

static int validate_sequence(Syntax *syntax, struct berval *value)
{
    struct error error;
    int result = slapd_validate_sequence(syntax, value);
    if (result != LDAP_SUCCESS && armor_explain(span_of_berval(value), &error))
        refusal_note(REFUSED_VALUE, syntax, value, &error);
    return result;
}

static void bind_builtin(Syntax *slapd_syntax)
{
    const struct syntax *syntax = slapd_syntax ? builtin_syntax(slapd_syntax->ssyn_oid) : NULL;
    if (syntax)
        binding_set(slapd_syntax, syntax);
}

bool standard_syntaxes_register(void)
{
    for (size_t i = 0; i < COUNT_OF(supplied); i++)
        if (!supply(supplied[i].oid, supplied[i].description))
            return false;
    Syntax *syntax = syn_find(LDAP_SYNTAX_OID(38));
    if (syntax && !syntax->ssyn_pretty)
        syntax->ssyn_pretty = pretty_oid;
    syntax = syn_find(LDAP_SYNTAX_OID(10)); /* Certificate Pair */
    if (syntax && syntax->ssyn_validate) {
        slapd_validate_sequence = syntax->ssyn_validate;
        syntax->ssyn_validate = validate_sequence;
    }
    for (syn_start(&syntax); syntax; syn_next(&syntax))
        bind_builtin(syntax);
    /* objectClass and a few others have private copies of their syntax. */
    AttributeType *attribute;
    for (at_start(&attribute); attribute; at_next(&attribute))
        bind_builtin(attribute->sat_syntax);
    return true;
}
