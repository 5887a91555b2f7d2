/* Hex as people write it: in any letter case, with colons or spaces, perhaps after 0x. */
#ifndef GSER_DERIVE_HEX_H
#define GSER_DERIVE_HEX_H

#include "base/buffer.h"
#include "base/error.h"

enum hex_form {
    HEX_OCTETS, /* two digits for each */
    HEX_NUMBER, /* may have a minus sign; leading zeros do not count */
    HEX_DIGITS, /* any run of them */
};

/* Appends the text as the word `hex` would write the same octets or number. */
bool hex_normalize(struct span text, enum hex_form form, struct buffer *normal,
                   struct error *error);
/* Appends the contents octets of the OCTET STRING, or for HEX_NUMBER the INTEGER. */
bool hex_read(struct span text, enum hex_form form, struct buffer *octets, struct error *error);

#endif
