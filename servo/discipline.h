/*
 * Keeps one clock on time: runs the servo, applies what it says, handles the
 * time scale and leap seconds, checks the clock's sanity, and logs the
 * `master offset` or `rms` lines. Also the free-running case.
 */
#ifndef SERVO_DISCIPLINE_H
#define SERVO_DISCIPLINE_H

#include "ptp/instance.h"
#include "servo/state.h"

struct offset_sample {
	/* False while no delay is known: only free running has a use for it. */
	bool has_offset;
	/* The clock's reading minus the master's, without the UTC offset. */
	struct span offset;
	struct instant local; /* The clock's reading when that held. */
	/* The master's time then, give or take a constant: for the rate. */
	struct instant master;
	double weight;	   /* In (0, 1]. */
	struct span delay; /* For the log. */
};

struct discipline_result {
	/* False if the sample was skipped and @state says nothing new. */
	bool used;
	enum servo_state state;
	bool stepped; /* Timestamps taken before now are void. */
	bool logged;  /* A `master offset` or `rms` line went out. */
};

struct discipline;

/*
 * Steers @clock, unless `free_running`. It keeps instance->current.offset and
 * instance->rate_ratio up to date. NULL after logging the cause.
 */
struct discipline *discipline_create(struct instance *instance, int clock);
void discipline_destroy(struct discipline *d); /* Accepts NULL. */

/* Goes on with another @clock and a fresh servo. 0, or -errno and no change. */
int discipline_switch_clock(struct discipline *d, int clock);

struct discipline_result discipline_sample(struct discipline *d,
					   const struct offset_sample *sample);

/* The base 2 logarithm of the seconds between samples. Cheap if unchanged. */
void discipline_set_interval(struct discipline *d, int log_interval);

/* Each path delay measurement, for the summary line. */
void discipline_note_delay(struct discipline *d, struct span delay);

/* Forgets the rate measured against the former master. The servo carries on. */
void discipline_master_changed(struct discipline *d);

/* Takes the servo back to SERVO_UNLOCKED. */
void discipline_restart(struct discipline *d);

/*
 * The sanity check, for a receive timestamp of a slave port. True if the clock
 * has jumped or raced: that is logged, and the servo has been restarted.
 */
bool discipline_check_clock(struct discipline *d, struct instant received);

/*
 * A slave's instance->time was loaded from its master: adopts the UTC offset
 * into instance->own_time where due, and warns if @at_decision.
 */
void discipline_time_properties_changed(struct discipline *d, bool at_decision);

/* On a grandmaster, before each Announce: ends a leap second that is over. */
void discipline_grandmaster_tick(struct discipline *d);

/*
 * What we have added to the clock, by steps, frequency and phase, from the
 * start until it read @reading; a leap second that we had the kernel make
 * counts too. So @reading minus this is the free-running oscillator's time.
 * Right for readings since the last step that are at most 256 adjustments old.
 */
struct span discipline_steering(const struct discipline *d,
				struct instant reading);

/* What discipline_sample() adds to an offset at @reading: UTC to TAI, or 0. */
struct span discipline_timescale(const struct discipline *d,
				 struct instant reading);

#endif
