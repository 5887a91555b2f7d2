/* Which type values have: from --asn1 and --type, or from the attribute that holds them. */
#ifndef GSER_TOOLS_INPUT_TYPES_H
#define GSER_TOOLS_INPUT_TYPES_H

#include "asn1/library.h"
#include "asn1/schema.h"

struct types {
    struct buffer text;           /* of all ASN.1 files */
    struct buffer files;          /* where each lies in the text */
    struct asn1_library *library; /* NULL without ASN.1 files */
    const struct asn1_type *type; /* NULL unless one was chosen */
};

void types_init(struct types *types);
void types_free(struct types *types);

/* These report their failures. */
bool types_add_file(struct types *types, const char *path);
bool types_load(struct types *types);
bool types_choose(struct types *types, const char *name);
/* False if the ASN.1 has components that BER could not tell apart. */
bool types_require_ber(const struct types *types);
/* The type of an attribute: the standard one, or else the chosen one. */
const struct asn1_type *types_require_for(const struct types *types, struct span attribute);

/* Reports a fault at a position in `text` by its file and line. */
void types_report(const struct types *types, const struct error *error);

/* The syntax of a standard attribute, by name or OID; NULL for any other. */
const struct syntax *standard_syntax(struct span attribute);
/* Is this userSMIMECertificate? Conditions on it are about the certificates in its values. */
bool holds_pkcs7(struct span attribute);
/* The syntax by which a server reads an attribute's values; NULL if only --type can tell. */
const struct syntax *types_syntax_of(const struct types *types, struct span attribute);
/* Do two names or OIDs stand for one attribute? */
bool is_same_attribute(struct span a, struct span b);
/* An attribute description without its options. */
struct span without_options(struct span description);
/* Is this a descriptor or an OID, with any options? */
bool is_attribute_description(struct span text);

#endif
