#include "slapd/slapd.h"

#include "slapd/version_check.h"

#include <stdio.h>
#include <string.h>

/* Find the version in slapd's banner, "@(#) $OpenLDAP: slapd 2.5.13 (date) $". */
static const char *running_version(void)
{
    static const char program[] = "slapd ";
    const char *found = strstr(Versionstr, program);

    return found ? found + strlen(program) : "unknown";
}

bool slapd_version_matches_headers(void)
{
    const char *running = running_version();
    char series[32];
    int length = snprintf(series, sizeof series, "%d.%d", LDAP_VENDOR_VERSION_MAJOR,
                          LDAP_VENDOR_VERSION_MINOR);

    /* 2.5 must not match 2.50. */
    if (strncmp(running, series, (size_t)length) == 0 &&
        (running[length] < '0' || running[length] > '9'))
        return true;

    Debug(
        LDAP_DEBUG_ANY,
        "gser: built for slapd %s, but this is slapd %.*s; rebuild it with this slapd's headers\n",
        series, (int)strcspn(running, " \n"), running);
    return false;
}
