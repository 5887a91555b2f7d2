# The fuzz targets need clang, so scripts/fuzz builds them, with sanitized.mk.
EXTRA_DIST += tests/fuzz tests/line_coverage.py bench/run-scaling

workload_sources = tests/fuzz/input.c tests/unit/workloads.c tests/unit/workloads.h
workload_flags = $(AM_CPPFLAGS) -DFUZZ_TYPES='"$(abs_top_srcdir)/tests/fuzz/types.asn1"'

check_PROGRAMS += tests/unit/test_limits
tests_unit_test_limits_SOURCES = tests/unit/test_limits.c $(workload_sources)
tests_unit_test_limits_CPPFLAGS = $(workload_flags)

EXTRA_PROGRAMS = bench/scaling
CLEANFILES += $(EXTRA_PROGRAMS)
bench_scaling_SOURCES = bench/scaling.c $(workload_sources)
bench_scaling_CPPFLAGS = $(workload_flags)
bench_scaling_LDADD = libgser.la $(LDAP_LIBS)
