#include "tools/search/finder.h"

#include "catalog/syntaxes.h"
#include "tools/input/input_value.h"
#include "tools/input/pkcs7.h"
#include "tools/output/output.h"
#include "tools/output/progress.h"

enum {
    FAULTS_SHOWN = 5
};

/* One run of a search. */
struct pass {
    struct finder *finder;
    struct query *also;
    found_visitor *visit;
    void *context;
    size_t malformed_count, withheld_count;
};

static bool read_scope(const char *word, int *scope)
{
    static const struct {
        const char *word;
        int scope;
    } scopes[] = {{"base", LDAP_SCOPE_BASE},         {"one", LDAP_SCOPE_ONELEVEL},
                  {"onelevel", LDAP_SCOPE_ONELEVEL}, {"sub", LDAP_SCOPE_SUBTREE},
                  {"subtree", LDAP_SCOPE_SUBTREE},   {"children", LDAP_SCOPE_CHILDREN}};
    for (size_t i = 0; i < COUNT_OF(scopes); i++) {
        *scope = scopes[i].scope;
        if (strcasecmp(word, scopes[i].word) == 0)
            return true;
    }
    return complain("-s takes base, one, sub or children, not %s", quote(span_of(word)).text);
}

/* It must be one filter by itself, or it could change the meaning of what it is joined to. */
static bool read_entry_filter(struct finder *finder, const char *filter)
{
    struct berval encoded = {0};
    finder->entry_filter =
        *filter == '(' ? filter : kept_format(&finder->connection, "(%s)", filter);
    size_t depth = 0;
    const char *end = finder->entry_filter;
    do
        depth += (size_t)((*end == '(') - (*end == ')'));
    while (*++end && depth);
    bool is_valid = !*end && ldap_create_assertion_control_value(finder->connection.ldap,
                                                                 (char *)finder->entry_filter,
                                                                 &encoded) == LDAP_SUCCESS;
    ber_memfree(encoded.bv_val);
    return is_valid || complain("--filter: %s is no LDAP filter", quote(span_of(filter)).text);
}

static bool read_options(struct finder *finder)
{
    const struct invocation *invocation = finder->invocation;
    for (size_t i = 0; i < invocation->own_option_count; i++) {
        const struct own_option *option = &invocation->own_options[i];
        if ((option->code == 's' && !read_scope(option->value, &finder->search.scope)) ||
            (option->code == 'z' && !read_option_number(option, &finder->search.size_limit)) ||
            (option->code == OPTION_ENTRY_FILTER && !read_entry_filter(finder, option->value)))
            return false;
    }
    struct span attribute = span_of(finder->attribute);
    finder->scope.attribute = without_options(attribute);
    return is_attribute_description(attribute) ||
           complain("--attribute: %s is no attribute's name", quote(attribute).text);
}

static const char *attribute_type(struct finder *finder)
{
    return connection_keep(&finder->connection, finder->scope.attribute);
}

static bool compile(struct finder *finder)
{
    const struct invocation *invocation = finder->invocation;
    finder->scope.type = finder->syntax.type
                             ? finder->syntax.type
                             : types_require_for(&invocation->types, finder->scope.attribute);
    finder->scope.library = invocation->types.library;
    if (finder->scope.type)
        finder->query = query_compile(&finder->scope, invocation->operands,
                                      invocation->operand_count, invocation->options & OPTION_ANY);
    return finder->query != NULL;
}

/* Without a base, a server's only tree is surely the one meant. */
static const char *choose_base(struct connection *connection)
{
    const char *base = connection_base(connection);
    if (base)
        return base;
    struct texts trees = lookup_values(connection, "", "namingContexts");
    if (trees.count == 1)
        return trees.items[0];
    print_message("there is no -b, and no BASE in ldap.conf");
    for (size_t i = 0; i < trees.count; i++)
        print_message("  the server has -b '%s'", trees.items[i]);
    return "";
}

enum status finder_open(struct finder *finder, struct invocation *invocation)
{
    struct connection *connection = &finder->connection;
    struct types *types = &invocation->types;
    *finder = (struct finder){
        .schema = {.connection = connection},
        .scope = {.arena = &connection->arena},
        .attribute = invocation->attribute ? invocation->attribute : "userCertificate",
        .invocation = invocation,
        .search = {.scope = LDAP_SCOPE_SUBTREE, .size_limit = -1},
        .entry_filter = "",
    };
    if (!connection_configure(connection, invocation) || !read_options(finder))
        return STATUS_USAGE;
    const struct syntax *standard = standard_syntax(finder->scope.attribute);
    if (standard)
        finder->syntax = *standard;
    /* A mistake is told before a password is asked for, unless the server has the type. */
    bool asks_server =
        !standard && !types->type && !types->library && !holds_pkcs7(finder->scope.attribute);
    if (!asks_server && !compile(finder))
        return STATUS_USAGE;
    if (!connection_open(connection))
        return STATUS_UNKNOWN;
    finder->search.base = choose_base(connection);
    if (!asks_server)
        return STATUS_OK;
    subschema_syntax(&finder->schema, attribute_type(finder), types, &finder->syntax);
    return compile(finder) ? STATUS_OK : STATUS_USAGE;
}

void finder_close(struct finder *finder)
{
    if (finder->query)
        query_free(finder->query);
    subschema_free(&finder->schema);
    connection_close(&finder->connection);
}

const char *finder_naming_context(struct finder *finder)
{
    struct texts trees = lookup_values(&finder->connection, "", "namingContexts");
    const char *top = finder->search.base;
    for (size_t i = 0; i < trees.count; i++)
        if (*trees.items[i] && dn_is_within(top, trees.items[i]))
            top = trees.items[i];
    return top;
}

bool found_value_is_of(const struct found_value *value, struct texts names)
{
    struct span type = without_options(value->attribute);
    for (size_t i = 0; i < names.count; i++)
        if (span_is_ignoring_case(type, names.items[i]))
            return true;
    return false;
}

static bool is_searched(const struct finder *finder, const struct found_value *value)
{
    return !finder->other_attributes.count || found_value_is_of(value, finder->names) ||
           is_same_attribute(without_options(value->attribute), finder->scope.attribute);
}

struct unpacking {
    const struct found_entry *entry;
    found_visitor *visit;
    void *context;
};

static void visit_contained(const struct asn1_type *type, struct span ber, void *context)
{
    const struct unpacking *unpacking = context;
    struct value value;
    if (is_builtin_type(type, "Certificate") && value_open(type, ber, NULL, &value))
        unpacking->visit(unpacking->entry, &value, unpacking->context);
}

/* Opens one value and visits it, or each certificate in it; false if it is malformed. */
static bool visit_value(const struct finder *finder, const struct found_entry *entry,
                        struct span bytes, found_visitor *visit, void *context, struct error *error)
{
    const struct types *types = &finder->invocation->types;
    struct syntax syntax = finder->syntax;
    if (!syntax.type && !types->type)
        return pkcs7_visit(bytes, visit_contained, &(struct unpacking){entry, visit, context},
                           error);
    if (!syntax.type)
        syntax = syntax_of_type(NULL, types->type, types->library,
                                looks_like_ber(bytes, types) || span_byte(bytes, 0) == 0
                                    ? ENCODING_BER
                                    : ENCODING_GSER);
    if (syntax.encoding == ENCODING_BER && is_placeholder(bytes))
        return true;
    struct buffer scratch;
    struct value value;
    buffer_init(&scratch);
    bool is_open = syntax_open(&syntax, bytes, &scratch, &value, error);
    if (is_open)
        visit(entry, &value, context);
    buffer_free(&scratch);
    return is_open;
}

void finder_each_value(const struct finder *finder, const struct found_entry *entry,
                       found_visitor *visit, void *context)
{
    for (size_t i = 0; i < entry->count; i++)
        if (is_searched(finder, &entry->values[i]))
            visit_value(finder, entry, entry->values[i].bytes, visit, context, NULL);
}

static void report_malformed(struct pass *pass, const struct found_entry *entry, const char *cause)
{
    progress_clear();
    if (++pass->malformed_count <= FAULTS_SHOWN)
        print_message("%.*s: a malformed value is left out: %s", (int)entry->dn.length,
                      (const char *)entry->dn.data, cause);
}

static void test_value(const struct found_entry *entry, const struct value *value, void *context)
{
    struct pass *pass = context;
    enum truth truth = query_test(pass->finder->query, value);
    if (truth == TRUTH_TRUE && pass->also)
        truth = query_test(pass->also, value);
    if (truth == TRUTH_TRUE)
        pass->visit(entry, value, pass->context);
    else if (truth == TRUTH_UNDEFINED)
        report_malformed(pass, entry, "the conditions cannot be tested on it");
}

static bool take_entry(const struct found_entry *entry, void *context)
{
    struct pass *pass = context;
    struct error error;
    bool has_value = false;
    for (size_t i = 0; i < entry->count; i++) {
        if (!is_searched(pass->finder, &entry->values[i]))
            continue;
        has_value = true;
        if (!visit_value(pass->finder, entry, entry->values[i].bytes, test_value, pass, &error))
            report_malformed(pass, entry, error_describe(&error).text);
    }
    pass->withheld_count += !has_value;
    return !ferror(stdout);
}

/* The LDAP filter that narrows the entries for a query; empty if there is none. */
static const char *narrowing_of(struct finder *finder, const struct query *query)
{
    if (!query || !query_filter(query).length)
        return "";
    struct buffer escaped;
    buffer_init(&escaped);
    append_escaped(&escaped, query_filter(query), "*()\\");
    const char *filter = kept_format(&finder->connection, "(%s:componentFilterMatch:=%s)",
                                     finder->attribute, keep(finder->scope.arena, &escaped).data);
    buffer_free(&escaped);
    return filter;
}

/* Is the filter TRUE or FALSE for an entry that meets `premise`? A server that does not understand
 * a filter makes it Undefined, and says nothing. Its schema would not show what lies behind a
 * proxy.
 */
static bool is_understood(struct finder *finder, const char *dn, const char *premise,
                          const char *filter)
{
    struct kept_entry *entry;
    struct lookup lookup = {
        dn, LDAP_SCOPE_BASE,
        kept_format(&finder->connection, "(&%s(|%s(!%s)))", premise, filter, filter),
        .attributes = LDAP_NO_ATTRS};
    return lookup_run(&finder->connection, lookup, &entry) == LDAP_SUCCESS && entry;
}

/* The base may hold no value to try the filter on, so an empty answer is checked on one that does.
 */
static bool is_rightly_empty(struct finder *finder, const char *holders, const char *filter)
{
    struct kept_entry *holder;
    struct lookup lookup = {finder->search.base, finder->search.scope, holders, LDAP_NO_ATTRS, 1};
    int code = lookup_run(&finder->connection, lookup, &holder);
    finder->sees_nothing = !holder && code == LDAP_SUCCESS;
    if (!holder) /* a limit on scans is no reason to try one */
        return code == LDAP_SUCCESS || code == LDAP_ADMINLIMIT_EXCEEDED;
    return is_understood(
        finder, holder->dn,
        kept_format(&finder->connection, "(%s:componentFilterMatch:=and:{ })", finder->attribute),
        filter);
}

static bool run_pass(struct pass *pass, const char *filter)
{
    struct finder *finder = pass->finder;
    finder->search.filter = filter;
    bool is_whole = paged_search_run(&finder->connection, &finder->search);
    if (pass->malformed_count > FAULTS_SHOWN)
        print_message("so are %zu more", pass->malformed_count - FAULTS_SHOWN);
    if (pass->withheld_count)
        return connection_fail(&finder->connection,
                               "the result is partial: you may not read the %s of %zu entries",
                               finder->attribute, pass->withheld_count);
    return is_whole;
}

bool finder_run(struct finder *finder, struct query *also, found_visitor *visit, void *context)
{
    struct connection *connection = &finder->connection;
    struct pass pass = {finder, also, visit, context, 0, 0};
    struct texts attributes = {0};
    texts_add(&connection->arena, &attributes, finder->attribute);
    for (size_t i = 0; i < finder->other_attributes.count; i++)
        texts_add(&connection->arena, &attributes, finder->other_attributes.items[i]);
    texts_add(&connection->arena, &attributes, NULL);
    if (finder->other_attributes.count)
        finder->names = subschema_names(&finder->schema, attribute_type(finder));
    finder->search.attributes = attributes.items;
    finder->search.visit = take_entry;
    finder->search.context = &pass;

    const char *holders =
        kept_format(connection, "(&(%s=*)%s)", finder->attribute, finder->entry_filter);
    const char *terms = kept_format(connection, "%s%s", narrowing_of(finder, finder->query),
                                    narrowing_of(finder, also));
    const char *narrowing = kept_format(connection, "(&%s)", terms);
    bool is_whole = false, is_answered = false;
    if (*terms && is_understood(finder, finder->search.base, "", narrowing)) {
        is_whole = run_pass(&pass, kept_format(connection, "(&%s%s)", terms, finder->entry_filter));
        is_answered =
            !is_whole || finder->search.entry_count || is_rightly_empty(finder, holders, narrowing);
    }
    if (!is_answered) {
        is_whole = run_pass(&pass, holders);
        finder->sees_nothing = is_whole && !finder->search.entry_count;
        if (*terms && finder->search.entry_count)
            print_message("the server did not evaluate the conditions, as without the gser module; "
                          "they were tested on the client");
    }
    if (finder->sees_nothing)
        connection_fail(connection, "no entry under %s has a %s that you may see",
                        quote(span_of(finder->search.base)).text, finder->attribute);
    return is_whole;
}
