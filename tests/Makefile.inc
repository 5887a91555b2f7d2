EXTRA_DIST += tests/server

# One line for each tests/unit/test_NAME.c; it is linked with libgser and cmocka.
check_PROGRAMS += tests/unit/test_base
check_PROGRAMS += tests/unit/test_builtin_text
check_PROGRAMS += tests/unit/test_cursor
check_PROGRAMS += tests/unit/test_derive
check_PROGRAMS += tests/unit/test_dn
check_PROGRAMS += tests/unit/test_gser_grammar
check_PROGRAMS += tests/unit/test_match
check_PROGRAMS += tests/unit/test_or_address
check_PROGRAMS += tests/unit/test_route
check_PROGRAMS += tests/unit/test_string_syntaxes
check_PROGRAMS += tests/unit/test_x509_narrow

noinst_PROGRAMS += tests/unit/codec_driver
EXTRA_DIST += tests/unit/check.h tests/unit/syntax_checks.h
include tests/fuzz/Makefile.inc
