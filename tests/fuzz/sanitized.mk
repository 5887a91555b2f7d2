# Builds lib/ with ASan and UBSan into $(out), for the fuzz targets and the unit tests.
# Run by scripts/fuzz from the top of the tree; $(build) is the ordinary build folder.
CC = clang
CFLAGS = -std=c11 -O1 -gline-tables-only -fno-omit-frame-pointer -Wall -Wextra \
	-fsanitize=address,undefined -fno-sanitize-recover=all
CPPFLAGS = -D_GNU_SOURCE -Ilib -DBUFFER_LOCAL_BYTES=1 -DBUFFER_FIRST_HEAP_BYTES=16 \
	-DARENA_SHARES_NO_BLOCKS -DFUZZ_TYPES='"$(CURDIR)/tests/fuzz/types.asn1"'
LDLIBS := $(shell pkg-config --libs libutf8proc nettle ldap lber cmocka)

library = $(patsubst %.c,$(out)/%.o,$(wildcard lib/*/*.c)) $(out)/builtin_text.o
shared = $(out)/tests/fuzz/input.o $(out)/tests/fuzz/invariants.o

$(out)/lib/%.o: lib/%.c
	@mkdir -p $(@D)
	$(CC) $(CPPFLAGS) $(CFLAGS) -fsanitize=fuzzer-no-link -MMD -MP -c -o $@ $<

$(out)/tests/%.o: tests/%.c
	@mkdir -p $(@D)
	$(CC) $(CPPFLAGS) $(CFLAGS) -MMD -MP -c -o $@ $<

$(out)/builtin_text.o: $(build)/builtin_text.c
	@mkdir -p $(@D)
	$(CC) $(CPPFLAGS) -c -o $@ $<

$(out)/fuzz_%: $(out)/tests/fuzz/fuzz_%.o $(shared) $(library)
	$(CC) $(CFLAGS) -fsanitize=fuzzer -o $@ $^ $(LDLIBS)

$(out)/no_memory: $(out)/tests/fuzz/no_memory.o $(out)/tests/fuzz/input.o $(library)
	$(CC) $(CFLAGS) -Wl,--wrap=malloc,--wrap=calloc,--wrap=realloc -o $@ $^ $(LDLIBS)

$(out)/test_%: $(out)/tests/unit/test_%.o $(library)
	$(CC) $(CFLAGS) -o $@ $^ $(LDLIBS)

.SECONDARY:
-include $(wildcard $(out)/*/*/*.d)
