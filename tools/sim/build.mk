# ptpsec-sim, and all but its main() as a library for the protocol tests.

SCENARIOS := $(sort $(wildcard tools/sim/scenarios/*.scenario))
SIM_SOURCES := $(B)/scenarios.c $(wildcard tools/sim/world/*.c) \
	$(filter-out %/main.c tools/sim/search%,$(wildcard tools/sim/*.c))
SIM := $(B)/ptpsec-sim

PROGRAMS += $(SIM)
UNIT_ARCHIVES += $(B)/san/sim.a

# The folder's own date shows that a file has gone.
$(B)/scenarios.c: tools/sim/embed.sh tools/sim/scenarios $(SCENARIOS)
	@mkdir -p $(@D)
	@$< $(SCENARIOS) >$@

$(B)/obj/sim.a: $(call objects,$(SIM_SOURCES))
$(B)/san/sim.a: $(call sanitized,$(SIM_SOURCES))

$(SIM): $(call objects,tools/sim/main.c os/file.c) $(B)/obj/sim.a $(B)/obj/core.a
	$(LINK) -o $@ $^ $(CORE_LIBS)

.PHONY: figures attack-table bench-sim
figures: $(SIM)
	$< --svg docs/figures/static-sync.svg --view detection paper-sync
	$< --svg docs/figures/static-delay-req.svg --view detection paper-delay-req
	$< --svg docs/figures/incremental.svg --view detection paper-ramp
	$< --svg docs/figures/mitigation.svg --view mitigation paper-sync
	$< --svg docs/figures/detection-time.svg --view timing paper-sync
	$< --svg docs/figures/side-by-side.svg paper-sync meas-step attack-down-step

attack-table: $(SIM)
	$< --seeds 20 'attack-*'

$(B)/bench-sim: $(B)/obj/bench/sim.o $(B)/obj/sim.a $(B)/obj/core.a
	$(LINK) -o $@ $^ $(CORE_LIBS)

bench-sim: $(B)/bench-sim
	$<
