# Each program and each job has its own fragment: mk/*.mk and */build.mk.
# A fragment adds to PROGRAMS, TEST_NEEDS, UNIT_ARCHIVES, UNIT_LIBS and PACKAGES.

VERSION := 1.0.0
B := build
PYTHON := /usr/bin/python3

CFLAGS ?= -O2 -g
WARNINGS := -Wall -Wextra -Wshadow -Wstrict-prototypes -Wmissing-prototypes \
	-Wformat=2 -Wundef -Wvla -Wwrite-strings -Wpointer-arith -Wcast-qual
LANGUAGE := -std=c11 -D_GNU_SOURCE -DPTPSEC_VERSION='"$(VERSION)"' -I.
HARDENING := -fPIE -fstack-protector-strong -fstack-clash-protection \
	-U_FORTIFY_SOURCE -D_FORTIFY_SOURCE=2
SANITIZERS := -O1 -g -fsanitize=address,undefined -fno-sanitize-recover=all
LINK = $(CC) $(CFLAGS) -pie -Wl,-z,relro,-z,now,--as-needed $(LDFLAGS)

# $(call objects,SOURCES) and $(call sanitized,SOURCES) name their objects.
objects = $(1:%.c=$(B)/obj/%.o)
sanitized = $(1:%.c=$(B)/san/%.o)

CORE_SOURCES := $(filter-out ptp4l.c,$(wildcard *.c)) \
	$(wildcard base/*.c options/*.c ptp/*.c ptp/*/*.c defence/*.c servo/*.c)
OS_SOURCES := $(wildcard os/*.c)
CORE_LIBS := -lnettle -lm

PACKAGES := build-essential pkg-config nettle-dev libseccomp-dev

.PHONY: all clean
.DELETE_ON_ERROR:
all:

include $(wildcard tools/*/build.mk lab/build.mk bench/build.mk)
include $(sort $(wildcard mk/*.mk))

all: $(PROGRAMS)

$(B)/obj/%.o: %.c
	@mkdir -p $(@D)
	$(CC) $(LANGUAGE) $(WARNINGS) $(HARDENING) $(CPPFLAGS) $(CFLAGS) -MMD -MP -c -o $@ $<

$(B)/san/%.o: %.c
	@mkdir -p $(@D)
	$(CC) $(LANGUAGE) $(WARNINGS) $(SANITIZERS) -MMD -MP -c -o $@ $<

$(B)/obj/core.a: $(call objects,$(CORE_SOURCES))
$(B)/san/core.a: $(call sanitized,$(CORE_SOURCES))
$(B)/obj/os.a: $(call objects,$(OS_SOURCES))
$(B)/san/os.a: $(call sanitized,$(OS_SOURCES))

$(B)/%.a:
	@mkdir -p $(@D)
	$(RM) $@
	$(AR) rcs $@ $^

clean:
	$(RM) -r $(B)

-include $(shell find $(B) -name '*.d' 2>/dev/null)
