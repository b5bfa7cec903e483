/* True time: the machine's real CLOCK_REALTIME, in ns. Nothing sets it. */
#ifndef LAB_WORLD_TRUETIME_H
#define LAB_WORLD_TRUETIME_H

#include <stdint.h>
#include <time.h>

#define SECOND INT64_C(1000000000)
#define MILLISECOND INT64_C(1000000)
#define MICROSECOND INT64_C(1000)

static inline int64_t timespec_to_ns(struct timespec time)
{
	return time.tv_sec * SECOND + time.tv_nsec;
}

static inline struct timespec ns_to_timespec(int64_t ns)
{
	return (struct timespec){ .tv_sec = ns / SECOND,
				  .tv_nsec = ns % SECOND };
}

static inline int64_t true_now(void)
{
	struct timespec now;

	/* Unlike clock_gettime(), this is not diverted to the emulator. */
	timespec_get(&now, TIME_UTC);
	return timespec_to_ns(now);
}

static inline void spin_until(int64_t instant)
{
	while (true_now() < instant)
		continue;
}

#endif
