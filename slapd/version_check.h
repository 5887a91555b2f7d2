/* slapd's structures change between release series, so the module runs only in its own. */
#ifndef GSER_SLAPD_VERSION_CHECK_H
#define GSER_SLAPD_VERSION_CHECK_H

#include <stdbool.h>

/* Whether the running slapd has our headers' major.minor version; logs both if it does not. */
bool slapd_version_matches_headers(void);

#endif
