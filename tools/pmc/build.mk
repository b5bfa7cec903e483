# pmc, the management client. ptpsec-status shares its connection.

PROGRAMS += $(B)/pmc
UNIT_ARCHIVES += $(B)/san/pmc.a

$(B)/san/pmc.a: $(call sanitized,tools/pmc/print.c tools/pmc/notation.c)

$(B)/pmc: $(call objects,$(wildcard tools/pmc/*.c)) $(B)/obj/os.a $(B)/obj/core.a
	$(LINK) -o $@ $^ $(CORE_LIBS)
