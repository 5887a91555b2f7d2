gser_la_SOURCES += syntaxes/binding.c syntaxes/binding.h
gser_la_SOURCES += syntaxes/definition.c syntaxes/definition.h
gser_la_SOURCES += syntaxes/refusal.c syntaxes/refusal.h
gser_la_SOURCES += syntaxes/server_schema.c syntaxes/server_schema.h
gser_la_SOURCES += syntaxes/standard.c syntaxes/standard.h
gser_la_SOURCES += syntaxes/user_syntax.c syntaxes/user_syntax.h
gser_la_SOURCES += syntaxes/validation.c syntaxes/validation.h
