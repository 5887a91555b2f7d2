/* Which of slapd's syntaxes has which ASN.1 type.
 * Bindings change only while slapd starts or is paused, so readers take no lock. */
#ifndef GSER_SYNTAXES_BINDING_H
#define GSER_SYNTAXES_BINDING_H

#include "slapd/slapd.h"

#include "asn1/schema.h"

/* NULL if the syntax has no type. The result is good until slapd next pauses. */
const struct syntax *binding_find(const Syntax *slapd_syntax);
/* Binds, rebinds or, with NULL, unbinds. */
void binding_set(Syntax *slapd_syntax, const struct syntax *syntax);
/* Number `index` of the syntaxes that were ever bound; NULL past the last. */
Syntax *binding_syntax_at(size_t index);

/* Changes whenever the schema does, so that what was compiled against it can be dropped. */
extern unsigned schema_generation;

#endif
