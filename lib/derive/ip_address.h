/* IPv4 and IPv6 addresses as text. */
#ifndef GSER_DERIVE_IP_ADDRESS_H
#define GSER_DERIVE_IP_ADDRESS_H

#include "base/buffer.h"
#include "base/error.h"

/* Appends any spelling of an address as the word `ipAddress` would write it. */
bool ip_address_normalize(struct span text, struct buffer *normal, struct error *error);

#endif
