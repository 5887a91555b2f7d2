/* Brings the module to every place where slapd holds a filter, with or without the overlay. */
#ifndef GSER_OVERLAY_FILTER_PLACES_H
#define GSER_OVERLAY_FILTER_PLACES_H

#include <stdbool.h>

bool filter_places_start(void);

#endif
