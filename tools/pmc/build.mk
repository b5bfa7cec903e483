# pmc, the management client. ptpsec-status shares its connection.

PMC_PARTS := $(filter-out tools/pmc/main.c,$(wildcard tools/pmc/*.c))
PROGRAMS += $(B)/pmc
UNIT_ARCHIVES += $(B)/san/pmc.a

$(B)/san/pmc.a: $(call sanitized,$(PMC_PARTS))

$(B)/pmc: $(call objects,tools/pmc/main.c $(PMC_PARTS)) $(B)/obj/os.a $(B)/obj/core.a
	$(LINK) -o $@ $^ $(CORE_LIBS)
