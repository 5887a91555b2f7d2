/*
 * Time subtree searches over one anonymous connection.
 *
 * Usage: search_client URI BASE, with one filter on each line of standard input.
 * For each filter it prints the nanoseconds from request to last response, a line for each DN
 * found, and an empty line. Output is held back until the input ends or has an empty line, so that
 * the reader does not compete for a processor.
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include <ldap.h>

/* Read the monotonic clock. */
static long long now_in_nanoseconds(void)
{
    struct timespec now;

    clock_gettime(CLOCK_MONOTONIC, &now);
    return now.tv_sec * 1000000000LL + now.tv_nsec;
}

/* Print each entry's DN; return an LDAP result code. */
static int print_dns(LDAP *ldap, LDAPMessage *result)
{
    for (LDAPMessage *entry = ldap_first_entry(ldap, result); entry;
         entry = ldap_next_entry(ldap, entry)) {
        char *dn = ldap_get_dn(ldap, entry);

        if (!dn)
            return LDAP_DECODING_ERROR;
        puts(dn);
        ldap_memfree(dn);
    }
    return LDAP_SUCCESS;
}

/* Run one search and print its record; return an LDAP result code. */
static int time_search(LDAP *ldap, const char *base, const char *filter)
{
    char *no_attributes[] = {LDAP_NO_ATTRS, NULL};
    LDAPMessage *result = NULL;
    long long start = now_in_nanoseconds();
    int code = ldap_search_ext_s(ldap, base, LDAP_SCOPE_SUBTREE, filter, no_attributes, 0, NULL,
                                 NULL, NULL, LDAP_NO_LIMIT, &result);
    long long elapsed = now_in_nanoseconds() - start;

    if (code == LDAP_SUCCESS) {
        printf("%lld\n", elapsed);
        code = print_dns(ldap, result);
        putchar('\n');
    }
    ldap_msgfree(result);
    return code;
}

/* Connect and bind, so that no search pays for it; return an LDAP result code. */
static int connect_anonymously(const char *uri, LDAP **ldap)
{
    const int version = LDAP_VERSION3;
    struct berval no_password = {0, NULL};
    int code = ldap_initialize(ldap, uri);

    if (code != LDAP_SUCCESS)
        return code;
    ldap_set_option(*ldap, LDAP_OPT_PROTOCOL_VERSION, &version);
    ldap_set_option(*ldap, LDAP_OPT_REFERRALS, LDAP_OPT_OFF);
    return ldap_sasl_bind_s(*ldap, NULL, LDAP_SASL_SIMPLE, &no_password, NULL, NULL, NULL);
}

int main(int argc, char *argv[])
{
    LDAP *ldap = NULL;
    char *filter = NULL;
    size_t capacity = 0;

    if (argc != 3) {
        fputs("usage: search_client URI BASE <filters\n", stderr);
        return EXIT_FAILURE;
    }

    static char output[1 << 20];
    int code = setvbuf(stdout, output, _IOFBF, sizeof output) == 0
                   ? connect_anonymously(argv[1], &ldap)
                   : LDAP_LOCAL_ERROR;
    while (code == LDAP_SUCCESS && getline(&filter, &capacity, stdin) > 0) {
        filter[strcspn(filter, "\n")] = '\0';
        if (filter[0])
            code = time_search(ldap, argv[2], filter);
        else if (fflush(stdout) != 0)
            code = LDAP_LOCAL_ERROR;
    }
    if (code != LDAP_SUCCESS)
        fprintf(stderr, "search_client: %s: %s\n", filter ? filter : argv[1],
                ldap_err2string(code));

    free(filter);
    if (ldap)
        ldap_unbind_ext_s(ldap, NULL, NULL);
    return code == LDAP_SUCCESS && fflush(stdout) == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
