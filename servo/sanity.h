/*
 * The sanity check: with our steering taken out, the clock must keep pace with
 * the monotonic clock to within `sanity_freq_limit`.
 */
#ifndef SERVO_SANITY_H
#define SERVO_SANITY_H

#include "servo/actuator.h"

/* One look at the clock. Its times are raw. */
struct sighting {
	struct instant stamp;
	struct instant handled; /* Monotonic: when @stamp got to us. */
	bool has_reading;
	struct instant reading;
	/* Monotonic: just before and after @reading. */
	struct instant read_from;
	struct instant read_until;
};

/* Starts out zeroed, and is idle until it hears of a frequency. */
struct sanity {
	bool active;
	bool has_reference;
	struct sighting reference;
	double monotonic_slew; /* The most since the reference, ppb. */
	struct log_limit log_limit;
};

/* The servo has set the frequency of @clock to @ppb. */
void sanity_note_frequency(struct sanity *s, int clock, double ppb);

/* True, after a warning, if the clock jumped or raced before @received. */
bool sanity_check(struct sanity *s, const struct instance *instance,
		  struct actuator *actuator, struct instant received);

#endif
