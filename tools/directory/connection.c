#include "tools/directory/connection.h"

#include <errno.h>
#include <limits.h>
#include <poll.h>
#include <sasl/sasl.h>
#include <signal.h>
#include <stdarg.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <unistd.h>

#include "tools/input/file.h"
#include "tools/output/output.h"

enum {
    READ_AHEAD_BYTES = 64 * 1024
};

char *connection_keep(struct connection *connection, struct span text)
{
    return must_have(arena_copy(&connection->arena, text));
}

/* A text option of libldap's; NULL if it is not set. */
static const char *text_option(struct connection *connection, int option)
{
    char *text = NULL;
    ldap_get_option(connection->ldap, option, &text);
    const char *kept = text && *text ? connection_keep(connection, span_of(text)) : NULL;
    ldap_memfree(text);
    return kept;
}

bool connection_fail(struct connection *connection, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(connection->failure, sizeof connection->failure, format, arguments);
    va_end(arguments);
    return complain("%s", connection->failure);
}

bool connection_fail_with(struct connection *connection, int code, const char *what)
{
    const char *said = text_option(connection, LDAP_OPT_DIAGNOSTIC_MESSAGE);
    return connection_fail(connection, "%s: %s%s%s", what, ldap_err2string(code), said ? ": " : "",
                           said ? said : "");
}

bool connection_was_told(const struct connection *connection, const char *text)
{
    char *said = NULL;
    ldap_get_option(connection->ldap, LDAP_OPT_DIAGNOSTIC_MESSAGE, &said);
    bool was_told = said && strstr(said, text);
    ldap_memfree(said);
    return was_told;
}

bool read_option_number(const struct own_option *option, int *number)
{
    char *end;
    long read = strtol(option->value, &end, 10);
    if (strcasecmp(option->value, "none") == 0)
        read = 0;
    else if (!is_digit(option->value[0]) || *end || read > INT_MAX)
        return complain("-%c takes a number, not %s", option->code,
                        quote(span_of(option->value)).text);
    *number = (int)read;
    return true;
}

static void set_password(struct connection *connection, struct span password)
{
    connection->password = (struct berval){password.length, connection_keep(connection, password)};
}

/* As for ldapsearch, all of the file is the password, even a line end. */
static bool read_password_file(struct connection *connection)
{
    struct buffer bytes;
    buffer_init(&bytes);
    bool is_read = file_read(connection->password_file, &bytes);
    set_password(connection, contents_of(&bytes));
    buffer_free(&bytes);
    return is_read;
}

static bool take_option(struct connection *connection, const struct own_option *option)
{
    const struct {
        int letter;
        const char **text;
    } texts[] = {{'D', &connection->bind_dn},  {'H', &connection->uri},
                 {'R', &connection->realm},    {'U', &connection->user},
                 {'X', &connection->identity}, {'Y', &connection->mechanism},
                 {'b', &connection->base},     {'y', &connection->password_file}};
    for (size_t i = 0; i < COUNT_OF(texts); i++)
        if (option->code == texts[i].letter)
            *texts[i].text = option->value;
    connection->is_simple |= option->code == 'x';
    connection->is_quiet |= option->code == 'Q';
    connection->asks_password |= option->code == 'W';
    connection->tls_demand += option->code == 'Z';
    if (option->code == 'w') {
        set_password(connection, span_of(option->value));
        memset(option->value, '*', strlen(option->value)); /* hidden from ps */
    }
    return option->code != 'l' || read_option_number(option, &connection->seconds);
}

bool connection_configure(struct connection *connection, const struct invocation *invocation)
{
    *connection = (struct connection){.arena = {.limit = SIZE_MAX / 2}};
    for (size_t i = 0; i < invocation->own_option_count; i++)
        if (!take_option(connection, &invocation->own_options[i]))
            return false;
    bool is_sasl =
        connection->mechanism || connection->user || connection->realm || connection->identity;
    if (is_sasl && connection->is_simple)
        return complain("-x is a simple bind, and -Y, -U, -R and -X are for SASL; choose one");
    connection->is_simple |= connection->bind_dn && !is_sasl;
    if (!!connection->password.bv_val + !!connection->password_file + connection->asks_password > 1)
        return complain("give only one of -w, -W and -y");
    if (connection->password_file && !read_password_file(connection))
        return false;
    if (ldap_initialize(&connection->ldap, connection->uri) != LDAP_SUCCESS)
        return complain("-H takes a URI such as ldap://host, ldaps://host or ldapi:///, not %s",
                        quote(span_of(connection->uri ? connection->uri : "")).text);
    return true;
}

static void ask_password(struct connection *connection)
{
    char *typed = getpass("Enter LDAP Password: ");
    set_password(connection, span_of(typed ? typed : ""));
    if (typed)
        explicit_bzero(typed, strlen(typed));
}

/* What the options and ldap.conf say to one of SASL's questions; or NULL. */
static const char *sasl_answer(struct connection *connection, unsigned long question)
{
    switch (question) {
    case SASL_CB_GETREALM:
        return connection->realm ? connection->realm
                                 : text_option(connection, LDAP_OPT_X_SASL_REALM);
    case SASL_CB_AUTHNAME:
        return connection->user ? connection->user
                                : text_option(connection, LDAP_OPT_X_SASL_AUTHCID);
    case SASL_CB_USER:
        return connection->identity ? connection->identity
                                    : text_option(connection, LDAP_OPT_X_SASL_AUTHZID);
    case SASL_CB_PASS:
        if (!connection->password.bv_val && !connection->is_quiet && isatty(STDIN_FILENO))
            ask_password(connection);
        return connection->password.bv_val;
    default:
        return NULL;
    }
}

static int answer_sasl(LDAP *ldap, unsigned flags, void *connection, void *questions)
{
    (void)ldap;
    (void)flags;
    for (sasl_interact_t *question = questions; question->id != SASL_CB_LIST_END; question++) {
        const char *answer = sasl_answer(connection, question->id);
        if (!answer)
            answer = question->defresult ? question->defresult : "";
        question->result = answer;
        question->len = (unsigned)strlen(answer);
    }
    return LDAP_SUCCESS;
}

static bool bind_to_server(struct connection *connection)
{
    const struct berval *password = &connection->password;
    int code = connection->is_simple
                   ? ldap_sasl_bind_s(connection->ldap, connection->bind_dn, LDAP_SASL_SIMPLE,
                                      &connection->password, NULL, NULL, NULL)
                   : ldap_sasl_interactive_bind_s(connection->ldap, connection->bind_dn,
                                                  connection->mechanism, NULL, NULL,
                                                  LDAP_SASL_QUIET, answer_sasl, connection);
    if (code == LDAP_SUCCESS)
        return true;
    connection_fail_with(connection, code, "cannot bind");
    if (!connection->is_simple && !connection->mechanism)
        print_message("that was a SASL bind; -x makes a simple or anonymous one");
    if (connection->password_file && password->bv_len &&
        password->bv_val[password->bv_len - 1] == '\n')
        print_message("the line end in %s counts as part of the password",
                      connection->password_file);
    return false;
}

static bool connect_to_server(struct connection *connection)
{
    const char *uri = text_option(connection, LDAP_OPT_URI);
    char what[300];
    snprintf(what, sizeof what, "cannot connect to %s", uri ? uri : "the server");
    int code = ldap_connect(connection->ldap);
    if (code == LDAP_SUCCESS)
        return true;
    connection_fail_with(connection, LDAP_SERVER_DOWN, what);
    if (uri && strstr(uri, "ldaps:"))
        print_message("if the server is up, its certificate may not be trusted, or not for this "
                      "name; see TLS_CACERT in ldap.conf(5)");
    return false;
}

/* With one -Z, a server may decline TLS; a handshake that fails is never passed over. */
static bool start_tls(struct connection *connection)
{
    int code = connection->tls_demand ? ldap_start_tls_s(connection->ldap, NULL, NULL) : 0;
    if (code == LDAP_SUCCESS)
        return true;
    bool goes_on = connection->tls_demand == 1 && !LDAP_API_ERROR(code);
    connection_fail_with(connection, code,
                         goes_on ? "going on without StartTLS" : "cannot start TLS");
    if (code == LDAP_CONNECT_ERROR)
        print_message("the server's certificate may not be trusted, or not for this name; see "
                      "TLS_CACERT in ldap.conf(5)");
    return goes_on;
}

/* Left alone, libldap makes three system calls for every entry. */
static void read_ahead(LDAP *ldap)
{
    Sockbuf *socket = NULL;
    int size = READ_AHEAD_BYTES;
    if (ldap_get_option(ldap, LDAP_OPT_SOCKBUF, &socket) == LDAP_OPT_SUCCESS && socket)
        ber_sockbuf_add_io(socket, &ber_sockbuf_io_readahead, LBER_SBIOD_LEVEL_APPLICATION + 1,
                           &size);
}

/* Within a message libldap reads without regard to any time limit, unless the read returns. */
static void limit_reads(LDAP *ldap)
{
    const struct timeval turn = {1, 0};
    int socket = -1;
    if (ldap_get_option(ldap, LDAP_OPT_DESC, &socket) == LDAP_OPT_SUCCESS)
        setsockopt(socket, SOL_SOCKET, SO_RCVTIMEO, &turn, sizeof turn);
}

/* A lost connection is to be reported, but a reader that has gone, such as head, ends the program.
 */
static void on_broken_pipe(int number)
{
    int cause = errno;
    struct pollfd output = {STDOUT_FILENO, POLLOUT, 0};
    if (poll(&output, 1, 0) > 0 && output.revents & (POLLERR | POLLHUP)) {
        signal(number, SIG_DFL);
        raise(number);
    }
    errno = cause;
}

bool connection_open(struct connection *connection)
{
    const int version = LDAP_VERSION3;
    const struct timeval patience = {connection->seconds, 0};
    sigaction(SIGPIPE, &(struct sigaction){.sa_handler = on_broken_pipe}, NULL);
    ldap_set_option(connection->ldap, LDAP_OPT_PROTOCOL_VERSION, &version);
    ldap_set_option(connection->ldap, LDAP_OPT_REFERRALS, LDAP_OPT_OFF);
    ldap_set_option(connection->ldap, LDAP_OPT_RESTART, LDAP_OPT_ON);
    if (connection->asks_password)
        ask_password(connection);
    if (connection->seconds) {
        connection->deadline = time(NULL) + connection->seconds + 1;
        ldap_set_option(connection->ldap, LDAP_OPT_NETWORK_TIMEOUT, &patience);
        ldap_set_option(connection->ldap, LDAP_OPT_TIMEOUT, &patience);
    }
    if (!connect_to_server(connection) || !start_tls(connection) || !bind_to_server(connection))
        return false;
    read_ahead(connection->ldap);
    limit_reads(connection->ldap);
    return true;
}

const char *connection_base(struct connection *connection)
{
    return connection->base ? connection->base : text_option(connection, LDAP_OPT_DEFBASE);
}

void connection_close(struct connection *connection)
{
    if (connection->ldap)
        ldap_unbind_ext_s(connection->ldap, NULL, NULL);
    if (connection->password.bv_val)
        explicit_bzero(connection->password.bv_val, connection->password.bv_len);
    arena_free(&connection->arena);
}
