/* Conditions in the short form, compiled: to test values here, and to narrow a search on a server.
 */
#ifndef GSER_TOOLS_CONDITION_QUERY_H
#define GSER_TOOLS_CONDITION_QUERY_H

#include "match/rule.h"
#include "tools/condition/short_name.h"

struct condition;
struct query;

/* For values of the scope's type that meet all the conditions, or any of them. With none, every
 * value does. Reports any fault and then returns NULL. The scope's arena must outlive the query. */
struct query *query_compile(const struct scope *scope, char *const *texts, size_t count,
                            bool is_any);
void query_free(struct query *query);

/* The exact answer; Undefined if a component that decides it is malformed. */
enum truth query_test(struct query *query, const struct value *value);
/* Prints the result of each part and what led to it, indented by `depth`. */
void query_explain(size_t depth, struct query *query, const struct value *value);

/* A ComponentFilter, not escaped for LDAP, that is TRUE for every value that meets the query, and
 * perhaps for more. Empty if there is none. */
struct span query_filter(const struct query *query);
/* The first condition that this filter leaves out; NULL if it is exact. */
const struct condition *query_beyond_filter(const struct query *query);

#endif
