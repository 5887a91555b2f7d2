/* Gathers CRLs from files or from a directory. Every failure is reported. */
#ifndef GSER_TOOLS_SEARCH_CRL_SOURCE_H
#define GSER_TOOLS_SEARCH_CRL_SOURCE_H

#include "tools/directory/connection.h"
#include "tools/search/revocation.h"

/* False unless the file holds at least one CRL, and nothing faulty. */
bool crls_read_file(struct revocations *revocations, char *path);
/* False unless all those beneath the base were read. */
bool crls_read_directory(struct revocations *revocations, struct connection *connection,
                         const char *base);

#endif
