# libFuzzer programs, one for each tests/fuzz/fuzz_*.c: see docs/fuzzing.md.

PACKAGES += clang libclang-rt-dev

FUZZ_CC := clang
FUZZ_SECONDS := 600
FUZZ_TARGETS :=
# UBSan's pointer checks slow the build, and ASan sees their effects.
FUZZ_FLAGS := -O1 -gline-tables-only -fsanitize=fuzzer,address,undefined \
	-fno-sanitize=null,alignment,object-size,pointer-overflow \
	-fno-sanitize-recover=all -fsanitize-address-outline-instrumentation
# Small tables, so that a short script can fill them.
FUZZ_CAPS := $(patsubst %,-D%=32,SLAVE_PATHS_MAX TX_SERVICE_LENGTH \
	TC_PASSAGES_MAX TC_ROUTES_MAX UNICAST_CLIENTS_MAX)

FUZZ_MAINS := $(wildcard tests/fuzz/fuzz_*.c)
FUZZERS := $(FUZZ_MAINS:tests/fuzz/fuzz_%.c=$(B)/fuzz/%)
# The simulated world and the planner only drive and check: they link as they are.
FUZZED_SOURCES := $(CORE_SOURCES) \
	$(addprefix tools/sim/,scenario.c settings.c values.c quantity.c) \
	$(wildcard tools/paths/read*.c) \
	$(addprefix tools/paths/,attribute.c decimal.c layout.c lookup.c map.c \
		mirror.c rows.c xml.c)
FUZZ_SCRIPT := $(call objects,$(wildcard tests/fuzz/network/*.c))

TEST_NEEDS += $(FUZZERS)

$(B)/fuzz/obj/%.o: %.c
	@mkdir -p $(@D)
	$(FUZZ_CC) $(LANGUAGE) $(FUZZ_FLAGS) $(FUZZ_CAPS) -MMD -MP -c -o $@ $<

$(B)/fuzz/obj/all.a: $(FUZZED_SOURCES:%.c=$(B)/fuzz/obj/%.o)

$(B)/obj/fuzz-script.a: $(FUZZ_SCRIPT)

$(FUZZERS): $(B)/fuzz/%: $(B)/fuzz/obj/tests/fuzz/fuzz_%.o $(B)/fuzz/obj/all.a \
		$(B)/obj/fuzz-script.a $(B)/obj/sim.a $(B)/obj/paths.a
	$(FUZZ_CC) $(FUZZ_FLAGS) -o $@ -Wl,--start-group $^ -Wl,--end-group \
		-Wl,--as-needed $(PATHS_LIBS) $(CORE_LIBS)

.PHONY: fuzz
fuzz: $(FUZZERS)
	$(PYTHON) -m tests.fuzz.campaign $(FUZZ_SECONDS) $(FUZZ_TARGETS)
