#include "lab/world/oscillator.h"

#include <stddef.h>

#include "lab/world/truetime.h"

static int64_t offset_at(const struct stretch *stretch, int64_t instant)
{
	double ppb = stretch->drift + stretch->steering +
		     stretch->drift * stretch->steering / 1e9;
	double gain = (double)(instant - stretch->since) * ppb / 1e9;

	return stretch->offset + (int64_t)(gain < 0 ? gain - 0.5 : gain + 0.5);
}

int64_t oscillator_read(const struct oscillator *clock, int64_t instant)
{
	const struct stretch *stretch = &clock->history[clock->current];

	for (int age = 0; age < OSCILLATOR_HISTORY / 2; age++) {
		if (stretch->since <= instant)
			break;
		stretch = &clock->history[stretch->previous];
	}
	return instant + offset_at(stretch, instant);
}

/* Begins a new stretch. A NULL rate stays as it is. */
static void change(struct oscillator *clock, int64_t step, const double *drift,
		   const double *steering)
{
	uint32_t slot = ++clock->allocated % OSCILLATOR_HISTORY;
	uint32_t current = clock->current;

	do {
		const struct stretch *last = &clock->history[current];
		int64_t now = true_now();

		clock->history[slot] = (struct stretch){
			.since = now,
			.offset = offset_at(last, now) + step,
			.drift = drift ? *drift : last->drift,
			.steering = steering ? *steering : last->steering,
			.previous = current,
		};
	} while (
		!atomic_compare_exchange_weak(&clock->current, &current, slot));
}

void oscillator_step(struct oscillator *clock, int64_t ns)
{
	change(clock, ns, NULL, NULL);
}

void oscillator_set(struct oscillator *clock, int64_t reading)
{
	oscillator_step(clock, reading - oscillator_read(clock, true_now()));
}

void oscillator_steer(struct oscillator *clock, double ppb)
{
	change(clock, 0, NULL, &ppb);
}

void oscillator_set_drift(struct oscillator *clock, double ppb)
{
	change(clock, 0, &ppb, NULL);
}
