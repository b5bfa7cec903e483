/*
 * Tells on which side of the kernel's leap second a reading of the system clock
 * was taken. An inserted second repeats readings, so this needs the monotonic
 * clock, which does not leap.
 */
#ifndef SERVO_KERNEL_LEAP_H
#define SERVO_KERNEL_LEAP_H

#include "base/time.h"

/* Starts out zeroed. */
struct kernel_leap {
	int leap; /* 1, -1, or 0 if the kernel is not armed. */
	struct instant midnight;
	/* What the system clock is ahead of the monotonic one, unleaped. */
	struct span lead;
};

/*
 * What the leap had added by @reading: 0 or a second either way. Around
 * midnight, @reading must be under 0.75 s old at the monotonic time @now.
 */
struct span kernel_leap_at(const struct kernel_leap *k, struct instant reading,
			   struct instant now);

#endif
