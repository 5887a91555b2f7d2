/* Reads the X-GSER extensions of a syntax description. */
#ifndef GSER_SYNTAXES_DEFINITION_H
#define GSER_SYNTAXES_DEFINITION_H

#include "slapd/slapd.h"

#include "asn1/library.h"
#include "asn1/schema.h"

struct syntax_definition {
    struct syntax syntax;
    struct asn1_library *library; /* NULL for a built-in type */
};

/* Gives extensions the names that are published. */
void description_modernize(LDAPSyntax *description);

bool description_has_gser(const LDAPSyntax *description);
/* Do two descriptions give the same OID the same type? */
bool descriptions_agree(const LDAPSyntax *a, const LDAPSyntax *b);
/* The values of an extension, or NULL. */
char **description_extension(const LDAPSyntax *description, const char *name);

/* `syntax.oid` is left for the caller. A message has its position written into it. */
bool definition_load(const LDAPSyntax *description, struct syntax_definition *definition,
                     struct error *error);

#endif
