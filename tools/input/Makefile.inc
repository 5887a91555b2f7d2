tools_gser_SOURCES += tools/input/base64.c tools/input/base64.h
tools_gser_SOURCES += tools/input/file.c tools/input/file.h
tools_gser_SOURCES += tools/input/input.c tools/input/input.h
tools_gser_SOURCES += tools/input/input_value.c tools/input/input_value.h
tools_gser_SOURCES += tools/input/ldif.c tools/input/ldif.h
tools_gser_SOURCES += tools/input/pem.c tools/input/pem.h
tools_gser_SOURCES += tools/input/types.c tools/input/types.h
tools_gser_SOURCES += tools/input/unknown_component.c tools/input/unknown_component.h
