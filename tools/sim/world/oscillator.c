#include "tools/sim/world/oscillator.h"

#include "base/util.h"
#include "tools/sim/world/noise.h"

/* The frequency changes at multiples of this, and is constant in between. */
#define TICK (250 * NS_PER_MS)
#define TICK_SECONDS ((double)TICK / NS_PER_SEC)
#define PHASE_SHIFT_RATE 500e-6
#define PPB 1e-9

void sim_oscillator_step(struct oscillator *o, double ns)
{
	double sum = o->fraction + ns;
	struct span whole = span_round(floor(sum));

	o->whole = saturating_add(o->whole, whole.ns);
	o->fraction = sum - floor(sum);
}

static void run_steadily(struct oscillator *o, int64_t until)
{
	double elapsed = (double)(until - o->updated);
	double error = o->crystal.frequency * PPB;
	double adjustment = o->adjustment * PPB;
	double most = elapsed * PHASE_SHIFT_RATE;
	double shift = CLAMP(o->phase_to_shift, -most, most);

	o->phase_to_shift -= shift;
	sim_oscillator_step(
		o, shift + elapsed * (error + adjustment + error * adjustment));
	o->updated = until;
}

static void change_frequency(struct oscillator *o)
{
	struct sim_crystal *c = &o->crystal;

	c->frequency += c->drift * TICK_SECONDS;
	if (c->wander > 0)
		c->frequency +=
			noise_gaussian(&o->rng, c->wander * sqrt(TICK_SECONDS));
}

void sim_oscillator_advance(struct oscillator *o, int64_t now)
{
	for (int64_t tick = (o->updated / TICK + 1) * TICK; tick <= now;
	     tick += TICK) {
		run_steadily(o, tick);
		change_frequency(o);
	}
	if (now > o->updated)
		run_steadily(o, now);
}

struct instant sim_oscillator_read(const struct oscillator *o)
{
	int64_t nearest = o->updated + (o->fraction >= 0.5);

	return (struct instant){ saturating_add(nearest, o->whole) };
}

double sim_oscillator_minus(const struct oscillator *a,
			    const struct oscillator *b)
{
	return (double)saturating_sub(a->whole, b->whole) +
	       (a->fraction - b->fraction);
}
