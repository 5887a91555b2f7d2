/* Makes slapadd check values of our syntaxes and store them in strict form, as a
 * running server does. By itself it calls no validator. */
#ifndef GSER_SLAPD_BULK_LOAD_H
#define GSER_SLAPD_BULK_LOAD_H

#include <stdbool.h>

bool bulk_load_start(void);

#endif
