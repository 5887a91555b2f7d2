/* The stored form of an issuer; docs/names.md defines it. */
#ifndef GSER_SLAPD_ISSUER_TEXT_H
#define GSER_SLAPD_ISSUER_TEXT_H

#include "base/buffer.h"

/* Appends the text for the contents of an RDNSequence; false if they are malformed. */
bool issuer_text(struct span rdns, struct buffer *text);
/* The same, but false also if slapd alone would refuse the name. */
bool issuer_text_as_slapd(struct span rdns, struct buffer *text);
/* Appends text with each byte outside ASCII as \XX, as issuers are stored. */
void issuer_append_ascii(struct span text, struct buffer *out);

#endif
