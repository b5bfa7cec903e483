#include "defence/oscillator.h"

#include <math.h>

#include "base/util.h"

/* The filters' time constants, in rounds, form a geometric series. */
#define NIMBLEST 0.6
#define SPACING 1.5

/* How many updates a filter's record reaches back. */
#define MEMORY 128

/* A short record flatters an oscillator, so assume at least 1 ppb/sqrt(s). */
#define LEAST_WANDER 1.0

#define SURPRISE_SIGMAS 7.0

/* The variance that the rate of filter @index gains in a second. */
static double wander(const struct oscillator *o, unsigned int index)
{
	double rounds = NIMBLEST * pow(SPACING, index);
	double seconds = rounds * o->interval;

	return 1 / (rounds * seconds * seconds * seconds);
}

static void advance(struct phase_filter *f, double dt, double gain)
{
	f->phase += f->rate * dt;
	f->phase_variance += dt * (2 * f->covariance + dt * f->rate_variance) +
			     gain * dt * dt * dt / 3;
	f->covariance += dt * f->rate_variance + gain * dt * dt / 2;
	f->rate_variance += gain * dt;
}

static double scale_of(const struct oscillator *o, const struct phase_filter *f)
{
	return fmax(f->scale, o->least_scale);
}

static double seconds_since_update(const struct oscillator *o,
				   struct instant at)
{
	return o->has_phase ? fmax(span_seconds(instant_diff(at, o->at)), 0)
			    : o->interval;
}

struct prediction oscillator_predict(const struct oscillator *o,
				     struct instant at)
{
	struct phase_filter f = o->filters[o->best];
	double scale = scale_of(o, &f);
	double dt = seconds_since_update(o, at);

	if (!o->has_rate)
		return (struct prediction){ .rate_sigma = FULL_TOLERANCE / 4 };
	advance(&f, dt, fmax(wander(o, o->best), LEAST_WANDER / scale));
	return (struct prediction){
		.valid = o->has_phase,
		.offset = f.phase,
		.sigma = sqrt(scale * (f.phase_variance + 1)),
		.age = dt,
		.rate = f.rate,
		.rate_sigma = sqrt(scale * f.rate_variance),
	};
}

static void set_phase(struct oscillator *o, double offset)
{
	for (unsigned int i = 0; i < OSCILLATOR_FILTERS; i++) {
		o->filters[i].phase = offset;
		o->filters[i].phase_variance = 1;
		o->filters[i].covariance = 0;
	}
}

/* Draws a line through the last phase, which was set, and this one. */
static void set_phase_and_rate(struct oscillator *o, double offset, double dt)
{
	double change = offset - o->filters[o->best].phase;

	set_phase(o, offset);
	if (dt < o->interval / 16 || fabs(change) > 2 * FULL_TOLERANCE * dt)
		return;
	for (unsigned int i = 0; i < OSCILLATOR_FILTERS; i++) {
		o->filters[i].rate = change / dt;
		o->filters[i].covariance = 1 / dt;
		o->filters[i].rate_variance = 2 / (dt * dt);
	}
	o->has_rate = true;
}

/* Returns its score: twice the negative log likelihood of its record. */
static double correct(struct phase_filter *f, double offset, double weight)
{
	double spread = f->phase_variance + 1;
	double miss = offset - f->phase;

	f->scale += weight * (miss * miss / spread - f->scale);
	f->log_spread += weight * (log(spread) - f->log_spread);

	f->phase += miss * f->phase_variance / spread;
	f->rate += miss * f->covariance / spread;
	f->rate = CLAMP(f->rate, -2 * FULL_TOLERANCE, 2 * FULL_TOLERANCE);
	f->rate_variance = fmax(
		f->rate_variance - f->covariance * f->covariance / spread, 0);
	f->covariance /= spread;
	f->phase_variance /= spread;
	return f->log_spread + log(f->scale + 1);
}

static double next_weight(struct oscillator *o)
{
	o->updates = MIN(o->updates + 1, MEMORY);
	return 1.0 / o->updates;
}

static void follow(struct oscillator *o, double offset, double dt)
{
	double weight = next_weight(o);
	double best_score = INFINITY;

	o->surprises = 0;
	for (unsigned int i = 0; i < OSCILLATOR_FILTERS; i++) {
		double score;

		advance(&o->filters[i], dt, wander(o, i));
		score = correct(&o->filters[i], offset, weight);
		if (score < best_score) {
			best_score = score;
			o->best = i;
		}
	}
}

/* If surprises are the rule, the clocks are noisier than we took them for. */
static void expect_more_noise(struct oscillator *o)
{
	double growth = 1 + next_weight(o) * SURPRISE_SIGMAS * SURPRISE_SIGMAS;

	for (unsigned int i = 0; i < OSCILLATOR_FILTERS; i++)
		o->filters[i].scale = fmin(scale_of(o, &o->filters[i]) * growth,
					   FULL_TOLERANCE * FULL_TOLERANCE);
}

static void take_surprise(struct oscillator *o, double offset, double dt)
{
	if (o->surprises++ == 0) {
		set_phase(o, offset);
		return;
	}
	set_phase_and_rate(o, offset, dt);
	expect_more_noise(o);
}

void oscillator_update(struct oscillator *o, struct instant at, double offset,
		       double sigma, double interval)
{
	struct prediction expected;
	double dt;

	o->interval = interval;
	o->least_scale = fmax(sigma * sigma / 2, 1);
	expected = oscillator_predict(o, at);
	dt = seconds_since_update(o, at);

	if (!o->has_phase)
		set_phase(o, offset);
	else if (!o->has_rate)
		set_phase_and_rate(o, offset, dt);
	else if (fabs(offset - expected.offset) <
		 SURPRISE_SIGMAS * expected.sigma)
		follow(o, offset, dt);
	else
		take_surprise(o, offset, dt);
	o->has_phase = true;
	o->at = at;
}

void oscillator_forget_phase(struct oscillator *o)
{
	o->has_phase = false;
	o->surprises = 0;
}
