# ptpsec-status, and the checker of its metrics and alert rules.

PACKAGES += libjansson-dev systemd
STATUS_PARTS := $(filter-out tools/status/main.c,$(wildcard tools/status/*.c))
PROGRAMS += $(B)/ptpsec-status
UNIT_ARCHIVES += $(B)/san/status.a
UNIT_LIBS += -ljansson

$(B)/san/status.a: $(call sanitized,$(STATUS_PARTS))

$(B)/ptpsec-status: $(call objects,tools/status/main.c $(STATUS_PARTS) tools/pmc/client.c) \
		$(B)/obj/os.a $(B)/obj/core.a
	$(LINK) -o $@ $^ -ljansson $(CORE_LIBS)

TEST_NEEDS += $(B)/promtool

$(B)/promtool:
	tools/status/unpack-promtool.sh $@
