/* gser search: lists the certificates, or other values, in a directory that meet conditions. */
#include "tools/output/output.h"
#include "tools/search/crl_source.h"
#include "tools/search/listing.h"

enum {
    OPTION_FORMAT = FIRST_SEARCH_OPTION,
    OPTION_SORT,
    OPTION_COUNT_BY,
    OPTION_REVOKED,
    OPTION_CRL,
    OPTION_CRL_BASE
};

static const struct option options[] = {
    {"filter", required_argument, NULL, OPTION_ENTRY_FILTER},
    {"columns", required_argument, NULL, OPTION_COLUMNS},
    {"format", required_argument, NULL, OPTION_FORMAT},
    {"sort", required_argument, NULL, OPTION_SORT},
    {"count-by", required_argument, NULL, OPTION_COUNT_BY},
    {"revoked", no_argument, NULL, OPTION_REVOKED},
    {"crl", required_argument, NULL, OPTION_CRL},
    {"crl-base", required_argument, NULL, OPTION_CRL_BASE},
    {NULL, 0, NULL, 0},
};

struct search {
    struct finder finder;
    struct listing listing;
    struct revocations revocations;
    size_t count_without_crl;
    bool is_partial;
};

static bool read_options(const struct invocation *invocation, struct listing_options *listing)
{
    static const char *const formats[] = {
        [FORMAT_TABLE] = "table", [FORMAT_CSV] = "csv", [FORMAT_JSON] = "json"};
    const char *format = own_option_value(invocation, OPTION_FORMAT);
    *listing = (struct listing_options){.columns = own_option_value(invocation, OPTION_COLUMNS),
                                        .sort = own_option_value(invocation, OPTION_SORT),
                                        .count_by = own_option_value(invocation, OPTION_COUNT_BY)};
    while (format && strcmp(format, formats[listing->format]) != 0)
        if (++listing->format == COUNT_OF(formats))
            return complain("--format takes table, csv or json, not %s",
                            quote(span_of(format)).text);
    if (listing->count_by && (listing->columns || listing->sort))
        return complain("--count-by has its own columns and order; leave out --columns and --sort");
    return own_option_value(invocation, OPTION_REVOKED) ||
           !(own_option_value(invocation, OPTION_CRL) ||
             own_option_value(invocation, OPTION_CRL_BASE)) ||
           complain("--crl and --crl-base go with --revoked");
}

static enum status gather_crls(struct search *search, const struct invocation *invocation)
{
    struct finder *finder = &search->finder;
    const char *base = own_option_value(invocation, OPTION_CRL_BASE);
    search->revocations.arena = finder->scope.arena;
    if (!is_builtin_type(finder->scope.type, "Certificate")) {
        print_message("--revoked is for certificates, and %s holds none", finder->attribute);
        return STATUS_USAGE;
    }
    for (size_t i = 0; i < invocation->own_option_count; i++)
        if (invocation->own_options[i].code == OPTION_CRL &&
            !crls_read_file(&search->revocations, invocation->own_options[i].value))
            return STATUS_USAGE;
    /* A CA's entry seldom lies among its users'. */
    if (!base && !own_option_value(invocation, OPTION_CRL))
        base = finder_naming_context(finder);
    search->is_partial =
        base && !crls_read_directory(&search->revocations, &finder->connection, base);
    if (!revocations_settle(&search->revocations))
        print_message("a delta CRL lacks its base, so earlier revocations may be missed");
    if (search->revocations.count)
        return STATUS_OK;
    print_message("found no CRL to judge by; --crl FILE or --crl-base DN says where they are");
    return STATUS_UNKNOWN;
}

static void add_if_revoked(const struct found_entry *entry, const struct value *value,
                           void *context)
{
    struct search *search = context;
    enum standing standing = revocations_judge(&search->revocations, value);
    search->count_without_crl += standing == STANDING_WITHOUT_CRL;
    if (standing == STANDING_REVOKED)
        listing_add(entry, value, &search->listing);
}

static enum status list(struct search *search, const struct invocation *invocation)
{
    bool is_revoked = own_option_value(invocation, OPTION_REVOKED);
    enum status status = is_revoked ? gather_crls(search, invocation) : STATUS_OK;
    if (status != STATUS_OK)
        return status;
    search->is_partial |= is_revoked
                              ? !finder_run(&search->finder, NULL, add_if_revoked, search)
                              : !finder_run(&search->finder, NULL, listing_add, &search->listing);
    listing_finish(&search->listing);
    if (search->count_without_crl)
        print_message("certificates not judged, for lack of a CRL of their issuer: %zu",
                      search->count_without_crl);
    return search->is_partial ? STATUS_UNKNOWN : search->listing.count ? STATUS_OK : STATUS_NO;
}

static enum status run(struct invocation *invocation)
{
    struct search search = {0};
    struct listing_options listing;
    if (!read_options(invocation, &listing))
        return STATUS_USAGE;
    enum status status = finder_open(&search.finder, invocation);
    if (status == STATUS_OK) {
        status = listing_open(&search.listing, &search.finder, listing) ? list(&search, invocation)
                                                                        : STATUS_USAGE;
        listing_close(&search.listing);
    }
    finder_close(&search.finder);
    return status;
}

const struct command search_command = {
    .name = "search",
    .synopsis = "[OPTION...] [CONDITION...]",
    .summary = "List the certificates in a directory that meet conditions",
    .help = FINDER_HELP
    "  --format FORMAT   table, csv or json\n"
    "  --sort LIST       by these columns; -NAME is the greatest first\n"
    "  --count-by NAME   count the rows with each value, or for a time in each month\n"
    "  --revoked         only what a CRL of its own issuer revokes, from the directory\n"
    "  --crl FILE        take the CRLs from FILE instead; may be repeated\n"
    "  --crl-base DN     look for the directory's CRLs beneath this entry\n\n" CONNECTION_HELP
    "\nExit status: 0 rows, 1 none, 2 a mistake, 3 no answer or only part of one.\n\n"
    "Examples:\n"
    "  gser search -x -H ldap://localhost -b dc=example,dc=com 'expires < now+30d'\n"
    "  gser search -x --format csv --columns mail,expires --sort expires 'keySize < 2048'\n"
    "  gser search -x --count-by issuer\n",
    .options = FINDER_OPTIONS,
    .own_letters = FINDER_LETTERS,
    .own_options = options,
    .run = run,
};
