/* gser filter: builds an LDAP filter from conditions in the short form. */
#include "tools/command.h"
#include "tools/condition/condition.h"
#include "tools/condition/query.h"
#include "tools/output/output.h"

/* Prints the filter of RFC 4515. Single quotes are escaped too, for pasting into a shell. */
static void print_ldap_filter(const char *attribute, struct span filter)
{
    struct buffer escaped;
    buffer_init(&escaped);
    append_escaped(&escaped, filter, "*()\\'");
    buffer_text(&escaped, ")\n");
    printf("(%s:componentFilterMatch:=", attribute);
    print_document(contents_of(&escaped));
    buffer_free(&escaped);
}

/* A filter that left a condition out would find too much. */
static bool is_exact(const struct query *query, const struct scope *scope)
{
    const struct condition *condition = query_beyond_filter(query);
    if (!condition)
        return true;
    const char *alias = is_same_attribute(scope->attribute, span_of("userCertificate"))
                            ? condition->meaning.alias
                            : NULL;
    return complain("%s: no component filter can ask this, as it needs a derived value; use gser "
                    "search or gser match, or on the server %s%s",
                    quote(condition->text).text, alias ? "the alias " : "an alias with the word ",
                    alias ? alias : condition->meaning.word->name);
}

static enum status run(struct invocation *invocation)
{
    struct span description = span_of(invocation->operands[0]);
    if (!is_attribute_description(description)) {
        print_message(
            "expected an attribute, such as userCertificate, before the conditions; found %s",
            quote(description).text);
        return STATUS_USAGE;
    }
    struct arena arena = {.limit = SIZE_MAX / 2};
    struct scope scope = {types_require_for(&invocation->types, without_options(description)),
                          invocation->types.library, without_options(description), &arena};
    struct query *query =
        scope.type ? query_compile(&scope, invocation->operands + 1, invocation->operand_count - 1,
                                   invocation->options & OPTION_ANY)
                   : NULL;
    bool is_built = query && is_exact(query, &scope);
    if (is_built && invocation->options & OPTION_RAW) {
        print_document(query_filter(query));
        putchar('\n');
    } else if (is_built) {
        print_ldap_filter(invocation->operands[0], query_filter(query));
    }
    query_free(query);
    arena_free(&arena);
    return is_built ? STATUS_OK : STATUS_USAGE;
}

const struct command filter_command = {
    .name = "filter",
    .synopsis = "[OPTION...] ATTRIBUTE CONDITION...",
    .summary = "Build an LDAP filter from short conditions",
    .help =
        "  --any             one condition is enough; by default one value must meet them all\n"
        "  --raw             print the component filter alone, not escaped for LDAP\n\n"
        "Conditions:\n"
        "  NAME = VALUE      also != < <= > >=; every character of VALUE is plain text\n"
        "  NAME ~ PATTERN    * is any text; also !~\n"
        "  NAME has BIT      a named bit is set; also !has\n"
        "  NAME is GSER      equal to a value as gser paths prints it\n"
        "  NAME, !NAME       the component is present, or absent\n"
        "A NAME is a reference, or enough of its words to tell it: notAfter, subject.cn.\n"
        "Also email, san, upn, expires and serial; in match and search, sid, keySize, "
        "fingerprint.\n"
        "Times are ISO 8601 in UTC, or now+30d. Numbers are decimal, or 0x1000, 10:00, 0A1B.\n\n"
        "Examples:\n"
        "  gser filter userCertificate 'notAfter < 2027-01-01' 'rfc822Name = a@example.com'\n"
        "  gser filter userCertificate 'dNSName ~ *.example.com' 'extKeyUsage = serverAuth'\n"
        "  gser filter certificateRevocationList 'serialNumber = 0x0A1B'\n"
        "  gser filter --asn1 badge.asn1 --type Badge badge 'id >= 100' 'doors = lab'\n",
    .options = OPTION_TYPE | OPTION_ASN1 | OPTION_ANY | OPTION_RAW,
    .least_operands = 2,
    .run = run,
};
