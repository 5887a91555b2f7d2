/* PEM blocks (RFC 7468). */
#ifndef GSER_TOOLS_INPUT_PEM_H
#define GSER_TOOLS_INPUT_PEM_H

#include "asn1/type.h"
#include "base/buffer.h"
#include "base/error.h"

struct pem_block {
    struct span label, base64; /* within the text */
};

/* Where the first block at or after `from` begins; the text's length if there is none. */
size_t pem_find(struct span text, size_t from);
/* Reads the block at `*at` and moves past it. */
bool pem_read(struct span text, size_t *at, struct pem_block *block, struct error *error);
/* Appends a block's bytes. It may stand in a JSON string, with the escapes of one. */
bool pem_decode(const struct pem_block *block, struct buffer *bytes, struct error *error);
void pem_write(const char *label, struct span der, struct buffer *text);

/* The built-in type that goes with a label, and the reverse; NULL if there is none. */
const struct asn1_type *pem_type(struct span label);
const char *pem_label(const struct asn1_type *type);
/* Is this a label of PKCS #7 or #12? */
bool pem_is_container(struct span label);

#endif
