/* Makes slapadd check values of our syntaxes and store them in strict form, as a
 * running server does. By itself it calls no validator. */
#ifndef GSER_SLAPD_BULK_LOAD_H
#define GSER_SLAPD_BULK_LOAD_H

#include "slapd/slapd.h"

#include <stdbool.h>

/* False, with the reason in `text`, refuses the entry. */
typedef bool entry_check(Entry *entry, struct berval *text);

bool bulk_load_start(entry_check *check);

#endif
