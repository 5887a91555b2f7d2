/* Finds in a value the components that a name stands for. */
#ifndef GSER_TOOLS_CONDITION_FINDER_H
#define GSER_TOOLS_CONDITION_FINDER_H

#include "match/program.h"
#include "tools/condition/nickname.h"

typedef void component_visitor(const struct value *component, void *context);

struct finder {
    struct program *paths[MOST_PLACES];
    size_t count;
    struct derivation derivation;
};

/* Reports any fault. The finder is to be freed either way. */
bool finder_init(struct finder *finder, const struct scope *scope, const struct meaning *meaning);
void finder_free(struct finder *finder);

void finder_visit(struct finder *finder, const struct value *value, component_visitor *visit,
                  void *context);
/* Visits what the meaning's word derives from one component; without a word, the component. */
void finder_derive(const struct finder *finder, const struct value *component,
                   component_visitor *visit, void *context);

#endif
