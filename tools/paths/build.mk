PATHS_SOURCES := $(filter-out %/main.c,$(wildcard tools/paths/*.c))
PATHS_LIBS := -lcgraph -lexpat -ljansson

PROGRAMS += $(B)/ptpsec-paths
UNIT_ARCHIVES += $(B)/san/paths.a
UNIT_LIBS += $(PATHS_LIBS)
PACKAGES += libgraphviz-dev libexpat1-dev libjansson-dev \
	graphviz python3-networkx openvswitch-common time

$(B)/obj/paths.a: $(call objects,$(PATHS_SOURCES))
$(B)/san/paths.a: $(call sanitized,$(PATHS_SOURCES))

$(B)/ptpsec-paths: $(B)/obj/tools/paths/main.o $(B)/obj/paths.a $(B)/obj/core.a
	$(LINK) -o $@ $^ $(PATHS_LIBS) -lm

.PHONY: bench-paths
bench-paths: $(B)/ptpsec-paths
	$(PYTHON) bench/paths.py $<
