/* UTCTime and GeneralizedTime. */
#ifndef GSER_BER_INSTANT_H
#define GSER_BER_INSTANT_H

#include "asn1/type.h"
#include "base/buffer.h"
#include "base/error.h"

/* Appends YYYYMMDDhhmmss[.fraction] in UTC, which sorts as the instants do. Two-digit years lie
 * from 1950 to 2049. A time without a zone is left as it is and sets `*is_local`. */
bool instant_read(enum asn1_kind kind, struct span text, struct buffer *key, bool *is_local,
                  struct error *error);

/* Appends the one spelling that all values of this kind for the same instant share. */
bool instant_normalize(enum asn1_kind kind, struct span text, struct buffer *normal);

/* Appends the GeneralizedTime of a count of milliseconds since 1970; false past the year 9999. */
bool instant_from_milliseconds(uint64_t milliseconds, struct buffer *text);

#endif
