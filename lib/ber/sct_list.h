/* Lists of signed certificate timestamps (RFC 6962, 3.2 and 3.3), which are in TLS's encoding. */
#ifndef GSER_BER_SCT_LIST_H
#define GSER_BER_SCT_LIST_H

#include "base/buffer.h"

/* Turns `*octets` into the BER of a SEQUENCE OF SignedCertificateTimestamp, at the end of
 * `scratch`, which they may lie in. */
bool sct_list_to_ber(struct span *octets, struct buffer *scratch);

#endif
