# `make coverage` runs the unit tests on a protocol core that counts its lines.

LEAST_COVERAGE := 90
COUNTED := $(CORE_SOURCES:%.c=$(B)/cov/%.o)
COUNTED_TESTS := $(patsubst tests/%.c,$(B)/cov/%,$(wildcard tests/unit/test_*.c))

$(B)/cov/%.o: %.c
	@mkdir -p $(@D)
	$(CC) $(LANGUAGE) $(WARNINGS) -O0 --coverage -MMD -MP -c -o $@ $<

$(B)/cov/core.a: $(COUNTED)

$(B)/cov/unit/%: $(B)/san/tests/unit/%.o $(B)/san/unit.a $(UNIT_ARCHIVES) \
		$(B)/san/os.a $(B)/cov/core.a
	@mkdir -p $(@D)
	$(CC) $(SANITIZERS) --coverage -o $@ -Wl,--start-group $^ -Wl,--end-group \
		-Wl,--as-needed -lcmocka $(UNIT_LIBS) -lseccomp $(CORE_LIBS)

.PHONY: coverage
coverage: $(COUNTED_TESTS)
	@find $(B)/cov -name '*.gcda' -delete
	@printf '%s\n' $^ | xargs -P $$(nproc) -I {} \
		sh -c '{} >{}.log 2>&1 || { cat {}.log; exit 1; }'
	@gcov --relative-only --stdout $(COUNTED) >$(B)/cov/lines.txt
	@awk -v least=$(LEAST_COVERAGE) -f mk/coverage.awk $(B)/cov/lines.txt
