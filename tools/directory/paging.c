#include "tools/directory/paging.h"

#include <stdlib.h>

#include "tools/output/output.h"
#include "tools/output/progress.h"

enum {
    PAGE_SIZE = 1000,
    REFERRALS_SHOWN = 5
};

struct pager {
    struct connection *connection;
    struct paged_search *search;
    int page_size; /* 0 for a server that refuses pages */
    struct berval cookie;
    struct found_value *values;
    size_t capacity, referral_count;
    bool is_partial;
};

/* Active Directory sends only some of many values, and names them as in `member;range=0-1499`. */
static bool is_cut_short(struct span attribute)
{
    return memchr(attribute.data, '=', attribute.length) &&
           attribute.data[attribute.length - 1] != '*';
}

static void add_values(struct pager *pager, struct found_entry *entry, struct span attribute,
                       const struct berval *values)
{
    if (is_cut_short(attribute)) {
        pager->is_partial = true;
        connection_fail(pager->connection, "the result is partial: %s has more values than %s",
                        quote(entry->dn).text, quote(attribute).text);
    }
    for (; values && values->bv_val; values++) {
        if (entry->count == pager->capacity) {
            pager->capacity = 2 * pager->capacity + 16;
            pager->values =
                must_have(reallocarray(pager->values, pager->capacity, sizeof *pager->values));
        }
        pager->values[entry->count++] = (struct found_value){attribute, span_of_found(*values)};
    }
    entry->values = pager->values;
}

/* Hands an entry to the visitor, in place. */
static bool take_entry(struct pager *pager, LDAPMessage *message)
{
    LDAP *ldap = pager->connection->ldap;
    BerElement *ber = NULL;
    struct berval dn = {0}, name, *values = NULL;
    int code = ldap_get_dn_ber(ldap, message, &ber, &dn);
    struct found_entry entry = {.dn = span_of_found(dn)};
    while (code == LDAP_SUCCESS &&
           (code = ldap_get_attribute_ber(ldap, message, ber, &name, &values)) == LDAP_SUCCESS &&
           name.bv_val) {
        add_values(pager, &entry, span_of_found(name), values);
        ber_memfree(values);
    }
    pager->search->entry_count++;
    bool goes_on = code == LDAP_SUCCESS
                       ? pager->search->visit(&entry, pager->search->context)
                       : connection_fail_with(pager->connection, code, "the result is partial");
    ber_free(ber, 0);
    return goes_on;
}

static void report_referral(struct pager *pager, char **uris)
{
    pager->is_partial = true;
    if (++pager->referral_count <= REFERRALS_SHOWN)
        connection_fail(pager->connection,
                        "the result is partial: a referral to %s was not followed",
                        uris && uris[0] ? uris[0] : "another server");
}

static void take_reference(struct pager *pager, LDAPMessage *message)
{
    char **uris = NULL;
    ldap_parse_reference(pager->connection->ldap, message, &uris, NULL, 0);
    report_referral(pager, uris);
    ber_memvfree((void **)uris);
}

static bool report_result(const struct pager *pager, int code)
{
    char what[200];
    if (pager->search->entry_count)
        snprintf(what, sizeof what, "the result is partial, after %zu entries",
                 pager->search->entry_count);
    else
        snprintf(what, sizeof what, "cannot search %s", quote(span_of(pager->search->base)).text);
    connection_fail_with(pager->connection, code, what);
    if (code == LDAP_SIZELIMIT_EXCEEDED && pager->search->size_limit <= 0)
        print_message("bind as a DN with a higher limit, or allow paged searches more: "
                      "olcSizeLimit: size.prtotal=unlimited");
    return false;
}

/* Reads the end of a page, and tells whether to ask for another. */
static bool take_result(struct pager *pager, LDAPMessage *message, bool *has_more)
{
    LDAP *ldap = pager->connection->ldap;
    LDAPControl **controls = NULL;
    char **uris = NULL;
    ber_int_t estimate;
    int code, parsed = ldap_parse_result(ldap, message, &code, NULL, NULL, &uris, &controls, 0);
    if (parsed != LDAP_SUCCESS)
        code = parsed;
    LDAPControl *page = ldap_control_find(LDAP_CONTROL_PAGEDRESULTS, controls, NULL);
    bool is_first = !pager->cookie.bv_len && !pager->search->entry_count;
    ber_memfree(pager->cookie.bv_val);
    pager->cookie = (struct berval){0};
    if (code == LDAP_SUCCESS && page)
        code = ldap_parse_pageresponse_control(ldap, page, &estimate, &pager->cookie);
    *has_more = pager->cookie.bv_len > 0;
    if (code == LDAP_ADMINLIMIT_EXCEEDED && is_first && pager->page_size &&
        connection_was_told(pager->connection, "pagedResults")) {
        /* slapd refuses a page that is too large, without saying what it allows. */
        pager->page_size /= 2;
        *has_more = true;
        code = LDAP_SUCCESS;
    } else if (code == LDAP_REFERRAL) {
        report_referral(pager, uris);
        code = LDAP_SUCCESS;
    }
    ldap_controls_free(controls);
    ber_memvfree((void **)uris);
    return code == LDAP_SUCCESS || report_result(pager, code);
}

static bool request_page(struct pager *pager, int *id)
{
    LDAP *ldap = pager->connection->ldap;
    const struct paged_search *search = pager->search;
    LDAPControl *controls[2] = {NULL, NULL};
    struct timeval limit = {pager->connection->seconds, 0};
    int code = pager->page_size
                   ? ldap_create_page_control(ldap, pager->page_size, &pager->cookie, 0, controls)
                   : LDAP_SUCCESS;
    if (code == LDAP_SUCCESS)
        code = ldap_search_ext(ldap, search->base, search->scope, search->filter,
                               (char **)search->attributes, 0, controls[0] ? controls : NULL, NULL,
                               limit.tv_sec ? &limit : NULL, search->size_limit, id);
    ldap_control_free(controls[0]);
    return code == LDAP_SUCCESS || report_result(pager, code);
}

/* The next message of a search; NULL if none came. A server's time limit starts anew with each
 * page, so the whole is timed here. */
static LDAPMessage *next_message(const struct pager *pager, int id)
{
    const struct connection *connection = pager->connection;
    struct timeval left = {connection->deadline ? connection->deadline - time(NULL) : 1, 0};
    LDAPMessage *message = NULL;
    int code = LDAP_TIMEOUT, kind = 0;
    if (left.tv_sec > 0)
        kind = ldap_result(connection->ldap, id, LDAP_MSG_ONE, connection->deadline ? &left : NULL,
                           &message);
    if (kind > 0)
        return message;
    if (kind < 0)
        ldap_get_option(connection->ldap, LDAP_OPT_RESULT_CODE, &code);
    report_result(pager, code == LDAP_SUCCESS ? LDAP_SERVER_DOWN : code);
    return NULL;
}

static bool read_page(struct pager *pager, bool *has_more)
{
    int id = 0, kind = 0;
    bool goes_on = request_page(pager, &id);
    while (goes_on && kind != LDAP_RES_SEARCH_RESULT) {
        LDAPMessage *message = next_message(pager, id);
        if (!message)
            return false;
        kind = ldap_msgtype(message);
        if (kind == LDAP_RES_SEARCH_ENTRY)
            goes_on = take_entry(pager, message);
        else if (kind == LDAP_RES_SEARCH_REFERENCE)
            take_reference(pager, message);
        else if (kind == LDAP_RES_SEARCH_RESULT)
            goes_on = take_result(pager, message, has_more);
        ldap_msgfree(message);
    }
    return goes_on;
}

bool paged_search_run(struct connection *connection, struct paged_search *search)
{
    struct pager pager = {.connection = connection, .search = search, .page_size = PAGE_SIZE};
    bool has_more = false, is_read;
    search->entry_count = 0;
    while ((is_read = read_page(&pager, &has_more)) && has_more)
        progress_show("%zu entries read", search->entry_count);
    progress_clear();
    if (pager.referral_count > REFERRALS_SHOWN)
        print_message("nor were %zu more referrals", pager.referral_count - REFERRALS_SHOWN);
    ber_memfree(pager.cookie.bv_val);
    free(pager.values);
    return is_read && !pager.is_partial;
}
