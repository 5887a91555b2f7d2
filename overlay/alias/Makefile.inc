gser_la_SOURCES += overlay/alias/alias.c overlay/alias/alias.h
gser_la_SOURCES += overlay/alias/compute.c overlay/alias/compute.h
gser_la_SOURCES += overlay/alias/directive.c overlay/alias/directive.h
gser_la_SOURCES += overlay/alias/hex_lookup.c overlay/alias/hex_lookup.h
gser_la_SOURCES += overlay/alias/retest.c overlay/alias/retest.h
gser_la_SOURCES += overlay/alias/sorting.c overlay/alias/sorting.h
gser_la_SOURCES += overlay/alias/value.c overlay/alias/value.h
