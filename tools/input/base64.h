/* Base64 (RFC 4648). */
#ifndef GSER_TOOLS_INPUT_BASE64_H
#define GSER_TOOLS_INPUT_BASE64_H

#include "base/buffer.h"
#include "base/error.h"

/* Appends the bytes. Blanks may stand anywhere, and the padding may be left out. */
bool base64_decode(struct span text, struct buffer *bytes, struct error *error);
/* Appends the text on one line. */
void base64_encode(struct span bytes, struct buffer *text);

#endif
