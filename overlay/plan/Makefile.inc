gser_la_SOURCES += overlay/plan/alias_plan.c
gser_la_SOURCES += overlay/plan/candidates.c overlay/plan/candidates.h
gser_la_SOURCES += overlay/plan/component_plan.c
gser_la_SOURCES += overlay/plan/filter_plan.c
gser_la_SOURCES += overlay/plan/plan.c overlay/plan/plan.h
