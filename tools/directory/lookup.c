#include "tools/directory/lookup.h"

#include <stdarg.h>
#include <stdlib.h>

#include "tools/directory/paging.h"
#include "tools/output/output.h"

enum {
    MOST_ATTRIBUTES = 8
};

void texts_add(struct arena *arena, struct texts *texts, const char *text)
{
    texts->items = must_have(arena_grow_array(arena, texts->items, texts->count, sizeof text));
    texts->items[texts->count++] = text;
}

const char *kept_format(struct connection *connection, const char *format, ...)
{
    char *text;
    va_list arguments;
    va_start(arguments, format);
    if (vasprintf(&text, format, arguments) < 0)
        text = NULL;
    va_end(arguments);
    const char *kept = connection_keep(connection, span_of(must_have(text)));
    free(text);
    return kept;
}

static struct kept_entry *keep_entry(struct connection *connection, LDAPMessage *message)
{
    struct arena *arena = &connection->arena;
    struct kept_entry *entry = must_have(arena_allocate(arena, sizeof *entry));
    BerElement *ber = NULL;
    struct berval dn = {0}, name, *values = NULL;
    int code = ldap_get_dn_ber(connection->ldap, message, &ber, &dn);
    entry->dn = connection_keep(connection, span_of_found(dn));
    while (code == LDAP_SUCCESS &&
           ldap_get_attribute_ber(connection->ldap, message, ber, &name, &values) == LDAP_SUCCESS &&
           name.bv_val) {
        const char *attribute = connection_keep(connection, span_of_found(name));
        for (const struct berval *value = values; value && value->bv_val; value++) {
            texts_add(arena, &entry->attributes, attribute);
            texts_add(arena, &entry->values, connection_keep(connection, span_of_found(*value)));
        }
        ber_memfree(values);
    }
    ber_free(ber, 0);
    return entry;
}

int lookup_run(struct connection *connection, struct lookup lookup, struct kept_entry **entries)
{
    char *attributes[MOST_ATTRIBUTES + 1] = {NULL};
    char *names = connection_keep(connection, span_of(lookup.attributes));
    for (size_t i = 0; i < MOST_ATTRIBUTES; i++)
        attributes[i] = strsep(&names, ",");
    LDAPMessage *answer = NULL;
    struct timeval limit = {connection->seconds, 0};
    int code =
        ldap_search_ext_s(connection->ldap, lookup.base, lookup.scope, lookup.filter, attributes, 0,
                          NULL, NULL, limit.tv_sec ? &limit : NULL, lookup.size_limit, &answer);
    *entries = NULL;
    for (LDAPMessage *message = answer ? ldap_first_entry(connection->ldap, answer) : NULL; message;
         message = ldap_next_entry(connection->ldap, message)) {
        *entries = keep_entry(connection, message);
        entries = &(*entries)->next;
    }
    ldap_msgfree(answer);
    return code;
}

struct texts kept_values(struct connection *connection, const struct kept_entry *entry,
                         const char *attribute)
{
    struct texts values = {0};
    for (size_t i = 0; entry && i < entry->values.count; i++)
        if (strcasecmp(entry->attributes.items[i], attribute) == 0)
            texts_add(&connection->arena, &values, entry->values.items[i]);
    return values;
}

struct texts lookup_values(struct connection *connection, const char *dn, const char *attribute)
{
    struct kept_entry *entry;
    lookup_run(connection, (struct lookup){dn, LDAP_SCOPE_BASE, .attributes = attribute}, &entry);
    return kept_values(connection, entry, attribute);
}

/* The DN in RFC 4514's form, to be freed; NULL if it is none. */
static char *respelled(const char *text)
{
    LDAPDN dn = NULL;
    char *result = NULL;
    if (ldap_str2dn(text, &dn, LDAP_DN_FORMAT_LDAP) == LDAP_SUCCESS)
        ldap_dn2str(dn, &result, LDAP_DN_FORMAT_LDAPV3);
    ldap_dnfree(dn);
    return result;
}

bool dn_is_within(const char *dn, const char *suffix)
{
    char *whole = respelled(dn), *end = respelled(suffix);
    bool is_within = whole && end && strlen(whole) >= strlen(end);
    if (is_within && *end) {
        /* A comma within a value has become \2C. */
        const char *tail = whole + strlen(whole) - strlen(end);
        is_within = strcasecmp(tail, end) == 0 && (tail == whole || tail[-1] == ',');
    }
    ldap_memfree(whole);
    ldap_memfree(end);
    return is_within;
}
