/* The calendar of leap seconds. All instants are UTC. */
#ifndef SERVO_LEAP_H
#define SERVO_LEAP_H

#include "ptp/instance.h"

/* The leap second that a slave is waiting for. Starts out zeroed. */
struct leap {
	int armed; /* 1 to insert a second, -1 to delete one, or 0. */
	/* Of the leap last armed: */
	struct instant midnight;
	int offset_before;
	int offset_after;
};

/* What the master says. */
struct leap_notice {
	int leap;
	int utc_offset;
};

/* 1, -1, or 0 if @flags announce no leap second, or both kinds. */
int leap_from_flags(uint8_t flags);
const char *leap_name(int leap); /* "insert", "delete" or "no". */

/* Arms and disarms. Returns the leap that has just passed, or 0. */
int leap_update(struct leap *l, struct leap_notice notice, struct instant utc);

/* True in the last second of a leap day, whose readings may come twice. */
bool leap_is_under_way(const struct leap *l, struct instant utc);

/* TAI minus UTC at @utc, even if @notice is from the other side of a leap. */
int leap_utc_offset(const struct leap *l, struct leap_notice notice,
		    struct instant utc);

#endif
