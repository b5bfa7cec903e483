# `make bench` runs every benchmark: see docs/performance.md.

BENCH_LOAD := $(B)/bench-load
BENCH_SIMULATIONS := $(B)/bench-card_limit $(B)/bench-tree

# For tests/lab/test_allocation.py.
TEST_NEEDS += $(BENCH_LOAD) $(B)/lab/tell_allocations.so
$(B)/lab/tell_allocations.so: $(B)/pic/tests/lab/tell_allocations.o

$(BENCH_LOAD): $(call objects,$(wildcard bench/load/*.c)) $(B)/obj/core.a
	$(LINK) -o $@ $^ $(CORE_LIBS)

$(BENCH_SIMULATIONS): $(B)/bench-%: $(B)/obj/bench/%.o $(B)/obj/sim.a $(B)/obj/core.a
	$(LINK) -o $@ $^ $(CORE_LIBS)

.PHONY: bench bench-daemon bench-scale
# The daemons have the machine to themselves. The rest count only CPU time.
bench:
	@$(MAKE) -s -j$$(nproc) all lab $(BENCH_LOAD) $(BENCH_SIMULATIONS) $(B)/bench-sim
	@$(MAKE) -s bench-daemon; daemon=$$?; \
		$(MAKE) -s -k -j2 -O bench-paths bench-scale bench-sim && exit $$daemon

bench-daemon: lab $(B)/ptp4l $(BENCH_LOAD)
	$(PYTHON) -m bench.daemon

bench-scale: $(BENCH_SIMULATIONS)
	@echo
	$(B)/bench-card_limit
	@echo
	$(B)/bench-tree
