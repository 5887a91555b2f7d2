/* The steps of a set-up. Each looks at what is there, adds only what is missing, and reports any
 * failure. */
#ifndef GSER_TOOLS_SETUP_STEPS_H
#define GSER_TOOLS_SETUP_STEPS_H

#include "tools/setup/changes.h"

#define RESTART_ADVICE                                                                             \
    "if slapd-gser was upgraded while slapd ran, restart slapd and run this again"

/* Sets `setup->database`. */
enum status setup_find_database(struct setup *setup);
/* `file` is NULL for the installed module. */
bool setup_module(struct setup *setup, const char *file);
/* `taken` gets the names of shipped aliases that the server has for something else. */
bool setup_schema(struct setup *setup, struct texts *taken);
bool setup_overlay(struct setup *setup, struct texts taken, bool wants_same_value);
bool setup_remove_overlay(struct setup *setup);
/* Tells how the indexes stand, and if `waits`, follows them until they are built. */
bool setup_show_indexes(struct setup *setup, bool waits);

#endif
