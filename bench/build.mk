# `make bench` runs every benchmark. docs/performance.md explains them.

BENCH_LOAD := $(B)/bench-load
TEST_NEEDS += $(BENCH_LOAD)

$(BENCH_LOAD): $(call objects,$(wildcard bench/load/*.c)) $(B)/obj/core.a
	$(LINK) -o $@ $^ $(CORE_LIBS)

BENCH_SIMULATIONS := $(B)/bench-card_limit $(B)/bench-tree

$(BENCH_SIMULATIONS): $(B)/bench-%: $(B)/obj/bench/%.o $(B)/obj/sim.a $(B)/obj/core.a
	$(LINK) -o $@ $^ $(CORE_LIBS)
