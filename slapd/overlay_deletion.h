/* Lets the module refuse to have its overlay deleted from cn=config. slapd asks no overlay. */
#ifndef GSER_SLAPD_OVERLAY_DELETION_H
#define GSER_SLAPD_OVERLAY_DELETION_H

#include "slapd/slapd.h"

#include "base/error.h"

/* May the overlay be taken off this database? */
typedef bool deletion_test(const BackendDB *be, struct error *error);

void overlay_deletion_start(deletion_test *allows);

#endif
