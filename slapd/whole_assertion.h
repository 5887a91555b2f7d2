/* Makes a whole certificate or CRL, asserted for equality, match exactly its own bytes. */
#ifndef GSER_SLAPD_WHOLE_ASSERTION_H
#define GSER_SLAPD_WHOLE_ASSERTION_H

#include "slapd/slapd.h"

#include <stdbool.h>

bool whole_assertions_start(BackendInfo *frontend_operations);

#endif
