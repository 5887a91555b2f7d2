EXTRA_DIST += bench/run bench/driver.py bench/people.py bench/scenarios.py

noinst_PROGRAMS += bench/search_client
bench_search_client_LDADD = $(LDAP_LIBS)
EXTRA_DIST += bench/run-overlay bench/overlay.py bench/measuring.py
EXTRA_DIST += bench/run-everyday bench/everyday.py bench/population.py
EXTRA_DIST += bench/run-ranges bench/ranges.py
EXTRA_DIST += bench/run-whole-value bench/whole_value.py
EXTRA_DIST += bench/own-syntax bench/storing.py
EXTRA_DIST += bench/run-tool bench/tool_search.py
