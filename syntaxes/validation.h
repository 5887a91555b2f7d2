/* slapd's validate and pretty callbacks, for any syntax that has a binding. */
#ifndef GSER_SYNTAXES_VALIDATION_H
#define GSER_SYNTAXES_VALIDATION_H

#include "slapd/slapd.h"

#include <stdbool.h>

slap_syntax_validate_func validate_bound_value;
slap_syntax_transform_func pretty_bound_value;

/* For slapadd: checks the values of our syntaxes and puts them in strict form. */
bool validate_entry(Entry *entry, struct berval *text);

#endif
