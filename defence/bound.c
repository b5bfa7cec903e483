#include "defence/bound.h"

#include <math.h>

#include "defence/oscillator.h"

/* The rate is taken over one to two such spans, in seconds. */
#define RATE_WINDOW 64.0

static void forget_rate(struct bound *b)
{
	b->least_rate = -FULL_TOLERANCE;
	b->most_rate = FULL_TOLERANCE;
}

static void restart_window(struct bound *b)
{
	b->old = b->recent = (struct limits){ 0 };
}

void bound_init(struct bound *b, double max_drift)
{
	*b = (struct bound){ .max_drift = max_drift };
	forget_rate(b);
}

void bound_forget_phase(struct bound *b)
{
	b->latest = (struct limits){ 0 };
	restart_window(b);
}

static double seconds_from(const struct limit *from, struct instant to)
{
	return span_seconds(instant_diff(to, from->at));
}

/* A limit on the side of @sign, carried to @at. */
static double carry(const struct bound *b, const struct limit *limit, int sign,
		    struct instant at)
{
	double dt = seconds_from(limit, at);

	if (!limit->known)
		return sign * (double)INFINITY;
	if (sign * dt > 0)
		return limit->offset + (b->most_rate + b->max_drift) * dt;
	return limit->offset + (b->least_rate - b->max_drift) * dt;
}

double bound_low(const struct bound *b, struct instant at)
{
	return carry(b, &b->latest.low, -1, at);
}

double bound_high(const struct bound *b, struct instant at)
{
	return carry(b, &b->latest.high, 1, at);
}

/* The tightest limit that the legs of one direction set, or the loosest. */
static struct limit pick(const struct bound *b, const struct readings *r,
			 enum direction direction, bool tightest)
{
	int sign = direction_sign(direction);
	struct limit best = { 0 };
	double best_value = 0;

	for (unsigned int i = 0; i < r->count; i++) {
		const struct path_reading *path = &r->paths[i];
		const struct leg_reading *leg = &path->legs[direction];
		struct limit limit = { true, leg->at, leg->causal_limit };
		double value;

		if (!leg->measured || (path->assumed && direction == UP))
			continue;
		value = sign * carry(b, &limit, sign, r->at);
		if (!best.known || (value < best_value) == tightest) {
			best = limit;
			best_value = value;
		}
	}
	return best;
}

static struct limits pick_both(const struct bound *b, const struct readings *r,
			       bool tightest)
{
	return (struct limits){ pick(b, r, UP, tightest),
				pick(b, r, DOWN, tightest) };
}

static bool crossed(const struct bound *b, const struct limit *low,
		    const struct limit *high, struct instant at)
{
	return carry(b, low, -1, at) > carry(b, high, 1, at);
}

static void narrow_rate(struct bound *b, const struct limits *now)
{
	double rising = seconds_from(&b->old.low, now->high.at);
	double falling = seconds_from(&b->old.high, now->low.at);
	double most, least;

	if (rising <= 0 || falling <= 0)
		return;
	most = (now->high.offset - b->old.low.offset) / rising;
	least = (now->low.offset - b->old.high.offset) / falling;
	if (least > b->most_rate + b->max_drift ||
	    most < b->least_rate - b->max_drift) {
		forget_rate(b);
		restart_window(b);
	} else if (most - least < b->most_rate - b->least_rate ||
		   most - least < 2 * b->max_drift) {
		b->most_rate = most;
		b->least_rate = least;
	}
}

static void track_rate(struct bound *b, const struct limits *now)
{
	if (!b->old.low.known) {
		b->old = b->recent = *now;
		return;
	}
	if (seconds_from(&b->recent.low, now->low.at) > RATE_WINDOW) {
		b->old = b->recent;
		b->recent = *now;
	}
	narrow_rate(b, now);
}

void bound_update(struct bound *b, const struct readings *r)
{
	struct limits now = pick_both(b, r, true);

	if (crossed(b, &now.low, &b->latest.high, r->at) ||
	    crossed(b, &b->latest.low, &now.high, r->at)) {
		/* A clock has stepped, in phase or in frequency. */
		bound_forget_phase(b);
		forget_rate(b);
	}
	if (crossed(b, &now.low, &now.high, r->at)) {
		/* Some timestamp is wrong, and we cannot tell which. */
		now = pick_both(b, r, false);
		if (crossed(b, &now.low, &now.high, r->at))
			now = (struct limits){ now.high, now.low };
	} else if (now.low.known && now.high.known) {
		track_rate(b, &now);
	}
	if (now.low.known)
		b->latest.low = now.low;
	if (now.high.known)
		b->latest.high = now.high;
}
