/* What people call the parts of a certificate, where that is no component's name. */
#ifndef GSER_TOOLS_CONDITION_NICKNAME_H
#define GSER_TOOLS_CONDITION_NICKNAME_H

#include "derive/word.h"
#include "tools/condition/clause.h"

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
    const struct word *word; /* what derives the values from them; may be NULL */
    const char *alias;       /* the shipped one that has these values of userCertificate; or NULL */
};

bool is_nickname(const struct scope *scope, struct span name);
/* Resolves a nickname or a short name, and reports any fault. */
bool meaning_of(const struct scope *scope, struct span name, enum name_use use,
                struct meaning *meaning);
/* False if the clause asks for a value that the meaning's word can never give. */
bool meaning_check_clause(const struct meaning *meaning, const struct clause *clause,
                          struct error *error);

#endif
