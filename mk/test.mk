# Unit tests are tests/unit/test_*.c, one cmocka program each. The other files
# there are their helpers. tests/run.sh runs them, then pytest.

PACKAGES += libcmocka-dev python3-pytest python3-pytest-xdist

UNIT_SOURCES := $(wildcard tests/unit/test_*.c)
UNIT_HELPERS := $(filter-out $(UNIT_SOURCES),$(wildcard tests/unit/*.c))
UNIT_TESTS := $(UNIT_SOURCES:tests/unit/%.c=$(B)/unit/%)

.SECONDARY: $(call sanitized,$(UNIT_SOURCES))
$(B)/san/unit.a: $(call sanitized,$(UNIT_HELPERS))

$(B)/unit/%: $(B)/san/tests/unit/%.o $(B)/san/unit.a $(UNIT_ARCHIVES) \
		$(B)/san/os.a $(B)/san/core.a
	@mkdir -p $(@D)
	$(CC) $(SANITIZERS) -o $@ -Wl,--start-group $^ -Wl,--end-group \
		-Wl,--as-needed -lcmocka $(UNIT_LIBS) -lseccomp $(CORE_LIBS)

.PHONY: test test-programs
test-programs: $(PROGRAMS) $(TEST_NEEDS) $(UNIT_TESTS)

test:
	$(MAKE) -s -j$$(nproc) lint test-programs
	@PYTHON=$(PYTHON) tests/run.sh $(UNIT_TESTS)
