# The simulator as a library, for ptpsec-sim and the protocol tests.

SIM_SOURCES := $(wildcard tools/sim/world/*.c)

$(B)/obj/sim.a: $(call objects,$(SIM_SOURCES))
$(B)/san/sim.a: $(call sanitized,$(SIM_SOURCES))

UNIT_ARCHIVES += $(B)/san/sim.a
