/*
 * The correction that the oscillator needs, from samples with our steering
 * taken out. Unlike an integral term, it stays true while an offset is slewed.
 */
#ifndef SERVO_DRIFT_GAUGE_H
#define SERVO_DRIFT_GAUGE_H

#include "servo/servo.h"

/* Their median ignores a step, and both edges of a stray sample. */
#define DRIFT_GAUGE_RATES 5

struct drift_gauge {
	struct instant raw;
	struct span raw_offset;
	double rates[DRIFT_GAUGE_RATES]; /* ppb, from one sample to the next. */
	unsigned int oldest;
};

void drift_gauge_start(struct drift_gauge *g, const struct servo_input *in,
		       double drift);

/* Returns the drift in ppb. */
double drift_gauge_add(struct drift_gauge *g, const struct servo_input *in);

#endif
