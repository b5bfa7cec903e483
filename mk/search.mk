# The search for attacks. `make test` runs a short one, `make search` a long one.

SEARCH := $(B)/ptpsec-search
SEARCH_SEED := 1
SEARCH_RUNS := 20000

TEST_NEEDS += $(SEARCH)

$(SEARCH): $(call objects,$(wildcard tools/sim/search*.c) os/file.c) \
		$(B)/obj/sim.a $(B)/obj/core.a
	$(LINK) -o $@ $^ $(CORE_LIBS)

.PHONY: search
search: $(SEARCH)
	$< --seed $(SEARCH_SEED) --runs $(SEARCH_RUNS)
