/*
 * Predicts the raw offset from its past, and says how far to believe that.
 *
 * How steady two clocks are is not known beforehand: a crystal wanders by a
 * ppb, a master with a servo of its own by far more. So a bank of Kalman
 * filters runs, from nimble to sluggish, and the one that has predicted best
 * answers.
 *
 * Offsets are in ns, rates in ns per second. A plain value: copy it to keep it.
 */
#ifndef DEFENCE_OSCILLATOR_H
#define DEFENCE_OSCILLATOR_H

#include "base/time.h"
#include "defence/phase_filter.h"

/* No two working clocks differ in rate by more. */
#define FULL_TOLERANCE 1e6

#define OSCILLATOR_FILTERS 16

/* Its filter's variances are in units of one measurement's, @scale. */
struct contender {
	struct phase_filter filter;
	double scale;
	double log_spread; /* The mean logarithm of its misses' variance. */
};

/* Starts out zeroed. */
struct oscillator {
	struct contender bank[OSCILLATOR_FILTERS];
	unsigned int best;
	unsigned int updates;
	unsigned int surprises;	  /* In a row. */
	unsigned int calm_rounds; /* Likewise. */
	bool has_phase;
	bool has_rate;
	struct instant at;
	double interval; /* In seconds. */
	double least_scale;
};

struct prediction {
	bool valid; /* If not, only the two rate fields are. */
	double offset;
	double sigma;
	double age; /* Seconds since the last measurement. */
	double rate;
	double rate_sigma;
};

struct prediction oscillator_predict(const struct oscillator *o,
				     struct instant at);

/*
 * Takes an @offset that is known to be true, give or take @sigma. A surprising
 * one is a step in phase; two in a row are a step in frequency.
 */
void oscillator_update(struct oscillator *o, struct instant at, double offset,
		       double sigma, double interval);

/* About how many seconds of the past its predictions rest on. */
double oscillator_memory(const struct oscillator *o);

/* The variance that the rate gains in a second, and that of a measurement. */
double oscillator_wander(const struct oscillator *o);
double oscillator_jitter(const struct oscillator *o);

/* After a jump of unknown size. The rate is kept. */
void oscillator_forget_phase(struct oscillator *o);

#endif
