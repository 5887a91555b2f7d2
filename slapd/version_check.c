#include "slapd/slapd.h"

#include "slapd/layout_check.h"
#include "slapd/version_check.h"

#include <stdio.h>
#include <string.h>

#define QUOTE(word) #word
#define TEXT_OF(macro) QUOTE(macro)

/* Text, since a build from a release branch has "X" for its last number. */
static const char built_for[] = TEXT_OF(LDAP_VENDOR_VERSION_MAJOR) "." TEXT_OF(
    LDAP_VENDOR_VERSION_MINOR) "." TEXT_OF(LDAP_VENDOR_VERSION_PATCH);

/* Runs of releases in which nothing that the module uses has changed: no structure in slap.h,
 * slap-config.h, back-mdb.h or bconfig.c, and no function's arguments.
 * debian/slapd-depends reads these lines. */
static const struct run {
    const char *series;
    int first, last;
} runs[] = {
    {"2.5", 7, 12},
    {"2.5", 13, 20},
    {"2.6", 0, 2},
    {"2.6", 3, 14},
};

/* Find the version in slapd's banner, "@(#) $OpenLDAP: slapd 2.5.13+dfsg-5 (date) $". */
static const char *running_version(void)
{
    static const char program[] = "slapd ";
    const char *found = strstr(Versionstr, program);

    return found ? found + strlen(program) : "unknown";
}

/* A packager's suffix does not count, but 2.5.1 is not the release of 2.5.13. */
static bool is_of_release(const char *version, const char *release)
{
    size_t length = strlen(release);
    return strncmp(version, release, length) == 0 &&
           (version[length] < '0' || version[length] > '9');
}

static bool is_in_run(const char *version, const struct run *run)
{
    for (int patch = run->first; patch <= run->last; patch++) {
        char release[32];
        (void)snprintf(release, sizeof release, "%s.%d", run->series, patch);
        if (is_of_release(version, release))
            return true;
    }
    return false;
}

static bool is_known_to_suit(const char *version)
{
    for (size_t i = 0; i < sizeof runs / sizeof *runs; i++)
        if (is_in_run(built_for, &runs[i]))
            return is_in_run(version, &runs[i]);
    return is_of_release(version, built_for);
}

bool slapd_version_matches_headers(void)
{
    const char *running = running_version();
    int length = (int)strcspn(running, " \n");

    if (!is_known_to_suit(running)) {
        Debug(LDAP_DEBUG_ANY,
              "gser: built for slapd %s, but this is slapd %.*s; rebuild slapd-gser with this "
              "slapd's headers\n",
              built_for, length, running);
        return false;
    }
    const char *structure = slapd_layout_difference();
    if (structure)
        Debug(LDAP_DEBUG_ANY,
              "gser: this slapd %.*s has another \"%s\" than the headers of %s that the module was "
              "built with; rebuild slapd-gser with headers from this slapd's own source, "
              "configured with the same options\n",
              length, running, structure, built_for);
    return !structure;
}
