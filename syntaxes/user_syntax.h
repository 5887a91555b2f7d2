/* Syntaxes that administrators define with X-GSER-TYPE, as they are added and deleted. */
#ifndef GSER_SYNTAXES_USER_SYNTAX_H
#define GSER_SYNTAXES_USER_SYNTAX_H

#include "slapd/slapd.h"

#include <stdbool.h>

/* Takes on the syntaxes read before the module was, and watches the schema from now on.
 * `on_new_syntax` is called after each new one, before any attribute type can use it. */
bool user_syntaxes_start(void (*on_new_syntax)(void));

#endif
