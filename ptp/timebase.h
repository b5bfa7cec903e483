/*
 * Puts timestamps on the steered clock's time. Two cards are two unrelated
 * clocks, so another card's are converted by cross-timestamping.
 */
#ifndef PTP_TIMEBASE_H
#define PTP_TIMEBASE_H

#include "ptp/instance.h"
#include "servo/discipline.h"

struct timebase {
	struct instance *instance;
	struct discipline *discipline;
	int clock;
	/* Goes up at each jump of a clock: what spans one must be discarded. */
	unsigned int jumps;
	/* Until then, a socket may still hold packets from before a jump. */
	struct instant wary_until;
	struct instant reading_after_jump;
	struct log_limit log_limit;
};

/* How another card's clock runs against the steered one. Starts out zeroed. */
struct other_clock {
	bool compared;
	bool has_rate;
	unsigned int jumps;
	struct instant compared_at; /* Monotonic. */
	struct cross_timestamp latest;
	struct instant asked_for; /* The reading that it was taken for. */
	/* Raw steered time and the other's, where the rate is measured from. */
	struct instant anchor_raw;
	struct instant anchor_other;
	double rate;
};

struct stamp {
	struct instant time;
	struct span uncertainty; /* A hard limit on the conversion's error. */
};

/* We stepped the clock, found that it jumped, or took another one. */
void timebase_jumped(struct timebase *t);

/* False for a @reading of the steered clock from before its last jump. */
bool timebase_is_current(const struct timebase *t, struct instant reading);

/* @reading without our own steering: the free-running oscillator's time. */
struct instant timebase_raw(const struct timebase *t, struct instant reading);

/* False if the clocks cannot be read, or one has jumped since @reading. */
bool timebase_convert(struct timebase *t, struct other_clock *other, int clock,
		      struct instant reading, struct stamp *out);

#endif
