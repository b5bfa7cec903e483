#include "os/clocks.h"

#include <errno.h>
#include <stdlib.h>

#include "config.h"
#include "os/phc.h"
#include "os/system_clock.h"
#include "os/timespec.h"

/* Enough for a bond of two cards on every port. */
#define MAX_PHCS (2 * MAX_PORTS)

struct clocks {
	const struct log *log;
	int count;
	struct phc phcs[MAX_PHCS];
};

struct clocks *clocks_create(const struct log *log)
{
	struct clocks *c = calloc(1, sizeof(*c));

	if (c)
		c->log = log;
	return c;
}

void clocks_destroy(struct clocks *c)
{
	for (int i = 0; c && i < c->count; i++)
		phc_close(&c->phcs[i]);
	free(c);
}

/* Passes @error on. A card that has gone may return under the same index. */
static int outcome(struct clocks *c, struct phc *phc, int error)
{
	if (error == -ENODEV) {
		phc_close(phc);
		*phc = c->phcs[--c->count];
	}
	return error;
}

/* Some drivers make a new clock, with a new index, at each link up. */
static void close_vanished(struct clocks *c)
{
	struct instant unused;

	for (int i = c->count - 1; i >= 0; i--)
		outcome(c, &c->phcs[i], phc_read(&c->phcs[i], &unused));
}

static int find(struct clocks *c, int clock, struct phc **out)
{
	int error;

	for (int i = 0; i < c->count; i++) {
		*out = &c->phcs[i];
		if ((*out)->index == clock)
			return 0;
	}
	close_vanished(c);
	if (c->count == MAX_PHCS)
		return -EMFILE;
	*out = &c->phcs[c->count];
	error = phc_open(*out, clock);
	c->count += !error;
	return error;
}

int clocks_prepare(struct clocks *c, int clock)
{
	struct phc *phc;

	return clock == SYSTEM_CLOCK ? 0 : find(c, clock, &phc);
}

int clocks_read(struct clocks *c, int clock, struct instant *out)
{
	struct phc *phc;
	int error;

	if (clock == SYSTEM_CLOCK) {
		*out = realtime_now();
		return 0;
	}
	error = find(c, clock, &phc);
	return error ? error : outcome(c, phc, phc_read(phc, out));
}

static int take_reading(struct clocks *c, int clock, struct clock_reading *out)
{
	struct phc *phc;
	int error;

	if (clock == SYSTEM_CLOCK) {
		struct instant now = realtime_now();

		*out = (struct clock_reading){ .system = now, .time = now };
		return 0;
	}
	error = find(c, clock, &phc);
	return error ? error
		     : outcome(c, phc, phc_read_against_system(phc, out));
}

static int compare_with_system(struct clocks *c, int a, int b,
			       struct cross_timestamp *out)
{
	struct clock_reading r;
	int error = take_reading(c, a == SYSTEM_CLOCK ? b : a, &r);

	if (error)
		return error;
	*out = (struct cross_timestamp){
		.a = a == SYSTEM_CLOCK ? r.system : r.time,
		.b = b == SYSTEM_CLOCK ? r.system : r.time,
		.uncertainty = r.uncertainty,
	};
	return 0;
}

int clocks_compare(struct clocks *c, int a, int b, struct cross_timestamp *out)
{
	const int order[] = { a, b, a };
	struct clock_reading r[ARRAY_SIZE(order)];

	if (a == SYSTEM_CLOCK || b == SYSTEM_CLOCK)
		return compare_with_system(c, a, b, out);
	for (size_t i = 0; i < ARRAY_SIZE(order); i++) {
		int error = take_reading(c, order[i], &r[i]);

		if (error)
			return error;
	}
	*out = clock_readings_cross(&r[0], &r[1], &r[2]);
	return 0;
}

static int acquire_phc(struct clocks *c, int clock, struct clock_abilities *out)
{
	struct phc *phc;
	int error = find(c, clock, &phc);

	if (error || phc->write_error)
		return error ? error : phc->write_error;
	*out = (struct clock_abilities){ .max_frequency = phc->max_frequency,
					 .write_phase = phc->write_phase };
	error = phc_get_frequency(phc, &out->frequency);
	/*
	 * After a reset the kernel reports a frequency that the card has lost.
	 */
	if (!error && phc->max_frequency > 0)
		error = phc_set_frequency(phc, out->frequency);
	return outcome(c, phc, error);
}

int clocks_acquire(struct clocks *c, int clock, struct clock_abilities *out)
{
	int error;

	if (clock == SYSTEM_CLOCK)
		return system_clock_acquire(out, c->log);
	error = acquire_phc(c, clock, out);
	if (error == -ENODEV)
		error = acquire_phc(c, clock, out);
	if (error)
		phc_explain(clock, error, c->log);
	return error;
}

int clocks_get_frequency(struct clocks *c, int clock, double *ppb)
{
	struct phc *phc;
	int error;

	if (clock == SYSTEM_CLOCK)
		return system_clock_get_frequency(ppb);
	error = find(c, clock, &phc);
	return error ? error : outcome(c, phc, phc_get_frequency(phc, ppb));
}

int clocks_set_frequency(struct clocks *c, int clock, double ppb)
{
	struct phc *phc;
	int error;

	if (clock == SYSTEM_CLOCK)
		return system_clock_set_frequency(ppb);
	error = find(c, clock, &phc);
	return error ? error : outcome(c, phc, phc_set_frequency(phc, ppb));
}

int clocks_step(struct clocks *c, int clock, struct span amount)
{
	struct phc *phc;
	int error;

	if (clock == SYSTEM_CLOCK)
		return system_clock_step(amount);
	error = find(c, clock, &phc);
	return error ? error : outcome(c, phc, phc_step(phc, amount));
}

int clocks_shift_phase(struct clocks *c, int clock, struct span amount)
{
	struct phc *phc;
	int error;

	if (clock == SYSTEM_CLOCK)
		return -EOPNOTSUPP;
	error = find(c, clock, &phc);
	return error ? error : outcome(c, phc, phc_shift_phase(phc, amount));
}
