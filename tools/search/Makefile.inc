tools_gser_SOURCES += tools/search/crl_source.c tools/search/crl_source.h
tools_gser_SOURCES += tools/search/field.c tools/search/field.h
tools_gser_SOURCES += tools/search/finder.c tools/search/finder.h
tools_gser_SOURCES += tools/search/listing.c tools/search/listing.h
tools_gser_SOURCES += tools/search/revocation.c tools/search/revocation.h
