/* What main.c and the commands share. */
#ifndef GSER_TOOLS_COMMAND_H
#define GSER_TOOLS_COMMAND_H

#include <getopt.h>

#include "tools/input/types.h"

/* Exit statuses, from best to worst. */
enum status {
    STATUS_OK,
    STATUS_NO, /* no match, or invalid data */
    STATUS_USAGE,
    STATUS_UNKNOWN, /* a server gave no answer, or only part of one */
};

static inline enum status worse_status(enum status a, enum status b)
{
    return a > b ? a : b;
}

enum option_bit {
    OPTION_TYPE = 1 << 8,
    OPTION_ASN1 = 1 << 9,
    OPTION_ATTRIBUTE = 1 << 10,
    OPTION_INDENT = 1 << 11,
    OPTION_ONE_LINE = 1 << 12,
    OPTION_PEM = 1 << 13,
    OPTION_BASE64 = 1 << 14,
    OPTION_STRICT = 1 << 15,
    OPTION_POSITIONS = 1 << 16,
    OPTION_ANY = 1 << 17,
    OPTION_RAW = 1 << 18,
    OPTION_EXPLAIN = 1 << 19,
    OPTION_LDIF = 1 << 20,
    OPTION_BER = 1 << 21,
    OPTION_HELP = 1 << 22,
    OPTION_FILE_URLS = 1 << 23,
    OPTION_PASSWORD_FILE = 1 << 24,
    OPTIONS_OF_INPUT =
        OPTION_TYPE | OPTION_ASN1 | OPTION_ATTRIBUTE | OPTION_FILE_URLS | OPTION_PASSWORD_FILE,
};

/* An option of one command alone. Its code is its letter, or else counts up from this. */
enum {
    FIRST_OWN_OPTION = 1 << 30
};

struct own_option {
    int code;
    char *value; /* NULL if it takes none */
};

struct invocation {
    unsigned options;
    const char *type_name, *attribute, *password_file; /* NULL unless given */
    struct types types;
    struct own_option *own_options; /* in the order given */
    size_t own_option_count;
    char **operands;
    size_t operand_count;
    bool is_without_warnings; /* for a command that opens each value many times */
};

/* The last value given for one of the command's own options: empty if it takes none, and NULL if
 * it was not given. */
static inline const char *own_option_value(const struct invocation *invocation, int code)
{
    for (size_t i = invocation->own_option_count; i-- > 0;)
        if (invocation->own_options[i].code == code)
            return invocation->own_options[i].value ? invocation->own_options[i].value : "";
    return NULL;
}

struct command {
    const char *name, *synopsis, *summary;
    const char *help; /* its own options, and examples */
    unsigned options;
    const char *own_letters;          /* as getopt has them; may be NULL */
    const struct option *own_options; /* likewise */
    size_t least_operands;
    bool loads_types_itself;
    bool is_plugin; /* of a monitoring system, which takes 1 and 2 for findings, not faults */
    enum status (*run)(struct invocation *invocation);
};

extern const struct command check_command, decode_command, dn_command, encode_command,
    filter_command, match_command, paths_command, schema_command, expiry_command, search_command,
    setup_command;

#endif
