/* Takes the place of mdb's search. */
#ifndef GSER_OVERLAY_SEARCH_H
#define GSER_OVERLAY_SEARCH_H

#include "slapd/slapd.h"

int search_with_components(Operation *op, SlapReply *rs);

#endif
