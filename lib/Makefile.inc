# Sources that need no slapd header. docs/architecture.md says which folder may include which.
include lib/base/Makefile.inc
include lib/asn1/Makefile.inc
include lib/ber/Makefile.inc
include lib/dn/Makefile.inc
include lib/gser/Makefile.inc
include lib/ldapstr/Makefile.inc
include lib/catalog/Makefile.inc
include lib/match/Makefile.inc
include lib/x509/Makefile.inc
include lib/derive/Makefile.inc
