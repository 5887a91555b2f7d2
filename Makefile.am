# One Makefile for the whole tree. Each folder's Makefile.inc adds to the variables below with +=.
ACLOCAL_AMFLAGS = -I m4

AM_CPPFLAGS = -D_GNU_SOURCE -D_FILE_OFFSET_BITS=64 -DGSER_VERSION='"$(VERSION)"' \
	-I$(abs_top_srcdir)/lib $(UTF8PROC_CFLAGS) $(LDAP_CFLAGS) $(CMOCKA_CFLAGS)
AM_CFLAGS = -std=c11 -fvisibility=hidden -Wall -Wextra $(WERROR)

# Everything that needs no slapd header.
noinst_LTLIBRARIES = libgser.la
libgser_la_SOURCES =
nodist_libgser_la_SOURCES =
libgser_la_LIBADD = $(UTF8PROC_LIBS)

# The module. slapd keeps pointers into it, and runs its thread destructors, after unloading it.
# It links no libldap or liblber: it must use the copies that slapd has. With "now", a function
# that slapd lacks fails the load, and not some later request.
module_LTLIBRARIES = gser.la
gser_la_SOURCES = module.c
gser_la_CPPFLAGS = $(AM_CPPFLAGS) -I$(abs_top_srcdir) $(SLAPD_CPPFLAGS)
gser_la_LDFLAGS = -module -avoid-version -export-symbols-regex '^init_module$$' \
	-Wl,-z,nodelete -Wl,-z,now
gser_la_LIBADD = libgser.la

# The built-in ASN.1 modules, in the order they are read.
asn1_modules =

# A program with no _SOURCES or _LDADD of its own is a unit test, built from NAME.c.
check_PROGRAMS =
LDADD = libgser.la $(LDAP_LIBS) $(CMOCKA_LIBS)
TESTS = $(check_PROGRAMS)

bin_PROGRAMS =
noinst_PROGRAMS =
dist_man_MANS =
dist_doc_DATA =
schemadir = $(pkgdatadir)/schema
dist_schema_DATA =
BUILT_SOURCES =
CLEANFILES =
EXTRA_DIST = scripts setup.cfg $(asn1_modules) \
	debian/README.source debian/changelog debian/control debian/copyright debian/docs \
	debian/rules debian/slapd-depends debian/source/format

include lib/Makefile.inc
include slapd/Makefile.inc
include syntaxes/Makefile.inc
include matching-rules/Makefile.inc
include overlay/Makefile.inc
include schema/Makefile.inc
include tools/Makefile.inc
include tests/Makefile.inc
include bench/Makefile.inc
include docs/Makefile.inc

libgser_la_SOURCES += lib/asn1/builtin_text.h
nodist_libgser_la_SOURCES += builtin_text.c
CLEANFILES += builtin_text.c
builtin_text.c: scripts/embed-asn1 $(asn1_modules) Makefile
	$(AM_V_GEN)(cd $(srcdir) && $(SHELL) scripts/embed-asn1 $(asn1_modules)) >$@.tmp && mv $@.tmp $@

# For scripts/lint, and for tests that compile a variant of the module.
print-cppflags:
	@echo $(gser_la_CPPFLAGS) $(CPPFLAGS)
.PHONY: print-cppflags

AM_DISTCHECK_CONFIGURE_FLAGS = --with-openldap-src=$(openldap_build)

# Whole folders are distributed, and running the tests leaves caches in them.
dist-hook:
	find $(distdir) \( -name __pycache__ -o -name '*~' \) -prune -exec rm -rf {} +
