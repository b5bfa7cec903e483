/* The clock calls: the host's system clock here, PHCs by way of phc.c. */
#include <sys/time.h>

#include "lab/i210/phc.h"

enum {
	CLOCK_TYPE_MASK = 7,
	CLOCK_TYPE_FD = 3,
	NOMINAL_TICK = 10000,
	MAX_TICK_EXCESS = 1000,
	PPB_PER_TICK_UNIT = 100000,
	MAX_FREQUENCY = 500 << 16,
};

static struct descriptor *phc_of(clockid_t id)
{
	if (id >= 0 || (id & CLOCK_TYPE_MASK) != CLOCK_TYPE_FD)
		return NULL;
	return phc_descriptor(~(id >> 3));
}

WRAP(int, clock_gettime, clockid_t id, struct timespec *time)
{
	const struct descriptor *phc = phc_of(id);

	if (phc_is_gone(phc))
		return fail(ENODEV);
	if (phc)
		*time = ns_to_timespec(phc_read(phc));
	else if (id == CLOCK_REALTIME || id == CLOCK_REALTIME_COARSE)
		*time = ns_to_timespec(system_time(true_now()));
	else if (id == CLOCK_TAI)
		*time = ns_to_timespec(system_time(true_now()) +
				       system_clock()->tai * SECOND);
	else
		return emulator()->libc.clock_gettime(id, time);
	return 0;
}

WRAP(int, gettimeofday, struct timeval *time, void *zone)
{
	struct timespec now = ns_to_timespec(system_time(true_now()));

	(void)zone;
	if (time)
		TIMESPEC_TO_TIMEVAL(time, &now);
	return 0;
}

WRAP(time_t, time, time_t *copy)
{
	time_t now = system_time(true_now()) / SECOND;

	if (copy)
		*copy = now;
	return now;
}

WRAP(int, clock_settime, clockid_t id, const struct timespec *time)
{
	const struct descriptor *phc = phc_of(id);

	if (time->tv_nsec < 0 || time->tv_nsec >= SECOND)
		return fail(EINVAL);
	if (phc_is_gone(phc))
		return fail(ENODEV);
	if (phc)
		return phc_set(phc, timespec_to_ns(*time));
	if (id != CLOCK_REALTIME)
		return fail(EINVAL);
	oscillator_set(&system_clock()->oscillator, timespec_to_ns(*time));
	system_clock()->steps++;
	return 0;
}

static int64_t clamp_frequency(int64_t frequency)
{
	if (frequency > MAX_FREQUENCY)
		return MAX_FREQUENCY;
	return frequency < -MAX_FREQUENCY ? -MAX_FREQUENCY : frequency;
}

static void store_settings(struct emulated_clock *clock,
			   const struct timex *request)
{
	if (request->modes & ADJ_FREQUENCY)
		clock->frequency = clamp_frequency(request->freq);
	if (request->modes & ADJ_TICK)
		clock->tick_excess = request->tick - NOMINAL_TICK;
	if (request->modes & ADJ_STATUS)
		clock->status = request->status & ~STA_RONLY;
	if (request->modes & ADJ_MAXERROR)
		clock->maxerror = request->maxerror;
	if (request->modes & ADJ_ESTERROR)
		clock->esterror = request->esterror;
	if (request->modes & ADJ_TAI && request->constant >= 0)
		clock->tai = request->constant;
}

static int report_settings(const struct emulated_clock *clock,
			   struct timex *answer)
{
	*answer = (struct timex){
		.modes = answer->modes,
		.freq = clock->frequency,
		.tick = NOMINAL_TICK + clock->tick_excess,
		.status = clock->status,
		.maxerror = clock->maxerror,
		.esterror = clock->esterror,
		.tai = clock->tai,
		.precision = 1,
		.tolerance = MAX_FREQUENCY,
	};
	wrap_gettimeofday(&answer->time, NULL);
	return clock->status & STA_UNSYNC ? TIME_ERROR : TIME_OK;
}

WRAP(int, adjtimex, struct timex *request)
{
	struct emulated_clock *clock = system_clock();
	int64_t step;

	if (request->modes & ADJ_TICK &&
	    (request->tick < NOMINAL_TICK - MAX_TICK_EXCESS ||
	     request->tick > NOMINAL_TICK + MAX_TICK_EXCESS))
		return fail(EINVAL);
	if (request->modes & ADJ_SETOFFSET) {
		if (!requested_step(request, &step))
			return fail(EINVAL);
		oscillator_step(&clock->oscillator, step);
		clock->steps++;
	}
	store_settings(clock, request);
	if (request->modes & (ADJ_FREQUENCY | ADJ_TICK))
		oscillator_steer(&clock->oscillator,
				 frequency_in_ppb(clock->frequency) +
					 clock->tick_excess *
						 PPB_PER_TICK_UNIT);
	return report_settings(clock, request);
}

WRAP(int, ntp_adjtime, struct timex *request)
{
	return wrap_adjtimex(request);
}

WRAP(int, clock_adjtime, clockid_t id, struct timex *request)
{
	const struct descriptor *phc = phc_of(id);

	if (phc_is_gone(phc))
		return fail(ENODEV);
	if (phc)
		return phc_adjust(phc, request);
	if (id == CLOCK_REALTIME)
		return wrap_adjtimex(request);
	return fail(id < 0 ? EINVAL : EOPNOTSUPP);
}
