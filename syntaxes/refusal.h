/* Why a value or filter was refused. slapd's callbacks can only return a code, so the reason is
 * logged, and kept for the overlay to add to the operation's result. */
#ifndef GSER_SYNTAXES_REFUSAL_H
#define GSER_SYNTAXES_REFUSAL_H

#include "slapd/slapd.h"

#include "base/error.h"

enum refusal_kind {
    REFUSED_VALUE,
    REFUSED_FILTER,
    REFUSAL_KIND_COUNT
};

/* Returns LDAP_INVALID_SYNTAX. `syntax` may be NULL. */
int refusal_note(enum refusal_kind kind, const Syntax *syntax, const struct berval *input,
                 const struct error *error);

/* Takes the last reason on this thread, if it is about bytes of this very request; else NULL. */
const char *refusal_for(enum refusal_kind kind, const Operation *op);
/* The same, whatever it was about: for the configuration's own filters. */
const char *refusal_take(enum refusal_kind kind);

#endif
