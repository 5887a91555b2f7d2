/* Files as people save them. Every command reads through here. */
#ifndef GSER_TOOLS_INPUT_FILE_H
#define GSER_TOOLS_INPUT_FILE_H

#include "base/buffer.h"

/* What messages call a file. */
const char *file_label(const char *path);
/* Reads a file, or standard input for "-", into an empty buffer. These report their failures. */
bool file_read(const char *path, struct buffer *bytes);
/* Makes text UTF-8 without a byte-order mark, with LF for line ends that are all CRLF or all CR.
 * Mixed line ends stay, since some of them may be the contents of a string. */
bool file_decode_text(const char *path, struct buffer *bytes);

/* Takes one line off `rest`, without its line end. */
struct span take_line(struct span *rest);
/* Without blanks at either end, nor the no-break and invisible ones that pasting brings. */
struct span trimmed(struct span text);
/* How many bytes the first character has if it is one of those; else 0. */
size_t space_length(struct span text);

#endif
