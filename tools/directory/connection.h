/* A connection to a directory, made with ldapsearch's options. libldap reads ldap.conf and the
 * LDAP* variables, and verifies TLS. Every function here reports its failures. */
#ifndef GSER_TOOLS_DIRECTORY_CONNECTION_H
#define GSER_TOOLS_DIRECTORY_CONNECTION_H

#include <ldap.h>
#include <time.h>

#include "base/arena.h"
#include "tools/command.h"

#define CONNECTION_LETTERS "D:H:QR:U:WX:Y:Zb:l:w:xy:"
#define CONNECTION_HELP                                                                            \
    "Connecting, as with ldapsearch, ldap.conf and the LDAP* variables:\n"                         \
    "  -H URI            the server; -ZZ demands StartTLS, and -Z tries it\n"                      \
    "  -x, -D DN         a simple bind, with -w PASSWORD, -y FILE, or -W to be asked\n"            \
    "  -Y MECHANISM      a SASL bind, with -U USER, -R REALM, -X IDENTITY, -Q to ask nothing\n"    \
    "  -l SECONDS        give up after this time\n"

struct connection {
    LDAP *ldap;
    struct arena arena; /* for what lasts as long as the connection */
    const char *base;   /* from -b, or NULL */
    time_t deadline;    /* 0 without -l */
    char failure[512];  /* the last one reported */

    /* The other options. */
    const char *uri, *bind_dn, *password_file, *mechanism, *user, *realm, *identity;
    struct berval password;
    bool is_simple, asks_password, is_quiet;
    int tls_demand, seconds;
};

/* Takes the options in CONNECTION_LETTERS. Close the connection whatever the result. */
bool connection_configure(struct connection *connection, const struct invocation *invocation);
/* Connects and binds. */
bool connection_open(struct connection *connection);
void connection_close(struct connection *connection);

/* The base from -b or ldap.conf; or NULL. */
const char *connection_base(struct connection *connection);
/* A copy that lasts until the connection is closed. */
char *connection_keep(struct connection *connection, struct span text);

/* These return false. The second adds a result code's meaning, and what the server said. */
__attribute__((format(printf, 2, 3))) bool connection_fail(struct connection *connection,
                                                           const char *format, ...);
bool connection_fail_with(struct connection *connection, int code, const char *what);
/* Does what the server said with its last result hold this text? */
bool connection_was_told(const struct connection *connection, const char *text);

/* Reads the value of an option such as -l. */
bool read_option_number(const struct own_option *option, int *number);

#endif
