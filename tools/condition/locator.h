/* Finds in a value the components that a name stands for. */
#ifndef GSER_TOOLS_CONDITION_LOCATOR_H
#define GSER_TOOLS_CONDITION_LOCATOR_H

#include "match/program.h"
#include "tools/condition/nickname.h"

typedef void component_visitor(const struct value *component, void *context);

struct locator {
    struct program *paths[MOST_PLACES];
    size_t count;
    struct derivation derivation;
};

/* Reports any fault. The locator is to be freed either way. */
bool locator_init(struct locator *locator, const struct scope *scope,
                  const struct meaning *meaning);
void locator_free(struct locator *locator);

void locator_visit(struct locator *locator, const struct value *value, component_visitor *visit,
                   void *context);
/* Visits what the meaning's word derives from one component; without a word, the component. */
void locator_derive(const struct locator *locator, const struct value *component,
                    component_visitor *visit, void *context);

#endif
