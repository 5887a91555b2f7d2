/* The files that LDIF names with :< file:// (RFC 2849 and RFC 8089). */
#ifndef GSER_TOOLS_INPUT_FILE_URL_H
#define GSER_TOOLS_INPUT_FILE_URL_H

#include "base/buffer.h"
#include "base/error.h"

/* Fills the empty buffer from a regular file on this machine. A fault has no position. */
bool file_url_read(struct span url, struct buffer *bytes, struct error *error);

#endif
