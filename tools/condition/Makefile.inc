tools_gser_SOURCES += tools/condition/comparison.c tools/condition/comparison.h
tools_gser_SOURCES += tools/condition/condition.c tools/condition/condition.h
tools_gser_SOURCES += tools/condition/conjunction.c tools/condition/conjunction.h
tools_gser_SOURCES += tools/condition/ldap_filter.c tools/condition/ldap_filter.h
tools_gser_SOURCES += tools/condition/short_name.c tools/condition/short_name.h
tools_gser_SOURCES += tools/condition/short_time.c tools/condition/short_time.h
tools_gser_SOURCES += tools/condition/short_value.c tools/condition/short_value.h
tools_gser_SOURCES += tools/condition/slash_name.c tools/condition/slash_name.h
