/* slapd's validators pass over the lengths of enclosing elements, and take any SEQUENCE for a
 * pair. So they let in values whose components no reader of BER can find. */
#ifndef GSER_X509_FRAMING_H
#define GSER_X509_FRAMING_H

#include "asn1/schema.h"

/* Can a search reach every component of this certificate, CRL, pair or attribute certificate, and
 * every revoked serial number? What lies inside those is not checked. True for other syntaxes. */
bool x509_check_framing(const struct syntax *syntax, struct span stored, struct error *error);

#endif
