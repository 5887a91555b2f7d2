/* The gser tool: reads the command line and runs one command. */
#include <errno.h>
#include <stdlib.h>

#include "catalog/catalog.h"
#include "tools/command.h"
#include "tools/output/output.h"

static const struct command *const commands[] = {
    &search_command, &expiry_command, &setup_command,  &decode_command,
    &encode_command, &check_command,  &paths_command,  &filter_command,
    &match_command,  &dn_command,     &schema_command,
};

static const struct option long_options[] = {
    {"type", required_argument, NULL, OPTION_TYPE},
    {"asn1", required_argument, NULL, OPTION_ASN1},
    {"attribute", required_argument, NULL, OPTION_ATTRIBUTE},
    {"file-urls", no_argument, NULL, OPTION_FILE_URLS},
    {"password-file", required_argument, NULL, OPTION_PASSWORD_FILE},
    {"indent", no_argument, NULL, OPTION_INDENT},
    {"one-line", no_argument, NULL, OPTION_ONE_LINE},
    {"pem", no_argument, NULL, OPTION_PEM},
    {"base64", no_argument, NULL, OPTION_BASE64},
    {"strict", no_argument, NULL, OPTION_STRICT},
    {"positions", no_argument, NULL, OPTION_POSITIONS},
    {"any", no_argument, NULL, OPTION_ANY},
    {"raw", no_argument, NULL, OPTION_RAW},
    {"explain", no_argument, NULL, OPTION_EXPLAIN},
    {"ldif", no_argument, NULL, OPTION_LDIF},
    {"ber", no_argument, NULL, OPTION_BER},
    {"help", no_argument, NULL, OPTION_HELP},
    {NULL, 0, NULL, 0},
};

/* Lists the commands. */
static void print_overview(FILE *stream)
{
    fputs("Usage: gser COMMAND [OPTION...] [OPERAND...]\n"
          "Look inside certificates and other ASN.1 values, and search them as slapd does.\n\n",
          stream);
    for (size_t i = 0; i < COUNT_OF(commands); i++)
        fprintf(stream, "  %-7s %s\n", commands[i]->name, commands[i]->summary);
    fputs("\nExamples:\n"
          "  gser paths alice.pem\n"
          "  gser filter userCertificate 'notAfter < 2027-01-01' 'rfc822Name = a@example.com'\n"
          "  gser match --explain 'notAfter < 2027-01-01' alice.pem\n\n"
          "Exit status: 0 success, 1 no match or invalid data, 2 a mistake in the command.\n"
          "More: gser COMMAND --help, gser --version, man gser\n",
          stream);
}

/* Describes one command. */
static void print_help(const struct command *command)
{
    printf("Usage: gser %s %s\n%s.\n\n", command->name, command->synopsis, command->summary);
    if ((command->options & OPTIONS_OF_INPUT) == OPTIONS_OF_INPUT)
        fputs("A FILE holds DER, PEM, PKCS #7 or #12, base64, hex, LDIF or GSER; - or none is\n"
              "standard input.\n\n"
              "  --attribute NAME  the attribute to take from LDIF\n"
              "  --file-urls       read the files that LDIF names with :< file://\n"
              "  --password-file FILE\n"
              "                    its first line is the password for PKCS #12\n",
              stdout);
    if (command->options & OPTION_ASN1)
        fputs("  --type NAME       the ASN.1 type; not needed for certificates and CRLs\n"
              "  --asn1 FILE       add the types in FILE; may be repeated\n",
              stdout);
    fputs(command->help, stdout);
}

/* The long options to look for. Other commands' options are known, to be refused by name, but not
 * beside a command's own, whose abbreviations they would spoil. */
static struct option *options_of(const struct command *command)
{
    size_t count = 0;
    while (command->own_options && command->own_options[count].name)
        count++;
    struct option *options = must_have(calloc(count + COUNT_OF(long_options), sizeof *options));
    for (size_t i = 0; i < count; i++)
        options[i] = command->own_options[i];
    for (const struct option *shared = long_options; shared->name; shared++)
        if (!command->own_options || (command->options | OPTION_HELP) & (unsigned)shared->val)
            options[count++] = *shared;
    return options;
}

/* Reads the options and operands that follow the command's name, which is `arguments[0]`. */
static bool read_arguments(const struct command *command, const struct option *options, int count,
                           char **arguments, struct invocation *invocation)
{
    int option, index = 0;
    char letters[64];
    snprintf(letters, sizeof letters, ":h%s", command->own_letters ? command->own_letters : "");
    opterr = 0;
    while ((option = getopt_long(count, arguments, letters, options, &index)) != -1) {
        if (option == 'h')
            option = OPTION_HELP;
        if (option == ':')
            return complain("%s needs a value", arguments[optind - 1]);
        if (option == '?' && optopt > 0 && optopt < OPTION_TYPE)
            return complain("unknown option -%c; put -- before operands that begin with -", optopt);
        if (option == '?')
            return complain("unknown option %s", arguments[optind - 1]);
        if (option < OPTION_TYPE || option >= FIRST_OWN_OPTION) {
            invocation->own_options =
                must_have(reallocarray(invocation->own_options, invocation->own_option_count + 1,
                                       sizeof *invocation->own_options));
            invocation->own_options[invocation->own_option_count++] =
                (struct own_option){option, optarg};
            continue;
        }
        if (!((command->options | OPTION_HELP) & (unsigned)option))
            return complain("%s has no option --%s", command->name, options[index].name);
        invocation->options |= (unsigned)option;
        if (option == OPTION_TYPE)
            invocation->type_name = optarg;
        if (option == OPTION_ATTRIBUTE)
            invocation->attribute = optarg;
        if (option == OPTION_PASSWORD_FILE)
            invocation->password_file = optarg;
        if (option == OPTION_ASN1 && !types_add_file(&invocation->types, optarg))
            return false;
    }
    invocation->operands = arguments + optind;
    invocation->operand_count = (size_t)(count - optind);
    return invocation->options & OPTION_HELP ||
           invocation->operand_count >= command->least_operands ||
           complain("usage: gser %s %s", command->name, command->synopsis);
}

/* The status for a command that could not be started. */
static enum status failure_of(const struct command *command, enum status status)
{
    if (!command->is_plugin)
        return status;
    puts("GSER UNKNOWN - a mistake in the command; standard error says which");
    return STATUS_UNKNOWN;
}

/* Makes sure that the output was written, or else gives the status `failure`. */
static enum status flush_output(enum status status, enum status failure)
{
    if (fflush(stdout) == 0 && !ferror(stdout))
        return status;
    print_message("cannot write the output: %s", strerror(errno));
    return failure;
}

/* Runs a command whose arguments have been read. */
static enum status run_with_types(const struct command *command, struct invocation *invocation)
{
    struct error error;
    if (!catalog_init(NULL, &error)) {
        print_message("the built-in types: %s", error_describe(&error).text);
        return failure_of(command, STATUS_USAGE);
    }
    if (!command->loads_types_itself) {
        if (!types_load(&invocation->types))
            return failure_of(command, STATUS_NO);
        if (invocation->type_name && !types_choose(&invocation->types, invocation->type_name))
            return failure_of(command, STATUS_USAGE);
    }
    return command->run(invocation);
}

/* Runs a command, or prints its help. */
static enum status run_command(const struct command *command, int count, char **arguments)
{
    struct invocation invocation = {0};
    enum status status = STATUS_OK;
    struct option *options = options_of(command);
    types_init(&invocation.types);
    if (!read_arguments(command, options, count, arguments, &invocation)) {
        fprintf(stderr, "Try: gser %s --help\n", command->name);
        status = failure_of(command, STATUS_USAGE);
    } else if (invocation.options & OPTION_HELP) {
        print_help(command);
    } else {
        status = run_with_types(command, &invocation);
    }
    types_free(&invocation.types);
    catalog_free();
    free(invocation.own_options);
    free(options);
    return flush_output(status, command->is_plugin ? STATUS_UNKNOWN : STATUS_USAGE);
}

/* Acts on the first argument. */
static enum status dispatch(int count, char **arguments)
{
    if (count < 2) {
        print_overview(stderr);
        return STATUS_USAGE;
    }
    struct span word = span_of(arguments[1]);
    for (size_t i = 0; i < COUNT_OF(commands); i++)
        if (span_is(word, commands[i]->name))
            return run_command(commands[i], count - 1, arguments + 1);
    if (span_is(word, "--version")) {
        puts("gser (slapd-gser) " GSER_VERSION);
    } else if (span_is(word, "--help") || span_is(word, "-h") || span_is(word, "help")) {
        print_overview(stdout);
    } else {
        print_message("unknown command %s; gser --help lists them", quote(word).text);
        return STATUS_USAGE;
    }
    return flush_output(STATUS_OK, STATUS_USAGE);
}

int main(int count, char **arguments)
{
    return (int)dispatch(count, arguments);
}
