#include "servo/actuator.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "servo/kernel_leap.h"
#include "servo/steering.h"

/* The kernel counts frequency in 2^-16 ppm. */
#define FREQUENCY_UNITS_PER_PPB 65.536
/* Whatever a driver offers, the clock must keep running forwards. */
#define HIGHEST_FREQUENCY 999e6
#define READBACK_TOLERANCE_PPB 1.0

struct actuator {
	const struct host *host;
	int clock;
	double max_frequency;
	struct kernel_leap leap;
	struct steering steering; /* In readings with @leap taken out. */
};

static double bounded(double ppb, double limit)
{
	return CLAMP(ppb, -limit, limit);
}

static int acquire(const struct instance *instance, int clock,
		   struct clock_abilities *abilities, struct instant *reading)
{
	int error = host_call(instance->host, acquire_clock, clock, abilities);

	if (error)
		return error;
	if (!abilities->write_phase &&
	    config_int(instance->config, GLOBAL, OPT_WRITE_PHASE_MODE)) {
		log_error(instance->log,
			  "clock does not support write phase mode: "
			  "set write_phase_mode 0");
		return -EOPNOTSUPP;
	}
	error = host_call(instance->host, read_clock, clock, reading);
	if (error)
		log_error(instance->log, "failed to read the clock: %s",
			  strerror(-error));
	return error;
}

int actuator_create(const struct instance *instance, int clock,
		    struct actuator **out)
{
	int64_t limit = config_int(instance->config, GLOBAL, OPT_MAX_FREQUENCY);
	struct clock_abilities abilities;
	struct instant reading;
	struct actuator *a;
	int error = acquire(instance, clock, &abilities, &reading);

	if (error)
		return error;
	a = calloc(1, sizeof(*a));
	if (!a) {
		log_error(instance->log, "out of memory");
		return -ENOMEM;
	}
	a->host = instance->host;
	a->clock = clock;
	a->max_frequency = fmin(abilities.max_frequency, HIGHEST_FREQUENCY);
	if (limit)
		a->max_frequency = fmin(a->max_frequency, (double)limit);
	steering_start(&a->steering, reading,
		       bounded(abilities.frequency, HIGHEST_FREQUENCY));
	*out = a;
	return 0;
}

void actuator_destroy(struct actuator *a)
{
	free(a);
}

double actuator_frequency(const struct actuator *a)
{
	return steering_frequency(&a->steering);
}

double actuator_max_frequency(const struct actuator *a)
{
	return a->max_frequency;
}

int actuator_read(const struct actuator *a, struct instant *reading)
{
	return host_call(a->host, read_clock, a->clock, reading);
}

static struct span leap_at(const struct actuator *a, struct instant reading)
{
	if (!a->leap.leap)
		return span_ns(0);
	return kernel_leap_at(&a->leap, reading, host_now(a->host));
}

struct span actuator_steering(const struct actuator *a, struct instant reading)
{
	struct span leap = leap_at(a, reading);

	return span_add(leap,
			steering_at(&a->steering, instant_sub(reading, leap)));
}

static int read_unleaped(struct actuator *a, struct instant *reading)
{
	int error = actuator_read(a, reading);

	if (error)
		return error;
	*reading = instant_sub(*reading, leap_at(a, *reading));
	a->leap.lead = instant_diff(*reading, host_now(a->host));
	return 0;
}

/* The change happens somewhere between two readings; take the middle. */
static int write_frequency(struct actuator *a, double ppb)
{
	struct instant before, after;
	int error = read_unleaped(a, &before);

	if (!error)
		error = host_call(a->host, set_frequency, a->clock, ppb);
	if (error)
		return error;
	if (read_unleaped(a, &after))
		after = before;
	steering_note_frequency(
		&a->steering,
		instant_add(before, span_div(instant_diff(after, before), 2)),
		ppb);
	return 0;
}

/* Asks only for what the kernel can set, or the record would drift from it. */
int actuator_set_frequency(struct actuator *a, double ppb)
{
	double most = floor(a->max_frequency * FREQUENCY_UNITS_PER_PPB);
	double units = bounded(round(ppb * FREQUENCY_UNITS_PER_PPB), most);

	return write_frequency(a, units / FREQUENCY_UNITS_PER_PPB);
}

int actuator_step(struct actuator *a, struct span amount)
{
	int error = host_call(a->host, step, a->clock, amount);

	if (!error)
		steering_note_step(&a->steering, amount);
	return error;
}

int actuator_shift_phase(struct actuator *a, struct span amount)
{
	struct instant reading;
	int error = read_unleaped(a, &reading);

	if (!error)
		error = host_call(a->host, shift_phase, a->clock, amount);
	if (!error)
		steering_note_phase(&a->steering, reading, amount);
	return error;
}

static int reported_frequency(const struct actuator *a, double *ppb)
{
	int error = host_call(a->host, get_frequency, a->clock, ppb);

	if (!error)
		*ppb = bounded(*ppb, HIGHEST_FREQUENCY);
	return error;
}

int actuator_rewrite_frequency(struct actuator *a)
{
	double ppb;

	if (reported_frequency(a, &ppb))
		ppb = actuator_frequency(a);
	return write_frequency(a, ppb);
}

bool actuator_was_overruled(struct actuator *a)
{
	struct instant reading;
	double ppb;

	if (reported_frequency(a, &ppb) ||
	    fabs(ppb - actuator_frequency(a)) <= READBACK_TOLERANCE_PPB)
		return false;
	if (!read_unleaped(a, &reading))
		steering_note_frequency(&a->steering, reading, ppb);
	return true;
}

void actuator_arm_leap(struct actuator *a, int leap, struct instant midnight)
{
	struct instant reading;

	host_call(a->host, arm_leap, leap);
	if (!actuator_read(a, &reading)) {
		struct span made = leap_at(a, reading);

		if (made.ns)
			steering_note_step(&a->steering, made);
		a->leap.lead = instant_diff(reading, host_now(a->host));
	}
	a->leap.leap = leap;
	a->leap.midnight = midnight;
}
