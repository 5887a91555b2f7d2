/* LDAP filter strings (RFC 4515), as far as they can be evaluated without a server's schema:
 * &, |, !, presence, and componentFilterMatch. */
#ifndef GSER_TOOLS_CONDITION_LDAP_FILTER_H
#define GSER_TOOLS_CONDITION_LDAP_FILTER_H

#include "match/program.h"

struct ldap_filter {
    enum node_kind kind;
    struct ldap_filter *operands, *next;
    /* Of an item: */
    struct span attribute; /* without options */
    struct span assertion; /* a ComponentFilter, unescaped; no data for a presence test */
};

/* NULL on error. */
struct ldap_filter *ldap_filter_parse(struct span text, struct arena *arena, struct error *error);

#endif
