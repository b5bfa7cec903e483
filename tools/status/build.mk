# ptpsec-status. systemd checks its units in the tests.

PACKAGES += libjansson-dev systemd
PROGRAMS += $(B)/ptpsec-status

$(B)/ptpsec-status: $(call objects,$(wildcard tools/status/*.c) \
		tools/pmc/client.c tools/sim/quantity.c) $(B)/obj/os.a $(B)/obj/core.a
	$(LINK) -o $@ $^ -ljansson $(CORE_LIBS)
