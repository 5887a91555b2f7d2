/* Reads the text that is asserted for a certificate, a CRL or an attribute certificate. */
#ifndef GSER_SLAPD_EXACT_ASSERTION_H
#define GSER_SLAPD_EXACT_ASSERTION_H

#include "slapd/exact_form.h"

/* Takes RFC 4523's forms, slapd's, and `serial$issuer`. */
bool exact_assertion_read(enum exact_kind kind, struct span text, struct exact_parts *parts,
                          struct error *error);

#endif
