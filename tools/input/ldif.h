/* LDIF (RFC 2849). libldap's reader is not used: it fetches URLs and tells no positions. */
#ifndef GSER_TOOLS_INPUT_LDIF_H
#define GSER_TOOLS_INPUT_LDIF_H

#include "base/arena.h"
#include "base/error.h"

struct ldif_line {
    struct span attribute; /* without its options */
    struct span value;     /* decoded */
    bool is_url;
    size_t position;
};

struct ldif_record {
    struct ldif_line *lines;
    size_t count;
};

/* Does the text begin as LDIF does? */
bool ldif_is_recognized(struct span text);
/* Reads the record at `*at`, which may have no lines, and moves past it, even after a fault. */
bool ldif_read(struct span text, size_t *at, struct arena *arena, struct ldif_record *record,
               struct error *error);
/* Appends one attribute value, folded, and in base64 if need be. */
void ldif_write(const char *attribute, struct span value, struct buffer *text);

#endif
