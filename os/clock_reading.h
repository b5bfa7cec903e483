/* Compares two clocks by way of the system clock, which cancels out. */
#ifndef OS_CLOCK_READING_H
#define OS_CLOCK_READING_H

#include "base/host.h"

/* What a clock read within @uncertainty of the system time @system. */
struct clock_reading {
	struct instant system;
	struct instant time;
	struct span uncertainty;
};

#define NO_READING ((struct clock_reading){ .uncertainty = { INT64_MAX } })

/* Replaces @best if this reading lies between two closer system times. */
void clock_reading_improve(struct clock_reading *best, struct instant before,
			   struct instant time, struct instant after);

/* From readings of A, then B, then A: both clocks at the time of B's. */
struct cross_timestamp
clock_readings_cross(const struct clock_reading *a_before,
		     const struct clock_reading *b,
		     const struct clock_reading *a_after);

#endif
