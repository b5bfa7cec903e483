# The lab: delay box, card emulator, and the library through which Python
# reaches the emulated hardware.

PACKAGES += python3 iproute2 ethtool linuxptp ptpd tshark gnuplot-nox

LAB_WORLD := $(filter-out lab/world/control.c,$(wildcard lab/world/*.c))
LAB_PARTS := $(B)/lab/delaybox $(B)/lab/i210.so $(B)/lab/world.so
TEST_NEEDS += $(LAB_PARTS)

lab_shared = $(1:%.c=$(B)/pic/%.o)

$(B)/pic/%.o: %.c
	@mkdir -p $(@D)
	$(CC) $(LANGUAGE) $(WARNINGS) $(CFLAGS) -U_FORTIFY_SOURCE -fPIC \
		-fvisibility=hidden -MMD -MP -c -o $@ $<

$(B)/lab/i210.so: $(call lab_shared,$(wildcard lab/i210/*.c) $(LAB_WORLD))
$(B)/lab/world.so: $(call lab_shared,lab/world/control.c $(LAB_WORLD))

$(B)/lab/%.so:
	@mkdir -p $(@D)
	$(CC) $(CFLAGS) -shared -Wl,-z,now,-z,defs $(LDFLAGS) -o $@ $^

$(B)/lab/delaybox: $(call objects,$(wildcard lab/delaybox/*.c) $(LAB_WORLD))
	@mkdir -p $(@D)
	$(LINK) -o $@ $^

.PHONY: lab demo
lab: $(LAB_PARTS)

demo:
	@$(MAKE) -s -j$$(nproc) lab $(B)/ptp4l $(B)/pmc
	@$(PYTHON) -m lab.demo $(B)/demo.svg
