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

#define SURPRISE_SIGMAS 15.0

/* Misses so much smaller than expected, so often in a row, are no luck. */
#define CALM_FACTOR 10.0
#define CALM_ROUNDS 8

static double memory_in_rounds(unsigned int index)
{
	double rounds = NIMBLEST;

	while (index--)
		rounds *= SPACING;
	return rounds;
}

/* The wander that makes filter @index the right one, in its own units. */
static double wander_of(const struct oscillator *o, unsigned int index)
{
	double rounds = memory_in_rounds(index);
	double seconds = rounds * o->interval;

	return 1 / (rounds * seconds * seconds * seconds);
}

static double scale_of(const struct oscillator *o, unsigned int index)
{
	return fmax(o->bank[index].scale, o->least_scale);
}

double oscillator_memory(const struct oscillator *o)
{
	return memory_in_rounds(o->best) * o->interval;
}

double oscillator_jitter(const struct oscillator *o)
{
	return scale_of(o, o->best);
}

double oscillator_wander(const struct oscillator *o)
{
	double scale = fmax(o->bank[o->best].scale, o->least_scale / 4);

	return fmax(wander_of(o, o->best) * scale, LEAST_WANDER);
}

static double seconds_since_update(const struct oscillator *o,
				   struct instant at)
{
	return o->has_phase ? fmax(span_seconds(instant_diff(at, o->at)), 0)
			    : o->interval;
}

/* A round whose Sync was held back may be older than the one before it. */
static double gain_until_update(const struct oscillator *o, struct instant at)
{
	return o->bank[o->best].filter.rate *
	       fmax(span_seconds(instant_diff(o->at, at)), 0);
}

struct prediction oscillator_predict(const struct oscillator *o,
				     struct instant at)
{
	struct phase_filter f = o->bank[o->best].filter;
	double scale = oscillator_jitter(o);
	double dt = seconds_since_update(o, at);

	if (!o->has_rate)
		return (struct prediction){ .rate_sigma = FULL_TOLERANCE / 4 };
	phase_filter_advance(&f, dt, oscillator_wander(o) / scale);
	return (struct prediction){
		.valid = o->has_phase,
		.offset = f.phase - gain_until_update(o, at),
		.sigma = sqrt(scale * (f.phase_variance + 1)),
		.age = dt,
		.rate = f.rate,
		.rate_sigma = sqrt(scale * f.rate_variance),
	};
}

static void set_phase(struct oscillator *o, double offset)
{
	for (unsigned int i = 0; i < OSCILLATOR_FILTERS; i++) {
		o->bank[i].filter.phase = offset;
		o->bank[i].filter.phase_variance = 1;
		o->bank[i].filter.covariance = 0;
	}
}

/* Draws a line through the last phase, which was set, and this one. */
static void set_phase_and_rate(struct oscillator *o, double offset, double dt)
{
	double change = offset - o->bank[o->best].filter.phase;

	set_phase(o, offset);
	if (dt < o->interval / 16 || fabs(change) > 2 * FULL_TOLERANCE * dt)
		return;
	for (unsigned int i = 0; i < OSCILLATOR_FILTERS; i++) {
		o->bank[i].filter.rate = change / dt;
		o->bank[i].filter.covariance = 1 / dt;
		o->bank[i].filter.rate_variance = 2 / (dt * dt);
	}
	o->has_rate = true;
}

/* Returns its score: twice the negative log likelihood of its record. */
static double correct(struct contender *c, double offset, double weight)
{
	double spread = c->filter.phase_variance + 1;
	double miss = offset - c->filter.phase;

	c->scale += weight * (miss * miss / spread - c->scale);
	c->log_spread += weight * (log(spread) - c->log_spread);
	phase_filter_correct(&c->filter, miss, 1);
	c->filter.rate =
		CLAMP(c->filter.rate, -2 * FULL_TOLERANCE, 2 * FULL_TOLERANCE);
	return c->log_spread + log(c->scale + 1);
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

		phase_filter_advance(&o->bank[i].filter, dt, wander_of(o, i));
		score = correct(&o->bank[i], offset, weight);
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
		o->bank[i].scale = fmin(scale_of(o, i) * growth,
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

/* After an upheaval, the record would keep predictions vague for an hour. */
static bool has_calmed_down(struct oscillator *o, double miss, double sigma)
{
	double calm = sigma / CALM_FACTOR;

	if (fabs(miss) < calm && calm * calm > o->least_scale)
		o->calm_rounds++;
	else
		o->calm_rounds = 0;
	return o->calm_rounds >= CALM_ROUNDS;
}

static void start_new_record(struct oscillator *o)
{
	const struct phase_filter best = o->bank[o->best].filter;

	for (unsigned int i = 0; i < OSCILLATOR_FILTERS; i++)
		o->bank[i] = (struct contender){ .filter = best };
	o->updates = o->calm_rounds = 0;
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

	if (expected.valid &&
	    fabs(offset - expected.offset) < SURPRISE_SIGMAS * expected.sigma) {
		follow(o, offset + gain_until_update(o, at), dt);
		o->at.ns = MAX(o->at.ns, at.ns);
		if (has_calmed_down(o, offset - expected.offset,
				    expected.sigma))
			start_new_record(o);
		return;
	}
	if (!o->has_phase)
		set_phase(o, offset);
	else if (!o->has_rate)
		set_phase_and_rate(o, offset, dt);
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
