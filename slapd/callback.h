/* slapd's chain of response callbacks. */
#ifndef GSER_SLAPD_CALLBACK_H
#define GSER_SLAPD_CALLBACK_H

#include "slapd/slapd.h"

/* Others may have put theirs in front of it, or have taken it out already. */
static inline void callback_remove(Operation *op, const slap_callback *callback)
{
    slap_callback **link = &op->o_callback;
    while (*link && *link != callback)
        link = &(*link)->sc_next;
    if (*link)
        *link = callback->sc_next;
}

#endif
