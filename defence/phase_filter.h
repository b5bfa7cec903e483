/*
 * A Kalman filter for a clock whose rate wanders at random. Phase is in ns and
 * time in seconds; the variances are in any one unit.
 */
#ifndef DEFENCE_PHASE_FILTER_H
#define DEFENCE_PHASE_FILTER_H

#include <math.h>

struct phase_filter {
	double phase;
	double rate;
	double phase_variance;
	double covariance;
	double rate_variance;
};

/* @wander is the variance that the rate gains in a second. */
static inline void phase_filter_advance(struct phase_filter *f, double dt,
					double wander)
{
	f->phase += f->rate * dt;
	f->phase_variance += dt * (2 * f->covariance + dt * f->rate_variance) +
			     wander * dt * dt * dt / 3;
	f->covariance += dt * f->rate_variance + wander * dt * dt / 2;
	f->rate_variance += wander * dt;
}

/* Takes a measurement of variance @noise that is @miss above the phase. */
static inline void phase_filter_correct(struct phase_filter *f, double miss,
					double noise)
{
	double weight = 1 / (f->phase_variance + noise);

	f->phase += miss * f->phase_variance * weight;
	f->rate += miss * f->covariance * weight;
	f->rate_variance -= f->covariance * f->covariance * weight;
	f->covariance *= noise * weight;
	f->phase_variance *= noise * weight;
	/* Rounding must not leave the variances impossible. */
	f->rate_variance =
		fmax(f->rate_variance,
		     f->covariance * f->covariance / f->phase_variance);
}

#endif
