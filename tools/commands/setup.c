/* gser setup: puts the module, the overlay and the shipped aliases on a running slapd. */
#include "tools/output/output.h"
#include "tools/setup/steps.h"

enum {
    OPTION_DRY_RUN = FIRST_OWN_OPTION,
    OPTION_REMOVE,
    OPTION_SAME_VALUE,
    OPTION_NO_WAIT,
    OPTION_MODULE
};

static const struct option options[] = {
    {"dry-run", no_argument, NULL, OPTION_DRY_RUN},
    {"remove", no_argument, NULL, OPTION_REMOVE},
    {"same-value", no_argument, NULL, OPTION_SAME_VALUE},
    {"no-wait", no_argument, NULL, OPTION_NO_WAIT},
    {"module", required_argument, NULL, OPTION_MODULE},
    {NULL, 0, NULL, 0},
};

static bool install(struct setup *setup, const struct invocation *invocation)
{
    struct texts taken = {0};
    return setup_module(setup, own_option_value(invocation, OPTION_MODULE)) &&
           setup_schema(setup, &taken) &&
           setup_overlay(setup, taken, own_option_value(invocation, OPTION_SAME_VALUE));
}

static enum status change_server(struct connection *connection, const struct invocation *invocation)
{
    struct setup setup = {connection, .is_dry_run = own_option_value(invocation, OPTION_DRY_RUN)};
    bool removes = own_option_value(invocation, OPTION_REMOVE);
    enum status status = connection_open(connection) ? setup_find_database(&setup) : STATUS_UNKNOWN;
    if (status != STATUS_OK)
        return status;
    if (!(removes ? setup_remove_overlay(&setup) : install(&setup, invocation)))
        return STATUS_UNKNOWN;
    if (setup.change_count == 0)
        printf("%sNothing to change.\n", setup.is_dry_run ? "# " : "");
    return removes || setup.is_dry_run ||
                   setup_show_indexes(&setup, !own_option_value(invocation, OPTION_NO_WAIT))
               ? STATUS_OK
               : STATUS_UNKNOWN;
}

static enum status run(struct invocation *invocation)
{
    struct connection connection;
    enum status status = STATUS_USAGE;
    if (invocation->operand_count) {
        print_message("setup takes only options; -b names the database");
        return status;
    }
    if (connection_configure(&connection, invocation))
        status = change_server(&connection, invocation);
    connection_close(&connection);
    return status;
}

const struct command setup_command = {
    .name = "setup",
    .synopsis = "[OPTION...]",
    .summary = "Put the module, aliases and indexes on a running slapd",
    .help = "It adds only what is missing, so it can be run again, as after an upgrade.\n\n"
            "  -b SUFFIX         the database, if there are several\n"
            "  --dry-run         print the changes as LDIF, and make none\n"
            "  --same-value      add gser-same-value to an existing overlay; a new one gets it\n"
            "  --module FILE     where gser.la is on the server\n"
            "  --no-wait         do not wait until the indexes are built\n"
            "  --remove          take the overlay out; the module and the schema "
            "stay\n\n" CONNECTION_HELP "\nExample:\n"
            "  sudo gser setup -Y EXTERNAL -H ldapi:///\n",
    .own_letters = CONNECTION_LETTERS,
    .own_options = options,
    .run = run,
};
