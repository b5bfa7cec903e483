/* Timers on the monotonic clock, embedded in their owners. */
#ifndef BASE_TIMER_H
#define BASE_TIMER_H

#include "base/time.h"

/* Starts out zeroed. */
struct timers {
	struct timer *first;
};

struct timer {
	struct timers *list;
	struct timer *next;
	struct instant deadline;
	bool running;
	void (*expire)(void *context);
	void *context;
};

void timer_init(struct timer *t, struct timers *list,
		void (*expire)(void *context), void *context);

/* Restarts a running timer. It expires once. */
void timer_start(struct timer *t, struct instant deadline);

/*
 * From within its expiry: once more, @period after the last deadline, so that
 * the rate does not drift. Beats missed in a stall are skipped.
 */
void timer_repeat(struct timer *t, struct span period, struct instant now);

/* Accepts a stopped or zeroed timer. */
void timer_stop(struct timer *t);

/* INSTANT_NEVER if none runs. */
struct instant timers_next(const struct timers *list);

/* Expires those that are due at @now, earliest first. */
void timers_run(struct timers *list, struct instant now);

#endif
