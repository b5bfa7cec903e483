/* The kernel's times and ours. */
#ifndef OS_TIMESPEC_H
#define OS_TIMESPEC_H

#include <time.h>

#include "base/time.h"

static inline struct instant instant_of(int64_t seconds, int64_t nanoseconds)
{
	return (struct instant){ saturating_add(
		saturating_mul(seconds, NS_PER_SEC), nanoseconds) };
}

/* The nanoseconds are never negative: -0.25 s is -1 s and 750000000 ns. */
static inline struct timespec timespec_of(int64_t ns)
{
	bool borrow = ns % NS_PER_SEC < 0;

	return (struct timespec){
		.tv_sec = ns / NS_PER_SEC - borrow,
		.tv_nsec = ns % NS_PER_SEC + borrow * NS_PER_SEC,
	};
}

static inline struct instant monotonic_now(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return instant_of(now.tv_sec, now.tv_nsec);
}

static inline struct instant realtime_now(void)
{
	struct timespec now;

	clock_gettime(CLOCK_REALTIME, &now);
	return instant_of(now.tv_sec, now.tv_nsec);
}

#endif
