#include "syntaxes/definition.h"

#include "catalog/catalog.h"
#include "catalog/syntaxes.h"

static const char *const extension_names[] = {"X-GSER-TYPE", "X-GSER-ASN", "X-GSER-ENCODING"};

/* X-GSER-ASN was first called X-GSER-ASN1, which RFC 4512 does not allow. */
static bool is_old_name(const char *name)
{
    return strcasecmp(name, "X-GSER-ASN1") == 0;
}

static bool names_agree(const char *a, const char *b)
{
    return strcasecmp(is_old_name(a) ? "X-GSER-ASN" : a, is_old_name(b) ? "X-GSER-ASN" : b) == 0;
}

void description_modernize(LDAPSyntax *description)
{
    for (LDAPSchemaExtensionItem **item = description->syn_extensions; item && *item; item++)
        if (is_old_name((*item)->lsei_name))
            (*item)->lsei_name[strlen("X-GSER-ASN")] = '\0';
}

static bool is_ours(const LDAPSchemaExtensionItem *item)
{
    return strncasecmp(item->lsei_name, "X-GSER-", sizeof "X-GSER-" - 1) == 0;
}

bool description_has_gser(const LDAPSyntax *description)
{
    for (LDAPSchemaExtensionItem **item = description->syn_extensions; item && *item; item++)
        if (is_ours(*item))
            return true;
    return false;
}

char **description_extension(const LDAPSyntax *description, const char *name)
{
    for (LDAPSchemaExtensionItem **item = description->syn_extensions; item && *item; item++)
        if (names_agree((*item)->lsei_name, name))
            return (*item)->lsei_values;
    return NULL;
}

static bool values_agree(char **a, char **b)
{
    for (; a && b && *a && *b; a++, b++)
        if (strcmp(*a, *b) != 0)
            return false;
    return !(a && *a) && !(b && *b);
}

bool descriptions_agree(const LDAPSyntax *a, const LDAPSyntax *b)
{
    bool agree =
        strcmp(a->syn_oid, b->syn_oid) == 0 &&
        values_agree(description_extension(a, "X-SUBST"), description_extension(b, "X-SUBST"));
    for (size_t i = 0; agree && i < COUNT_OF(extension_names); i++)
        agree = values_agree(description_extension(a, extension_names[i]),
                             description_extension(b, extension_names[i]));
    return agree;
}

static bool check_extensions(const LDAPSyntax *description, struct error *error)
{
    for (LDAPSchemaExtensionItem **item = description->syn_extensions; *item; item++) {
        const char *name = (*item)->lsei_name;
        char **values = (*item)->lsei_values;
        size_t known = 0;
        while (known < COUNT_OF(extension_names) && !names_agree(name, extension_names[known]))
            known++;
        if (strcasecmp(name, "X-SUBST") == 0)
            return fail(error, 0, "X-SUBST cannot be combined with X-GSER-TYPE");
        if (!is_ours(*item))
            continue;
        if (known == COUNT_OF(extension_names))
            return fail(
                error, 0,
                "unknown extension %s; there are X-GSER-TYPE, X-GSER-ASN and X-GSER-ENCODING",
                quote(span_of(name)).text);
        if (description_extension(description, name) != values)
            return fail(error, 0, "%s is given twice", extension_names[known]);
        if (!values || !values[0] || (values[1] && !names_agree(name, "X-GSER-ASN")))
            return fail(error, 0, "%s takes one value", extension_names[known]);
    }
    return description_extension(description, "X-GSER-TYPE") ||
           fail(error, 0, "X-GSER-TYPE is missing; it names the type of the values");
}

/* Each value is a line. RFC 4512 writes a quote as \27 and a backslash as \5C. */
static void join_lines(char **values, struct buffer *text)
{
    for (char **value = values; *value; value++) {
        for (const char *c = *value; *c; c++) {
            bool is_quote = strncmp(c, "\\27", 3) == 0;
            buffer_byte(text, is_quote ? '\'' : (uint8_t)*c);
            if (is_quote || strncasecmp(c, "\\5C", 3) == 0)
                c += 2;
        }
        if (values[1])
            buffer_byte(text, '\n');
    }
}

static void explain(struct span text, bool lines_were_joined, const struct error *cause,
                    struct error *error)
{
    enum {
        EXCERPT = 20
    };
    struct place place = place_in(text, cause->position);
    struct span rest =
        span_from(text, cause->position < text.length ? cause->position : text.length);
    size_t shown = 0;
    while (shown < EXCERPT && shown < rest.length && rest.data[shown] != '\n')
        shown++;
    bool may_be_comment = lines_were_joined && !strstr(cause->message, "joins lines") &&
                          memmem(text.data, text.length - rest.length, "--", 2);
    error_set(error, 0, "X-GSER-ASN line %zu, column %zu, at %s: %s%s", place.line, place.column,
              quote(span_slice(rest, 0, shown)).text, cause->message,
              may_be_comment ? " (slapd joins lines, so write comments as /* ... */)" : "");
}

static bool load_library(char **values, bool is_ber, struct asn1_library **library,
                         struct error *error)
{
    struct buffer text;
    struct error cause;
    buffer_init(&text);
    join_lines(values, &text);
    bool lines_were_joined = !memchr(text.data, '\n', text.length);
    if (text.failed)
        error_set(&cause, 0, "out of memory");
    else
        *library = catalog_load(buffer_span(&text), lines_were_joined, &cause);
    if (*library && is_ber && (*library)->has_tag_clash) {
        cause = (*library)->tag_clash;
        asn1_library_free(*library);
        *library = NULL;
    }
    if (!*library)
        explain(buffer_span(&text), lines_were_joined, &cause, error);
    buffer_free(&text);
    return *library != NULL;
}

bool definition_load(const LDAPSyntax *description, struct syntax_definition *definition,
                     struct error *error)
{
    if (!check_extensions(description, error))
        return false;
    struct span name = span_of(description_extension(description, "X-GSER-TYPE")[0]);
    char **encoding = description_extension(description, "X-GSER-ENCODING");
    char **asn1 = description_extension(description, "X-GSER-ASN");
    bool is_ber = encoding && strcasecmp(encoding[0], "ber") == 0;
    if (encoding && !is_ber && strcasecmp(encoding[0], "gser") != 0)
        return fail(error, 0, "X-GSER-ENCODING is 'gser' or 'ber', not %s",
                    quote(span_of(encoding[0])).text);
    struct asn1_library *library = NULL;
    if (asn1 && !load_library(asn1, is_ber, &library, error))
        return false;
    const struct asn1_type *type = asn1_find_type(library ? library : catalog_library(), name);
    if (!type) {
        asn1_library_free(library);
        return fail(error, 0, "X-GSER-TYPE: there is no type %s%s", quote(name).text,
                    asn1 ? " without parameters, in X-GSER-ASN or built in"
                         : " built in, and no X-GSER-ASN");
    }
    *definition = (struct syntax_definition){
        syntax_of_type(NULL, type, library, is_ber ? ENCODING_BER : ENCODING_GSER), library};
    return true;
}
