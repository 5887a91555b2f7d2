/* Compares a component with the terms on an alias, as the alias's own rule would. */
#ifndef GSER_OVERLAY_ALIAS_COMPARISON_H
#define GSER_OVERLAY_ALIAS_COMPARISON_H

#include "slapd/slapd.h"

#include "match/assertion.h"

/* What stands for a value, in order to spare converting it to the alias's syntax. */
enum key_form {
    FORM_NONE,
    FORM_NORMAL, /* slapd's normal form, which the rule compares as bytes */
    FORM_OCTETS,
    FORM_TEXT,
    FORM_FOLDED_TEXT,
    FORM_INTEGER,
    FORM_TIME,
    FORM_NAME,
    FORM_OID,
};

struct comparison {
    AttributeDescription *alias;
    Filter **terms;
    size_t count;
    enum key_form form;
    bool has_plain_key;         /* there is one term, an equality on text or an OID */
    struct span *keys;          /* of the terms, sorted */
    struct span sought_integer; /* if there is one term, an equality on an integer */
    struct assertion name;      /* if its rule is set, for the one term on a name */
};

/* There are several terms only for an "or" of equalities on one attribute. False without memory. */
bool comparison_prepare(struct comparison *comparison, AttributeDescription *alias, Filter **terms,
                        size_t count, struct arena *arena);
/* A component that gives the alias no value is FALSE. */
enum truth comparison_test(const struct comparison *comparison, const struct value *component);

/* One term on one value of an attribute, by slapd's own means. */
enum truth comparison_test_value(AttributeDescription *alias, Filter *term,
                                 const struct berval *value, const struct berval *normal);

#endif
