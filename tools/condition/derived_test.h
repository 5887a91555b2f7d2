/* A condition on derived values, such as a fingerprint. No component filter can ask it. */
#ifndef GSER_TOOLS_CONDITION_DERIVED_TEST_H
#define GSER_TOOLS_CONDITION_DERIVED_TEST_H

#include "tools/condition/condition.h"

struct derived_test;

/* Reports any fault and then returns NULL. */
struct derived_test *derived_test_compile(const struct scope *scope,
                                          const struct condition *condition);
void derived_test_free(struct derived_test *test);

bool derived_test_holds(struct derived_test *test, const struct value *value);
/* Prints the result and the values behind it, indented by `depth`. */
void derived_test_explain(size_t depth, struct derived_test *test, const struct value *value);

#endif
