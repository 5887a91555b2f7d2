bin_PROGRAMS += tools/gser
dist_man_MANS += tools/gser.1
bashcompletiondir = $(datadir)/bash-completion/completions
dist_bashcompletion_DATA = tools/completion/gser
tools_gser_CPPFLAGS = $(AM_CPPFLAGS) -I$(abs_top_srcdir) $(GNUTLS_CFLAGS)
tools_gser_LDADD = libgser.la $(GNUTLS_LIBS) $(LDAP_LIBS)
tools_gser_SOURCES = tools/main.c tools/command.h

include tools/commands/Makefile.inc
include tools/input/Makefile.inc
include tools/condition/Makefile.inc
include tools/output/Makefile.inc
include tools/directory/Makefile.inc
include tools/search/Makefile.inc
include tools/setup/Makefile.inc
