/* Reads a gser-index line. */
#ifndef GSER_OVERLAY_INDEX_DIRECTIVE_H
#define GSER_OVERLAY_INDEX_DIRECTIVE_H

#include "base/error.h"
#include "overlay/database.h"

bool index_read(const ConfigArgs *c, const struct database *database, struct component_index *index,
                struct error *error);

#endif
