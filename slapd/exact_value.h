/* Finds the parts of a normal form in a certificate, a CRL or an attribute certificate. */
#ifndef GSER_SLAPD_EXACT_VALUE_H
#define GSER_SLAPD_EXACT_VALUE_H

#include "slapd/exact_form.h"

/* Takes any bytes, if one more can be read after them, as in all of slapd's values. */
bool exact_value_read(enum exact_kind kind, struct span value, struct exact_parts *parts,
                      struct error *error);

#endif
