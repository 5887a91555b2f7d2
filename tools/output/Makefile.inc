tools_gser_SOURCES += tools/output/component.c tools/output/component.h
tools_gser_SOURCES += tools/output/explain.c tools/output/explain.h
tools_gser_SOURCES += tools/output/output.c tools/output/output.h
tools_gser_SOURCES += tools/output/progress.c tools/output/progress.h
tools_gser_SOURCES += tools/output/rows.c tools/output/rows.h
tools_gser_SOURCES += tools/output/tally.c tools/output/tally.h
