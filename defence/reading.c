#include "defence/reading.h"

#include <math.h>

/* Timestamps come in steps of up to 8 ns, and steering is rounded too. */
#define STAMP_ROUNDING 10.0
/* In ppb: a boundary clock that is pulling in its own time. */
#define FASTEST_SLEW 2e8
#define HARMLESS_BLUR 125.0

static const struct leg *leg_of(const struct round *round, unsigned int path,
				enum direction direction)
{
	return direction == DOWN ? &round->paths[path].down
				 : &round->paths[path].up;
}

static void find_instant(struct readings *r, const struct round *round)
{
	r->at = round->now;
	for (unsigned int i = 0; i < r->count; i++) {
		for (enum direction d = DOWN; d < DIRECTIONS; d++) {
			const struct leg *leg = leg_of(round, i, d);

			if (!leg->measured)
				continue;
			if (!r->any || instant_before(r->at, leg->at))
				r->at = leg->at;
			r->any = true;
		}
	}
}

static void take_leg(struct readings *r, const struct round *round,
		     const struct reading_context *context, unsigned int path,
		     enum direction direction)
{
	const struct leg *leg = leg_of(round, path, direction);
	struct leg_reading *out = &r->paths[path].legs[direction];
	int sign = direction_sign(direction);
	double transit;

	if (!leg->measured)
		return;
	transit =
		(double)span_sub(leg->transit, span_mul(context->anchor, sign))
			.ns;
	out->measured = true;
	out->at = leg->at;
	out->age = span_seconds(instant_diff(r->at, leg->at));
	out->causal_limit =
		sign * (transit + r->paths[path].uncertainty + STAMP_ROUNDING -
			(double)context->min_delays[path].ns);
	out->transit = transit + sign * r->rate * out->age;
}

static void apply_baseline(struct path_reading *path, const struct baseline *b)
{
	struct leg_reading *down = &path->legs[DOWN], *up = &path->legs[UP];
	bool whole = down->measured && up->measured;
	double usual;

	path->round_trip = down->transit + up->transit;
	usual = b->known ? b->usual.round_trip : path->round_trip;
	path->learnt = b->learnt;
	path->outvoted = b->outvoted_by > 0;
	path->noise_known = b->noise_samples >= BASELINE_SAMPLES / 3;
	path->noise = baseline_noise(b);
	path->padding = baseline_padding(b);
	path->excess = path->round_trip - usual;
	down->usable = down->measured && (b->known || whole);
	up->usable = up->measured && (b->known || whole);
	down->offset = down->transit - usual / 2 - b->usual.standing;
	up->offset = usual / 2 - up->transit - b->usual.standing;
	path->offset = (down->offset + up->offset) / 2;
	path->age = (down->age + up->age) / 2;
}

/*
 * How far both limits have moved the same way from the prediction. Delay cannot
 * do that, but a change of frequency can.
 */
static double surprise(const struct readings *r, double predicted)
{
	double limit[DIRECTIONS] = { INFINITY, INFINITY };

	for (unsigned int i = 0; i < r->count; i++) {
		for (enum direction d = DOWN; d < DIRECTIONS; d++) {
			const struct leg_reading *leg = &r->paths[i].legs[d];

			if (leg->usable)
				limit[d] = fmin(limit[d], direction_sign(d) *
								  (leg->offset -
								   predicted));
		}
	}
	if (limit[DOWN] * limit[UP] >= 0 || isinf(limit[DOWN] + limit[UP]))
		return 0;
	return fmin(fabs(limit[DOWN]), fabs(limit[UP]));
}

static void weigh(struct path_reading *path, double rate_sigma)
{
	struct leg_reading *down = &path->legs[DOWN], *up = &path->legs[UP];

	down->sigma = hypot(path->noise / M_SQRT2, rate_sigma * down->age);
	up->sigma = hypot(path->noise / M_SQRT2, rate_sigma * up->age);
	if (!down->usable || !up->usable)
		return;
	path->sigma = hypot(path->noise / 2, rate_sigma * path->age);
	path->excess_sigma =
		hypot(path->noise, rate_sigma * (down->age - up->age));
	if (fabs(path->excess) <= NOISE_SIGMAS * path->excess_sigma)
		path->trip = TRIP_USUAL;
	else
		path->trip = path->excess > 0 ? TRIP_LONG : TRIP_SHORT;
}

static struct blur blur_of(const struct readings *r, double rate_sigma)
{
	double oldest = 0, quietest = INFINITY;

	for (unsigned int i = 0; i < r->count; i++) {
		const struct path_reading *path = &r->paths[i];

		if (path->trip == TRIP_UNKNOWN)
			continue;
		oldest = fmax(oldest,
			      fmax(path->legs[DOWN].age, path->legs[UP].age));
		if (path->noise_known)
			quietest = fmin(quietest, path->noise);
	}
	return (struct blur){ rate_sigma * oldest,
			      fmax(2 * quietest, HARMLESS_BLUR) };
}

void readings_take(struct readings *r, const struct round *round,
		   const struct reading_context *context, bool assumed)
{
	struct prediction expected;
	double rate_sigma;

	*r = (struct readings){ .count = context->count };
	r->paths[0].assumed = assumed;
	find_instant(r, round);
	expected = oscillator_predict(context->oscillator, r->at);
	r->rate = expected.rate;
	for (unsigned int i = 0; i < r->count; i++) {
		r->paths[i].uncertainty =
			fabs((double)round->paths[i].uncertainty.ns);
		take_leg(r, round, context, i, DOWN);
		take_leg(r, round, context, i, UP);
		apply_baseline(&r->paths[i], &context->baselines[i]);
	}
	rate_sigma = expected.rate_sigma;
	if (expected.valid && expected.age > 0)
		rate_sigma += fmin(surprise(r, expected.offset) / expected.age,
				   FASTEST_SLEW) /
			      2;
	for (unsigned int i = 0; i < r->count; i++)
		weigh(&r->paths[i], rate_sigma);
	/* The model refuses a rate that no oscillator has. */
	r->blur = blur_of(r, context->oscillator->has_rate ? rate_sigma
							   : FASTEST_SLEW);
}
