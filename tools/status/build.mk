# ptpsec-status, and the checkers of its metrics, alert rules and units.

PACKAGES += libjansson-dev systemd
PROGRAMS += $(B)/ptpsec-status
TEST_NEEDS += $(B)/promtool

$(B)/ptpsec-status: $(call objects,$(wildcard tools/status/*.c) \
		tools/pmc/client.c tools/sim/quantity.c) $(B)/obj/os.a $(B)/obj/core.a
	$(LINK) -o $@ $^ -ljansson $(CORE_LIBS)

$(B)/promtool:
	tools/status/unpack-promtool.sh $@
