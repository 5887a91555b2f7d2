/* RFC 3641 has a reader pass over components that the type lacks, and so over misspelled ones. */
#ifndef GSER_TOOLS_INPUT_UNKNOWN_COMPONENT_H
#define GSER_TOOLS_INPUT_UNKNOWN_COMPONENT_H

#include "base/error.h"
#include "ber/value.h"

/* Describes the first of them in the GSER that `value` was read from; false if there is none. */
bool find_unknown_component(struct span text, const struct value *value, struct error *finding);

#endif
