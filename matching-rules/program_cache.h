/* Compiled filters and paths, kept for each thread by their text and syntax.
 * slapd hands a rule only the assertion's bytes, once for every value that it scans. */
#ifndef GSER_MATCHING_RULES_PROGRAM_CACHE_H
#define GSER_MATCHING_RULES_PROGRAM_CACHE_H

#include "slapd/slapd.h"

#include "asn1/schema.h"
#include "match/program.h"

struct compiled {
    struct program *program;
    const struct syntax *syntax;
};

/* A filter, or with `path_rule` a component reference. `program` is NULL on error, and otherwise
 * good until the next call on this thread or until slapd pauses. */
struct compiled program_cache_get(const Syntax *syntax, struct span text,
                                  const struct rule *path_rule, struct error *error);

/* Spares a scan looking a component reference up for each value. It begins as zeros. */
struct kept_program {
    struct compiled compiled;
    const void *cache;
    size_t emptyings;
};

void program_cache_keep(struct kept_program *kept, struct compiled path);
/* Is it still good? The caller sees to the schema's generation. */
bool program_cache_still_has(const struct kept_program *kept);

/* During a search the cache may grow to hold all its filters; afterwards it shrinks again. */
void program_cache_begin_search(void);
void program_cache_end_search(void);

#endif
