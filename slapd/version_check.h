/* slapd promises modules no stable structures, not even between patch releases. So the module runs
 * only in a slapd that is known to have those of the headers it was built with. */
#ifndef GSER_SLAPD_VERSION_CHECK_H
#define GSER_SLAPD_VERSION_CHECK_H

#include <stdbool.h>

/* If not, it logs what differs and what to rebuild. Call it before all else. */
bool slapd_version_matches_headers(void);

#endif
