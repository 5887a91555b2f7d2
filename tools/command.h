/* What main.c and the commands share. */
#ifndef GSER_TOOLS_COMMAND_H
#define GSER_TOOLS_COMMAND_H

#include "tools/input/types.h"

/* Exit statuses, from best to worst. */
enum status {
    STATUS_OK,
    STATUS_NO, /* no match, or invalid data */
    STATUS_USAGE,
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
    OPTIONS_OF_INPUT = OPTION_TYPE | OPTION_ASN1 | OPTION_ATTRIBUTE,
};

struct invocation {
    unsigned options;
    const char *type_name, *attribute; /* NULL unless given */
    struct types types;
    char **operands;
    size_t operand_count;
    bool is_without_warnings; /* for a command that opens each value many times */
};

struct command {
    const char *name, *synopsis, *summary;
    const char *help; /* its own options, and examples */
    unsigned options;
    size_t least_operands;
    bool loads_types_itself;
    enum status (*run)(struct invocation *invocation);
};

extern const struct command check_command, decode_command, dn_command, encode_command,
    filter_command, match_command, paths_command, schema_command;

#endif
