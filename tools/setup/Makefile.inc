tools_gser_SOURCES += tools/setup/changes.c tools/setup/changes.h
tools_gser_SOURCES += tools/setup/native_index.c tools/setup/native_index.h
tools_gser_SOURCES += tools/setup/overlay.c tools/setup/server.c tools/setup/steps.h
tools_gser_SOURCES += tools/setup/shipped.c tools/setup/shipped.h

# gser setup applies the very files that are installed for use by hand.
shipped_ldif = schema/cert-aliases.ldif schema/cert-overlay.ldif
nodist_tools_gser_SOURCES = shipped_text.c
CLEANFILES += shipped_text.c
shipped_text.c: scripts/embed-asn1 $(shipped_ldif) Makefile
	$(AM_V_GEN)(cd $(srcdir) && $(SHELL) scripts/embed-asn1 $(shipped_ldif)) >$@.tmp && \
		echo 'const char shipped_module_folder[] = "$(moduledir)";' >>$@.tmp && \
		sed -E 's/builtin_(texts|text_count)/shipped_\1/' $@.tmp >$@ && rm $@.tmp
