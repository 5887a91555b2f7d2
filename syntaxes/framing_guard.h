/* Refuses a client's certificate, CRL or pair that slapd would store but no search could read.
 * It is no validator, so that such values already stored can still be replicated and deleted. */
#ifndef GSER_SYNTAXES_FRAMING_GUARD_H
#define GSER_SYNTAXES_FRAMING_GUARD_H

#include "slapd/slapd.h"

#include <stdbool.h>

/* For an add or a modify in the frontend. If true, its result has been sent, with the reason. */
bool framing_guard_refuses(Operation *op, SlapReply *rs);

#endif
