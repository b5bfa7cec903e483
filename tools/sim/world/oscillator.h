/*
 * A clock that can be steered. Its distance from true time is held as whole ns
 * and a fraction, so it loses nothing however long the run. The same stream
 * gives the same wander, whenever and however often the clock is read.
 */
#ifndef TOOLS_SIM_WORLD_OSCILLATOR_H
#define TOOLS_SIM_WORLD_OSCILLATOR_H

#include "base/rng.h"
#include "tools/sim/models.h"

/* True times are ns since the start of the run. */
struct oscillator {
	struct sim_crystal crystal;
	double adjustment;	    /* ppb */
	double reported_adjustment; /* Differs after a reset. */
	double phase_to_shift;	    /* ns */
	int64_t updated;
	int64_t whole; /* The reading minus true time. */
	double fraction;
	struct rng rng;
};

/* Moves on to true time @now, which never goes back. */
void sim_oscillator_advance(struct oscillator *o, int64_t now);

/* These act at the time last advanced to. */
struct instant sim_oscillator_read(const struct oscillator *o);
double sim_oscillator_minus(const struct oscillator *a,
			    const struct oscillator *b);
void sim_oscillator_step(struct oscillator *o, double ns);

#endif
