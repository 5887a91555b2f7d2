/* Takes the place of mdb's write operations, online and in the offline tools. */
#ifndef GSER_OVERLAY_WRITES_H
#define GSER_OVERLAY_WRITES_H

#include "slapd/slapd.h"

void writes_intercept(BackendInfo *backend);
/* The tools alone, for the copy of mdb's functions that an overlay stack begins with. */
void writes_intercept_tools(BackendInfo *backend);

#endif
