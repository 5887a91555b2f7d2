tools_gser_SOURCES += tools/directory/connection.c tools/directory/connection.h
tools_gser_SOURCES += tools/directory/lookup.c tools/directory/lookup.h
tools_gser_SOURCES += tools/directory/paging.c tools/directory/paging.h
tools_gser_SOURCES += tools/directory/subschema.c tools/directory/subschema.h
