/* Reaching the components that an index or alias is about. */
#ifndef GSER_OVERLAY_SOURCE_H
#define GSER_OVERLAY_SOURCE_H

#include "base/error.h"
#include "match/program.h"
#include "matching-rules/program_cache.h"
#include "overlay/database.h"

/* An attribute type as a directive names it; the result covers all its options. */
bool source_read_attribute(const char *name, AttributeDescription **attribute, struct error *error);
/* Takes the words from argument `*next` on, up to the first argument that is none. */
bool source_read_words(const ConfigArgs *c, int *next, struct source *source, struct error *error);
/* Fills in the rest of a source from a directive's arguments, and resolves it. */
const struct step *source_read(const char *attribute, const char *reference,
                               const struct rule *rule, struct source *source, struct error *error);
bool source_is_same(const struct source *a, const struct source *b);
bool source_check_not_alias(const struct database *database, const struct source *source,
                            struct error *error);

/* Checks the source against the schema and sets its signature. The steps that it gives are good
 * until the thread's next use of the program cache; NULL on error. */
const struct step *source_resolve(struct source *source, const struct rule *rule,
                                  struct error *error);

/* The type of the source's values, given the steps that it resolved to. */
const struct asn1_type *source_type(const struct source *source, const struct step *steps);
/* The signature of the source without its last word; NULL unless that word is `last`. */
const char *source_signature_before(const struct source *source, const struct word *last);

typedef void component_visitor(const struct value *component, void *context);

/* Visits the components in one stored value, or what the words derive from them. A malformed value
 * has none. `visit` must not use the program cache. False if memory ran out. */
bool source_visit(const struct source *source, const struct rule *rule, const struct berval *stored,
                  component_visitor *visit, void *context);
/* The same for any rule, in one value after another. For `sought`, see program_seek. */
bool source_visit_again(const struct source *source, struct kept_program *path, struct span sought,
                        const struct berval *stored, component_visitor *visit, void *context);

#endif
