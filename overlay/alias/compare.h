/* Takes the place of mdb's compare. */
#ifndef GSER_OVERLAY_ALIAS_COMPARE_H
#define GSER_OVERLAY_ALIAS_COMPARE_H

#include "slapd/slapd.h"

int alias_compare(Operation *op, SlapReply *rs);

#endif
