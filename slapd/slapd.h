/* slapd's own headers, in the order they need. Glue code includes this before any other header. */
#ifndef GSER_SLAPD_SLAPD_H
#define GSER_SLAPD_SLAPD_H

#include <portable.h>

#include <slap.h>

#include <slap-config.h>

#endif
