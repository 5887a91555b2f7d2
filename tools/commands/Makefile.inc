tools_gser_SOURCES += tools/commands/check.c
tools_gser_SOURCES += tools/commands/decode.c
tools_gser_SOURCES += tools/commands/dn.c
tools_gser_SOURCES += tools/commands/encode.c
tools_gser_SOURCES += tools/commands/filter.c
tools_gser_SOURCES += tools/commands/match.c
tools_gser_SOURCES += tools/commands/paths.c
tools_gser_SOURCES += tools/commands/schema.c
