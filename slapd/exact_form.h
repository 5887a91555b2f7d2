/* The normal forms of slapd's rules for certificates, CRLs and attribute certificates, made without
 * slapd's own code for them, which aborts on some values and reads past the end of others. */
#ifndef GSER_SLAPD_EXACT_FORM_H
#define GSER_SLAPD_EXACT_FORM_H

#include "base/buffer.h"
#include "base/error.h"

enum exact_kind {
    EXACT_CERTIFICATE,
    EXACT_LIST,
    EXACT_ATTRIBUTE_CERTIFICATE,
    EXACT_KIND_COUNT
};

/* The parts as they stand in the normal form. Each kind has only some. */
struct exact_parts {
    struct buffer serial, issuer, issuer_serial, this_update;
};

void exact_parts_init(struct exact_parts *parts);
void exact_parts_free(struct exact_parts *parts);
/* Appends the normal form; false if memory ran out, now or for a part. */
bool exact_form_write(enum exact_kind kind, const struct exact_parts *parts, struct buffer *form);

/* Appends a serial number, from its octets. */
void exact_serial_write(struct span octets, struct buffer *text);
/* Appends a time of the only two shapes that slapd takes, YYMMDDhhmmssZ and YYYYMMDDhhmmssZ. */
bool exact_time_write(struct span time, struct buffer *text);

#endif
