/* slapd passes the values inside a DN to their syntaxes' pretty functions, just as it does a value
 * that is being written, and has no flag to tell the two apart. But it has stored DNs whose values
 * it never checked, and these must not be refused once the module supplies the check. */
#ifndef GSER_SLAPD_NAME_CONTEXT_H
#define GSER_SLAPD_NAME_CONTEXT_H

#include "slapd/slapd.h"

#include <stdbool.h>

bool name_context_start(void);
/* For an add or a rename. If true, the result has been sent. */
bool refuses_new_rdn(Operation *op, SlapReply *rs);

/* Given a pretty function's return address: is its value part of a DN that may be stored already?
 * A new RDN is not, since its values go into the entry. */
bool is_called_for_name(const void *return_address);

#endif
