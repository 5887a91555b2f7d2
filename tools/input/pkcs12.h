/* The certificates and CRLs in PKCS #12 (RFC 7292), through GnuTLS. Keys are passed over. */
#ifndef GSER_TOOLS_INPUT_PKCS12_H
#define GSER_TOOLS_INPUT_PKCS12_H

#include "tools/input/pkcs7.h"

bool pkcs12_is_recognized(struct span ber);
/* `password` has a NUL after it; without data, the empty one is tried. A fault has no position. */
bool pkcs12_visit(struct span ber, struct span password, contained_visitor *visit, void *context,
                  struct error *error);

#endif
