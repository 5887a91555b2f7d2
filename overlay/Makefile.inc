gser_la_SOURCES += overlay/database.c overlay/database.h
gser_la_SOURCES += overlay/directives.c overlay/directives.h
gser_la_SOURCES += overlay/monitor.c overlay/monitor.h
gser_la_SOURCES += overlay/overlay.c overlay/overlay.h
gser_la_SOURCES += overlay/search.c overlay/search.h
gser_la_SOURCES += overlay/source.c overlay/source.h
gser_la_SOURCES += overlay/transfer.c overlay/transfer.h
gser_la_SOURCES += overlay/writes.c overlay/writes.h

include overlay/alias/Makefile.inc
include overlay/plan/Makefile.inc
include overlay/index/Makefile.inc
