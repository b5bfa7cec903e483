/*
 * A servo turns offsets into what should be done to a clock, and does none of
 * it. Frequencies here are corrections in ppb, as logged: positive if the
 * oscillator is fast, so the clock is set to their negative.
 */
#ifndef SERVO_SERVO_H
#define SERVO_SERVO_H

#include "base/host.h"
#include "config.h"
#include "servo/state.h"

#define PPB 1e9

struct servo_input {
	struct span offset; /* Positive if the clock is ahead. */
	struct instant local;
	struct instant raw; /* @local without our steering. */
	double weight;	    /* In (0, 1]. */
	double frequency;   /* The correction in force. */
	int leap;	    /* Due at midnight: 1, -1 or 0. */
	/* The raw time that has passed since, and our steering during it. */
	struct span age;
	struct span steered_since;
};

/* The offset that the clock would have without our steering. */
static inline struct span servo_raw_offset(const struct servo_input *in)
{
	return span_sub(in->offset, instant_diff(in->local, in->raw));
}

struct servo_output {
	enum servo_state state;
	double frequency;
	/* In SERVO_JUMP, or if @shifts_phase: what to add to the clock. */
	struct span correction;
	bool shifts_phase; /* Then the frequency is to be left alone. */
	double rate_ratio; /* The master's rate over the corrected clock's. */
};

struct servo;

/* False for the servos that only pass samples on. */
bool servo_type_steers(enum servo_type type);

/* The one that `clock_servo` names. NULL if out of memory. */
struct servo *servo_create(const struct config *config, const struct host *host,
			   double max_frequency);
void servo_destroy(struct servo *s); /* Accepts NULL. */

struct servo_output servo_sample(struct servo *s, const struct servo_input *in);
void servo_set_interval(struct servo *s, struct span interval);

/* Back to SERVO_UNLOCKED. `first_step_threshold` does not apply again. */
void servo_restart(struct servo *s);

/* The master's time, as the samples show it, has just moved by @amount. */
void servo_shift_master(struct servo *s, struct span amount);

#endif
