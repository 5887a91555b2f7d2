/* Names in OpenSSL's form, /C=US/O=Example/CN=Alice, which puts the first RDN first. */
#ifndef GSER_TOOLS_CONDITION_SLASH_NAME_H
#define GSER_TOOLS_CONDITION_SLASH_NAME_H

#include "base/buffer.h"

/* Appends a name as LDAP writes it: converted if it is in OpenSSL's form, else as it is. */
void write_as_ldap_name(struct span name, struct buffer *text);

#endif
