/*
 * From each round's readings to the true raw offset: asks the evidence, then
 * the gap, and teaches the oscillator model what they find.
 */
#ifndef DEFENCE_ESTIMATOR_H
#define DEFENCE_ESTIMATOR_H

#include "defence/evidence.h"
#include "defence/gap.h"

/* Starts out zeroed, but for @evidence. */
struct estimator {
	struct evidence evidence;
	struct gap gap;
	struct oscillator oscillator;
	/*
	 * A delay that creeps in bends the model before it stands out from the
	 * noise. This is the model as it was before the strain began to build.
	 */
	struct oscillator unbent;
	double strain;
};

/* @interval is in seconds. */
struct finding estimator_update(struct estimator *e, const struct readings *r,
				double interval);

void estimator_forget_phase(struct estimator *e);

#endif
