/* Between the master's time scale and the clock's, across leap seconds. */
#ifndef SERVO_TIMESCALE_H
#define SERVO_TIMESCALE_H

#include "servo/actuator.h"
#include "servo/leap.h"

/* Starts out zeroed but for the first three members. */
struct timescale {
	struct instance *instance;
	int clock;
	struct actuator *kernel; /* NULL unless we steer the system clock. */

	struct leap leap;
	/* The clock's offset, while it is too large to tell the time of day. */
	struct span gross_error;
	bool told_tai_offset;
	int tai_offset;
	struct leap own_leap; /* The one that we announce as grandmaster. */
	struct log_limit log_limit;
};

/*
 * Takes each sample's @local time and @offset as measured. Arms and disarms,
 * and returns the leap that has just passed, or 0.
 */
int timescale_update(struct timescale *t, struct instant local,
		     struct span offset);

/* What to add to an offset that was measured at @reading. */
struct span timescale_correction(const struct timescale *t,
				 struct instant reading);

/* True if a sample at @reading might be from either side of a leap. */
bool timescale_is_ambiguous(const struct timescale *t, struct instant reading);

/* The kernel forgets its leap at a step, so the next sample arms it again. */
void timescale_before_step(struct timescale *t);

/* As discipline_time_properties_changed() and discipline_grandmaster_tick(). */
void timescale_follow_master(struct timescale *t, bool at_decision);
void timescale_grandmaster_tick(struct timescale *t);

#endif
