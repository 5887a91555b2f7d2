/* gser expiry: a monitoring plugin for certificates and CRLs that are about to run out. */
#include <stdlib.h>

#include "tools/condition/nickname.h"
#include "tools/output/output.h"
#include "tools/search/listing.h"

enum {
    OPTION_WARNING = FIRST_SEARCH_OPTION,
    OPTION_CRITICAL,
    OPTION_EXPIRED,
    OPTION_UNLESS_RENEWED
};

static const struct option options[] = {
    {"filter", required_argument, NULL, OPTION_ENTRY_FILTER},
    {"columns", required_argument, NULL, OPTION_COLUMNS},
    {"warning", required_argument, NULL, OPTION_WARNING},
    {"critical", required_argument, NULL, OPTION_CRITICAL},
    {"expired", no_argument, NULL, OPTION_EXPIRED},
    {"unless-renewed", no_argument, NULL, OPTION_UNLESS_RENEWED},
    {NULL, 0, NULL, 0},
};

/* The plugins' exit statuses. */
enum verdict {
    VERDICT_OK,
    VERDICT_WARNING,
    VERDICT_CRITICAL,
    VERDICT_UNKNOWN
};

/* To the second, as cells have it, so that text order is time order. */
struct moment {
    char text[sizeof "2027-01-31T12:00:00"];
};

struct threshold {
    const char *text;
    time_t seconds;
    struct moment end;
    size_t count;
};

struct expiry {
    struct finder finder;
    struct listing listing;
    struct threshold expired, critical, warning;
    bool alarms_on_expired, skips_renewed, is_crl;
    struct fields end, identity;
};

static bool read_period(const char *option, struct threshold *threshold)
{
    static const char units[] = "smhdw";
    static const time_t seconds[] = {1, 60, 3600, 86400, 7 * 86400};
    const char *text = threshold->text;
    size_t digits = strspn(text, "0123456789");
    const char *unit = strchr(units, text[digits] ? text[digits] : 'd');
    if (digits == 0 || digits > 5 || !unit || (text[digits] && text[digits + 1]))
        return complain("%s takes a period such as 30d, 12h, 90m or 2w, not %s", option,
                        quote(span_of(text)).text);
    threshold->seconds = strtol(text, NULL, 10) * seconds[unit - units];
    return true;
}

static void set_end(struct threshold *threshold, time_t now)
{
    struct tm parts;
    now += threshold->seconds;
    strftime(threshold->end.text, sizeof threshold->end.text, "%Y-%m-%dT%H:%M:%S",
             gmtime_r(&now, &parts));
}

static bool read_options(struct expiry *expiry, const struct invocation *invocation)
{
    const char *warning = own_option_value(invocation, OPTION_WARNING);
    const char *critical = own_option_value(invocation, OPTION_CRITICAL);
    expiry->alarms_on_expired = own_option_value(invocation, OPTION_EXPIRED);
    expiry->skips_renewed = own_option_value(invocation, OPTION_UNLESS_RENEWED);
    expiry->warning.text = warning ? warning : "30d";
    expiry->critical.text = critical ? critical : "7d";
    if (!read_period("--warning", &expiry->warning) ||
        !read_period("--critical", &expiry->critical))
        return false;
    if (expiry->critical.seconds > expiry->warning.seconds) {
        if (warning && critical)
            return complain("--critical must not be longer than --warning");
        if (critical)
            expiry->warning = expiry->critical;
        else
            expiry->critical = (struct threshold){.text = "0d"};
    }
    time_t now = time(NULL);
    set_end(&expiry->expired, now);
    set_end(&expiry->critical, now);
    set_end(&expiry->warning, now);
    return true;
}

static void take_moment(const struct cell *cell, void *context)
{
    struct moment *moment = context;
    if (cell->text.length >= sizeof moment->text)
        memcpy(moment->text, cell->text.data, sizeof moment->text - 1);
}

/* Empty if the value has no end. */
static struct moment end_of(const struct expiry *expiry, const struct value *value)
{
    struct moment end = {""};
    column_visit(expiry->end.items[0].column, value, take_moment, &end);
    return end;
}

/* Renewals */

struct renewal {
    const struct expiry *expiry;
    struct moment end;
    struct buffer identity;
    bool is_found;
};

static void add_to_identity(const struct cell *cell, void *identity)
{
    if (cell->text.length)
        row_add_cell(identity, cell->key);
}

/* A CRL's issuer; a certificate's subject or, where that is empty, its other names. */
static void read_identity(const struct expiry *expiry, const struct value *value,
                          struct buffer *identity)
{
    buffer_init(identity);
    for (size_t i = 0; i < expiry->identity.count && !identity->length; i++)
        column_visit(expiry->identity.items[i].column, value, add_to_identity, identity);
}

static void look_for_renewal(const struct found_entry *entry, const struct value *value,
                             void *context)
{
    struct renewal *renewal = context;
    struct buffer identity;
    (void)entry;
    if (renewal->is_found || strcmp(end_of(renewal->expiry, value).text, renewal->end.text) <= 0)
        return;
    read_identity(renewal->expiry, value, &identity);
    renewal->is_found = span_equal(contents_of(&identity), contents_of(&renewal->identity));
    buffer_free(&identity);
}

static bool is_renewed(const struct expiry *expiry, const struct found_entry *entry,
                       const struct value *value)
{
    struct renewal renewal = {expiry, end_of(expiry, value), .is_found = false};
    read_identity(expiry, value, &renewal.identity);
    if (renewal.identity.length)
        finder_each_value(&expiry->finder, entry, look_for_renewal, &renewal);
    buffer_free(&renewal.identity);
    return renewal.is_found;
}

static void take_value(const struct found_entry *entry, const struct value *value, void *context)
{
    struct expiry *expiry = context;
    if (expiry->skips_renewed && is_renewed(expiry, entry, value))
        return;
    struct moment end = end_of(expiry, value);
    bool is_expired = strcmp(end.text, expiry->expired.end.text) < 0;
    if (is_expired)
        expiry->expired.count++;
    else if (strcmp(end.text, expiry->critical.end.text) <= 0)
        expiry->critical.count++;
    else
        expiry->warning.count++;
    if (!is_expired || expiry->alarms_on_expired)
        listing_add(entry, value, &expiry->listing);
}

/* The status line */

static enum status print_verdict(enum verdict verdict, const char *text, const char *data)
{
    static const char *const words[] = {"OK", "WARNING", "CRITICAL", "UNKNOWN"};
    struct buffer line;
    buffer_init(&line);
    append_escaped(&line, span_of(text), "|");
    printf("GSER %s - %s%s\n", words[verdict], buffer_string(&line), data);
    buffer_free(&line);
    return (enum status)verdict;
}

static enum status give_up(const struct expiry *expiry)
{
    const char *failure = expiry->finder.connection.failure;
    return print_verdict(VERDICT_UNKNOWN,
                         *failure ? failure : "a mistake in the command; standard error says which",
                         "");
}

/* What is critical stays so however much was missed; nothing milder can be told from a part. */
static enum status report(struct expiry *expiry, bool is_whole)
{
    struct connection *connection = &expiry->finder.connection;
    size_t critical = expiry->critical.count, warning = expiry->warning.count;
    size_t expired = expiry->expired.count;
    enum verdict verdict = critical || (expired && expiry->alarms_on_expired) ? VERDICT_CRITICAL
                           : !is_whole                                        ? VERDICT_UNKNOWN
                           : warning                                          ? VERDICT_WARNING
                                                                              : VERDICT_OK;
    if (!is_whole && !critical && !warning && !expired)
        return give_up(expiry);
    enum status status = print_verdict(
        verdict,
        kept_format(connection, "%s%s%s: %zu within %s, %zu more within %s, %zu expired",
                    is_whole ? "" : connection->failure, is_whole ? "" : "; ",
                    expiry->is_crl ? "CRLs running out" : "certificates expiring", critical,
                    expiry->critical.text, warning, expiry->warning.text, expired),
        kept_format(connection, " | critical=%zu;;0;0 warning=%zu;0;;0 expired=%zu;;%s;0", critical,
                    warning, expired, expiry->alarms_on_expired ? "0" : ""));
    listing_finish(&expiry->listing);
    return status;
}

static bool choose_fields(struct expiry *expiry)
{
    struct finder *finder = &expiry->finder;
    expiry->is_crl = is_builtin_type(finder->scope.type, "CertificateList");
    if (!is_nickname(&finder->scope, span_of("expires")))
        return complain("%s holds neither certificates nor CRLs", finder->attribute);
    if (expiry->skips_renewed && !expiry->is_crl &&
        !is_builtin_type(finder->scope.type, "Certificate"))
        return complain("--unless-renewed needs a subject, and %s has none", finder->attribute);
    return fields_add(&expiry->end, finder, "expires", false) &&
           (!expiry->skips_renewed ||
            fields_add(&expiry->identity, finder, expiry->is_crl ? "issuer" : "subject,san", true));
}

static enum status check(struct expiry *expiry, const struct invocation *invocation)
{
    struct finder *finder = &expiry->finder;
    struct listing_options listing = {.columns = own_option_value(invocation, OPTION_COLUMNS),
                                      .sort = "expires",
                                      .reserved = "|"};
    char *condition =
        (char *)kept_format(&finder->connection, "expires <= %sZ", expiry->warning.end.text);
    struct query *soon = listing_open(&expiry->listing, finder, listing)
                             ? query_compile(&finder->scope, &condition, 1, false)
                             : NULL;
    enum status status =
        soon ? report(expiry, finder_run(finder, soon, take_value, expiry) && !finder->sees_nothing)
             : give_up(expiry);
    if (soon)
        query_free(soon);
    listing_close(&expiry->listing);
    return status;
}

static enum status run(struct invocation *invocation)
{
    struct expiry expiry = {0};
    if (!read_options(&expiry, invocation))
        return give_up(&expiry);
    enum status status =
        finder_open(&expiry.finder, invocation) == STATUS_OK && choose_fields(&expiry)
            ? check(&expiry, invocation)
            : give_up(&expiry);
    fields_free(&expiry.end);
    fields_free(&expiry.identity);
    finder_close(&expiry.finder);
    return status;
}

const struct command expiry_command = {
    .name = "expiry",
    .synopsis = "[OPTION...] [CONDITION...]",
    .summary = "Watch a directory's certificates or CRLs, as a monitoring plugin",
    .help = FINDER_HELP
    "  --warning PERIOD  warn of what ends within it: 30d by default; also 12h, 90m, 2w\n"
    "  --critical PERIOD  likewise; 7d by default\n"
    "  --expired         what has expired is critical, not merely counted\n"
    "  --unless-renewed  leave out one whose entry holds a later one with the same "
    "subject\n\n" CONNECTION_HELP
    "\nExit status: 0 OK, 1 warning, 2 critical, 3 it could not tell.\n\n"
    "Examples:\n"
    "  gser expiry -x -H ldap://localhost --warning 30d --critical 7d --unless-renewed\n"
    "  gser expiry -x --attribute certificateRevocationList --warning 2d --critical 12h "
    "--expired\n",
    .options = FINDER_OPTIONS,
    .own_letters = FINDER_LETTERS,
    .own_options = options,
    .is_plugin = true,
    .run = run,
};
