/* What people call the parts of a certificate, where that is no component's name. */
#ifndef GSER_TOOLS_CONDITION_NICKNAME_H
#define GSER_TOOLS_CONDITION_NICKNAME_H

#include "tools/condition/short_name.h"

enum {
    MOST_PLACES = 8
};

enum name_use {
    USE_WHOLE,    /* to show it, or to ask whether it is there */
    USE_COMPARED, /* to compare it with a value */
};

/* The places that a name stands for. A condition holds if it does in any of them. */
struct meaning {
    struct path paths[MOST_PLACES];
    size_t count;
};

bool is_nickname(const struct scope *scope, struct span name);
/* Resolves a nickname or a short name, and reports any fault. */
bool meaning_of(const struct scope *scope, struct span name, enum name_use use,
                struct meaning *meaning);

#endif
