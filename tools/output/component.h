/* How to speak of a component in a filter: its rules, its value, and the select that leads to it.
 */
#ifndef GSER_TOOLS_OUTPUT_COMPONENT_H
#define GSER_TOOLS_OUTPUT_COMPONENT_H

#include "asn1/library.h"
#include "match/rule.h"

/* The rule that people most likely mean by a test on this type; NULL if it has none. */
const struct rule *usual_rule(const struct asn1_type *type, enum rule_test test);

/* Appends a value as its usual rule would assert it. */
bool write_assertion(const struct value *value, struct buffer *text, struct error *error);
/* Appends a selector's value, an OID by its descriptor if it has one. */
void write_selector(const struct value *selector, struct buffer *text);

#endif
