/* Bytes in hexadecimal: bare digits with any of the usual marks between them, or the lines with
 * offsets that xxd, hexdump, od, openssl, certutil and Format-Hex print. */
#ifndef GSER_TOOLS_INPUT_HEX_DUMP_H
#define GSER_TOOLS_INPUT_HEX_DUMP_H

#include "base/buffer.h"
#include "base/error.h"

/* Fills the empty buffer. After a fault, it holds the bytes before that. `error` is needed. */
bool hex_dump_read(struct span text, struct buffer *bytes, struct error *error);

#endif
