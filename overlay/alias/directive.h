/* Reads a gser-alias line. */
#ifndef GSER_OVERLAY_ALIAS_DIRECTIVE_H
#define GSER_OVERLAY_ALIAS_DIRECTIVE_H

#include "base/error.h"
#include "overlay/database.h"

bool alias_read(const ConfigArgs *c, const struct database *database, struct alias *alias,
                struct error *error);

#endif
