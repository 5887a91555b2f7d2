/* What a server's published schema says of attributes. It is read when first needed. */
#ifndef GSER_TOOLS_DIRECTORY_SUBSCHEMA_H
#define GSER_TOOLS_DIRECTORY_SUBSCHEMA_H

#include <ldap_schema.h>

#include "tools/directory/lookup.h"

/* Set only the connection. */
struct subschema {
    struct connection *connection;
    const char *dn; /* NULL until it has been looked for */
    LDAPAttributeType **attributes;
    size_t attribute_count;
};

/* The names of an attribute and its subtypes; none if the server lacks it. If the schema cannot
 * be read, the name is taken on trust. */
struct texts subschema_names(struct subschema *schema, const char *attribute);
/* An attribute's syntax, if it has an ASN.1 type. The ASN.1 of the server's own goes into `types`,
 * which must have none yet. */
bool subschema_syntax(struct subschema *schema, const char *attribute, struct types *types,
                      struct syntax *syntax);
void subschema_free(struct subschema *schema);

#endif
