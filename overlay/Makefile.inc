gser_la_SOURCES += overlay/acl_review.c overlay/acl_review.h
gser_la_SOURCES += overlay/database.c overlay/database.h
gser_la_SOURCES += overlay/directives.c overlay/directives.h
gser_la_SOURCES += overlay/filter_places.c overlay/filter_places.h
gser_la_SOURCES += overlay/monitor.c overlay/monitor.h
gser_la_SOURCES += overlay/neighbours.c overlay/neighbours.h
gser_la_SOURCES += overlay/overlay.c overlay/overlay.h
gser_la_SOURCES += overlay/search.c overlay/search.h
gser_la_SOURCES += overlay/source.c overlay/source.h
gser_la_SOURCES += overlay/stray_test.c overlay/stray_test.h
gser_la_SOURCES += overlay/transfer.c overlay/transfer.h
gser_la_SOURCES += overlay/duplicates.c overlay/duplicates.h
gser_la_SOURCES += overlay/unique.c overlay/unique.h
gser_la_SOURCES += overlay/writes.c overlay/writes.h

include overlay/alias/Makefile.inc
include overlay/plan/Makefile.inc
include overlay/index/Makefile.inc
