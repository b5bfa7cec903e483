/*
 * From each round's readings to the true raw offset: asks the evidence, then
 * the gap, and teaches the oscillator model what they find.
 */
#ifndef DEFENCE_ESTIMATOR_H
#define DEFENCE_ESTIMATOR_H

#include "defence/evidence.h"
#include "defence/gap.h"
#include "defence/hindsight.h"

/* Starts out zeroed, but for the options in @evidence. */
struct estimator {
	struct evidence evidence;
	struct gap gap;
	struct oscillator oscillator;
	struct hindsight hindsight;
};

/* @interval is in seconds. */
struct finding estimator_update(struct estimator *e, const struct readings *r,
				double interval);

/* After a jump of unknown size. The rate is kept. */
void estimator_forget_phase(struct estimator *e);

/* The baselines, from which all readings count, are about to change. */
void estimator_forget_readings(struct estimator *e);

void estimator_forget_master(struct estimator *e);

#endif
