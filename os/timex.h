/* What the system clock and PHCs share of clock_adjtime(). */
#ifndef OS_TIMEX_H
#define OS_TIMEX_H

#include <errno.h>
#include <sys/timex.h>

#include "os/timespec.h"

/* The unit of timex.freq is 2^-16 ppm. */
#define TIMEX_UNITS_PER_PPB 65.536

/* 0 or -errno. The clock states that the call also returns are no failures. */
static inline int timex_apply(clockid_t id, struct timex *request)
{
	return clock_adjtime(id, request) < 0 ? -errno : 0;
}

static inline struct timex timex_step(struct span amount)
{
	struct timespec parts = timespec_of(amount.ns);

	return (struct timex){ .modes = ADJ_SETOFFSET | ADJ_NANO,
			       .time = { parts.tv_sec, parts.tv_nsec } };
}

#endif
