# `make soak` is the soak test at full length, optimised and without sanitizers.

SOAK_DAYS := 30

$(B)/soak: $(call objects,tests/unit/test_soak.c tests/unit/fault_rig.c) \
		$(B)/obj/sim.a $(B)/obj/core.a
	$(LINK) -o $@ $^ -lcmocka $(CORE_LIBS)

# Without its caches, the allocator says exactly how much is in use.
.PHONY: soak
soak: $(B)/soak
	GLIBC_TUNABLES=glibc.malloc.tcache_count=0:glibc.malloc.mmap_max=0 $< $(SOAK_DAYS)
